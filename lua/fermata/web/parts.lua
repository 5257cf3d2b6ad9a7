--- A widget's values, each a Control.
local board = require "fermata.web.board"
local check = require "fermata.check"
local control = require "fermata.score.control"
local core = require "fermata.native"
local parameter = require "fermata.signal.parameter"
local session = require "fermata.session"

---@class fermata.WidgetPart
---@field address string
---@field control fermata.Signal
---@field key? string|integer Its name within the widget, unless it is the only one.
---@field index? integer What `on_change` gets before its value.
---@field group? { [integer]: fermata.WidgetPart, index: integer?, is_due: boolean? } It is told with these.
---@field is_text? boolean It takes any word or number, and has no range.
---@field links { label: string, unit: string?, range: fermata.Range?, param: fermata.Param }[] What it is mapped to.
---@field answer? any What another program has just set it to, which needs no sending back.

local parts = {}

--- The ends of what a part is mapped to, as they are now.
---@param link table
---@return number, number
function parts.ends(link)
  local range = link.range
  return range and tonumber(range.min.value) or link.param.min, range and tonumber(range.max.value) or link.param.max
end

--- Where a value lies between two others, from 0 to 1.
---@param value number
---@param low number
---@param high number
---@param logarithmic? boolean
---@return number
function parts.place(value, low, high, logarithmic)
  local place = (value - low) / (high - low)
  if logarithmic and low > 0 and high > 0 then
    place = math.log(math.max(value, 1e-30) / low) / math.log(high / low)
  end
  return place == place and math.min(math.max(place, 0), 1) or 0
end

--- A part that is mapped takes its target's name and unit, and the first time its value.
---@param widget fermata.Widget
---@param part fermata.WidgetPart
---@return fun(param: fermata.Param, value: any, range: fermata.Range?, owner: fermata.Signal?)
local function linker(widget, part)
  return function(param, value, range, owner)
    local name = owner and core.props(owner).name
    local link = { label = (name and name .. " " or "") .. param.name, unit = param.unit, range = range, param = param }
    local current = session.current
    table.insert(part.links, link)
    board.changed()
    value = value or param.initial
    if type(value) ~= "number" or not widget.follows or part.links[2] or part.was_set then
      return
    end
    local low, high = parts.ends(link)
    value = widget.has_range and math.min(math.max(value, widget.min), widget.max)
      or parts.place(value, low, high, param.logarithmic)
    if current.conductor and not current.loading and current.conductor.engine:uses(part.control) then
      part.control.value = value
    else
      core.assign(part.control, 1, value)
    end
  end
end

---@param widget fermata.Widget
---@param part fermata.WidgetPart
---@return fermata.Param
local function value_param(widget, part)
  local plain = { name = "value", kind = "number", index = 1, min = widget.min, max = widget.max }
  function plain.accept(what, value)
    value = check.number(what, type(value) == "boolean" and (value and widget.max or widget.min) or value)
    return part.is_text and value or math.min(math.max(value, widget.min), widget.max)
  end
  local param = setmetatable({ logarithmic = widget.logarithmic }, { __index = plain })
  function param.set(owner, value)
    if part.is_text and widget.accepts and not widget.accepts { value } then
      check.fail("%s: %s is not a value that it can have", widget.kind, check.show(value))
    end
    part.was_set = true
    if part.is_text and type(value) == "string" then
      control.set_word(owner --[[@as fermata.Signal]], value)
    else
      parameter.set(owner --[[@as fermata.Signal]], plain, control.as_number(value))
    end
  end
  return param
end

--- Adds a part.
---@param widget fermata.Widget
---@param value any What it starts with.
---@param key? string|integer
---@param is_text? boolean
---@return fermata.WidgetPart
function parts.add(widget, value, key, is_text)
  local part = { address = widget.address .. (key and "/" .. key or ""), key = key, is_text = is_text, links = {} }
  if not is_text then
    value = type(value) == "boolean" and (value and widget.max or widget.min) or value
    check.number(widget.kind .. ": value", value, widget.min, widget.max)
  end
  part.control = control.public.Control(part.address, {
    min = not is_text and widget.min or nil,
    max = not is_text and widget.max or nil,
    scale = not is_text and widget.logarithmic and "log" or nil,
    default = value,
  })
  local props = core.props(part.control)
  if is_text and not props.word then
    core.assign_word(part.control, "") -- "007" stays text, though it starts as a number
  end
  props.schema, props.is_part = { value = value_param(widget, part) }, true
  props.mapping = { min = 0, max = 1, unscaled = widget.has_range or is_text, on_link = linker(widget, part) }
  table.insert(widget.parts, part)
  return part
