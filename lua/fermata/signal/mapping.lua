--- Capitalised mappings. Each is a few units of arithmetic, so it runs in the engine: the source's place
--- in its range, the same place in the target's, and smoothing.
---
--- A source is a property, or a signal whose props have `mapping`: `{ min =, max =, logarithmic = }`, its
--- range; or `{ unit = }`, for values that reach a target of that unit as they are. `mapping.on_link`, if
--- there is one, is called with the target's parameter, present value, range and owner.
local arithmetic = require "fermata.signal.arithmetic"
local bus = require "fermata.signal.bus"
local check = require "fermata.check"
local core = require "fermata.native"
local object = require "fermata.signal.object"
local parameter = require "fermata.signal.parameter"
local units = require "fermata.signal.units"

--- Two constants, which every mapping from or to a parameter reads.
---@class fermata.Range
---@field min fermata.Signal
---@field max fermata.Signal
---@field logarithmic? boolean

local Property = parameter.Property
local OPEN = { name = "value", kind = "number", index = 1 }

local mapping = {}

--- A range's ends have the range of their parameter, so that they can be mapped in turn.
---@param param { min: number, max: number, logarithmic?: boolean, unit?: string }
---@return fermata.Range
local function new_range(param)
  local schema = {
    value = {
      name = "value",
      kind = "number",
      index = 1,
      min = param.min,
      max = param.max,
      logarithmic = param.logarithmic,
      unit = param.unit,
    },
  }
  return {
    min = core.describe("constant", { param.min or 0, label = "min", schema = schema }),
    max = core.describe("constant", { param.max or 1, label = "max", schema = schema }),
    logarithmic = param.logarithmic,
  }
end

---@param owner fermata.Signal
---@param param fermata.Param
---@return table?
local function link_on(owner, param)
  local props = core.props(core.props(owner)[param.index])
  props = props and props.stands_for and core.props(props.stands_for) or props
  return props and props.link
end

---@param owner fermata.Signal
---@param param fermata.Param
---@return fermata.Range
local function range_of(owner, param)
  local props, link = core.props(owner), link_on(owner, param)
  props.ranges = props.ranges or {}
  props.ranges[param.index] = props.ranges[param.index] or link and link.range or new_range(param)
  return props.ranges[param.index]
end

--- A property's value as a signal, unscaled.
---@param property fermata.Property
---@return fermata.Signal
function mapping.signal_of(property)
  if property.param.kind ~= "number" and property.param.kind ~= "seconds" then
    check.fail("%s is a setting, and cannot be followed", property)
  end
  return core.describe("property", { property.signal, property.index, label = tostring(property) })
end

--- The envelope of what a signal is playing: its mean magnitude over the last `window` seconds.
---@param signal fermata.Signal
---@return fermata.Signal
function mapping.out(signal)
  local props = object.check("Out: its signal", signal)
  if not props.out then
    local send = bus.public.Send(signal) --[[@as fermata.Signal]]
    local heard = core.describe("out", { signal, send, bus.public.Return(send), label = "Out" })
    props.out = units.make(units.get "Follow", { input = heard }, { label = "Out", mapping = { min = 0, max = 1 } })
  end
  return props.out
end

---@param x any A number or a signal.
---@return any
local function log2(x)
  return type(x) == "number" and math.log(math.max(x, 1e-30), 2) or units.new("log2", x)
end

--- The same formula serves for signals and for numbers.
local function scale(x, from, low, high, to, min, max)
  if from.logarithmic then
    x, low, high = log2(x), log2(low), log2(high)
  end
  local place = (x - low) / (high - low + 1e-20)
  place = type(place) == "number" and math.max(0, math.min(1, place)) or place:at_least(0):at_most(1)
  if not to.logarithmic then
    return min + (max - min) * place
  end
  -- A range that reaches 0, or crosses it, has no ratios; there it is linear.
  local linear, ratios = min + (max - min) * place, 2 ^ (log2(min) + (log2(max) - log2(min)) * place)
  if type(place) == "number" then
    return min > 0 and max > 0 and ratios or linear
  end
  local positive = min:at_most(max):above(0)
  return ratios * positive + linear * (1 - positive)