end

--- Adds a part for each key. `given` is one value for all, or a list.
---@param widget fermata.Widget
---@param keys (string|integer)[]
---@param given any
---@param usual fun(index: integer): number A share of the range.
function parts.add_all(widget, keys, given, usual)
  if type(given) == "table" and #given ~= #keys then
    check.fail("%s: value must be one number or a list of %d, got a list of %d", widget.kind, #keys, #given)
  end
  for index, key in ipairs(keys) do
    local value = given
    if type(given) == "table" then
      value = given[index]
    elseif given == nil then
      value = math.min(widget.min + (widget.max - widget.min) * usual(index), widget.max)
    end
    parts.add(widget, value, key).index = math.type(key) and key --[[@as integer]]
  end
end

---@param list fermata.WidgetPart[]
---@return any[]
function parts.values(list)
  local values = {}
  for index, part in ipairs(list) do
    values[index] = part.control.value
  end
  return values
end

--- Sets the parts in order, as far as there are numbers.
---@param widget fermata.Widget
---@param values any[]
function parts.spread(widget, values)
  for index, part in ipairs(widget.parts) do
    local value = control.as_number(values[index])
    if check.is_finite(value) and value ~= part.control.value then
      part.control.value = value
    end
  end
end

--- The parts side by side. On it `x` is a part's value, and `X` or `[1]` the part itself.
---@param widget fermata.Widget
---@return fermata.Signal
function parts.join(widget)
  local signal, schema, readers, linkers = nil, {}, {}, {}
  for index, part in ipairs(widget.parts) do
    signal, linkers[index] = signal and signal | part.control or part.control, core.props(part.control).mapping.on_link
    readers[index] = function()
      return part.control
    end
    if type(part.key) == "string" then
      readers[part.key:gsub("^%l", string.upper)], schema[part.key] = readers[index], { name = part.key }
      schema[part.key].get = function()
        return part.control.value
      end
      schema[part.key].set = function(_, value)
        part.control.value = value
      end
    end
  end
  schema.value = { name = "value" }
  function schema.value.get()
    return parts.values(widget.parts)
  end
  function schema.value.set(_, values)
    if type(values) ~= "table" or #values ~= #widget.parts then
      check.fail("%s: value must be a list of %d numbers, got %s", widget.kind, #widget.parts, check.show(values))
    end
    for index, part in ipairs(widget.parts) do
      part.control.value = values[index]
    end
  end
  function readers.address()
    return widget.address
  end
  function readers.name()
    return widget.name
  end
  signal = widget.parts[2] and signal or signal:pick(1)
  local props = core.props(signal)
  props.schema, props.readers, props.mapping = schema, readers, { min = 0, max = 1, unscaled = widget.has_range }
  function props.mapping.on_link(...)
    for _, link in ipairs(linkers) do
      link(...)
    end
  end
  return signal
end

--- Calls `action` with each new value, whatever has set it. Returns what ends that.
---@param part fermata.WidgetPart
---@param conductor fermata.Conductor
---@param action fun(value: any)
---@return function
function parts.watch(part, conductor, action)
  local key, last = core.control_key(part.control, 1), part.control.value
  local function watcher(value)
    value = value or part.control.value
    if value ~= last then
      last = value
      action(value)
    end
  end
  conductor.watchers[key] = conductor.watchers[key] or {}
  table.insert(conductor.watchers[key], watcher)
  return function()
    local kept = {}
    for _, other in ipairs(conductor.watchers[key]) do
      kept[#kept + 1] = other ~= watcher and other or nil
    end
    conductor.watchers[key] = kept
  end
end

return parts