end

--- The signal by which a parameter follows a source.
---@param source fermata.Property|fermata.Signal
---@param param fermata.Param
---@param owner? fermata.Signal
---@return fermata.Signal
function mapping.link(source, param, owner)
  local is_property = getmetatable(source) == Property
  local signal = is_property and mapping.signal_of(source) or source
  local declared = not is_property and core.props(source).mapping or {}
  local to, from = owner and range_of(owner, param) or new_range(param), nil
  if declared.on_link then
    declared.on_link(param, owner and parameter.get(owner, param), to, owner)
  end
  if is_property then
    from = range_of(source.signal, source.param)
  elseif not (declared.unit and declared.unit == param.unit or declared.unscaled) then
    declared.range = declared.range
      or new_range(declared.min and declared or { min = 20, max = 20000, logarithmic = true })
    from = declared.range
  end
  local open = core.describe("constant", { 1, label = "mapping", schema = { value = OPEN } })
  local scaled = from and scale(signal, from, from.min, from.max, to, to.min, to.max) or signal * 1
  local made = units.new("smooth", units.new("hold", scaled, open))
  local link = { range = to, open = open }
  function link.text()
    local name = is_property and tostring(source) or core.props(source).name or core.props(source).label
    return from and ("(follows %s, from %s to %s)"):format(name, to.min.value, to.max.value)
      or ("(follows %s)"):format(name)
  end
  --- Its value now, if Lua can know it.
  function link.value()
    local x = is_property and parameter.get(source.signal, source.param)
      or not is_property and core.props(source).is_control and source.value
    local ends = { from and from.min.value or 0, from and from.max.value or 0, to.min.value, to.max.value }
    for _, value in ipairs { x or false, table.unpack(ends) } do
      if type(value) ~= "number" then
        return nil
      end
    end
    return open.value ~= 0 and (from and scale(x, from, ends[1], ends[2], to, ends[3], ends[4]) or x) or nil
  end
  core.props(made).link, core.props(made).label = link, "a mapping"
  return made
end

local METHODS = object.methods {
  --- Swaps the ends of its range.
  invert = function(self)
    check.method(self, Property, "invert", "sine.Frequency:invert()")
    local range = range_of(self.signal, self.param)
    range.min.value, range.max.value = core.props(range.max)[1], core.props(range.min)[1]
  end,

  --- Ends its mapping, and keeps the value that it has.
  remove = function(self)
    check.method(self, Property, "remove", "sine.Frequency:remove()")
    local link = link_on(self.signal, self.param)
    local value = link and link.value()
    if value then
      parameter.set(self.signal, self.param, value)
    elseif link then
      link.open.value = 0
    end
  end,
}

function Property:__index(key)
  if key == "min" or key == "max" then
    return range_of(self.signal, self.param)[key].value
  elseif key == "Min" or key == "Max" then
    return range_of(self.signal, self.param)[key:lower()].Value
  elseif key == "address" then
    return nil
  elseif METHODS[key] then
    return METHODS[key]
  end
  local method = object.method_named(key)
  if not method then
    check.fail("%s: unknown field '%s'%s", self, tostring(key), check.hint(key, { "min", "max", "invert", "remove" }))
  end
  return core.public(function(_, ...)
    local signal = mapping.signal_of(self)
    return signal[key](signal, ...)
  end, method)
end

function Property:__newindex(key, value)
  if key ~= "min" and key ~= "max" then
    check.fail("%s: only min and max can be assigned, not '%s'", self, tostring(key))
  end
  range_of(self.signal, self.param)[key].value = value
end

for name, operator in pairs(arithmetic.operators) do
  Property[name] = core.public(operator)
end
Property.__shr = core.signal_metatable.__shr

return mapping
