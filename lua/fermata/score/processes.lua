--- The processes that set things: messages, automations and mappings.
local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"
local object = require "fermata.signal.object"
local parameter = require "fermata.signal.parameter"
local passage = require "fermata.score.passage"
local session = require "fermata.session"

local BENDS = { name = "curve", kind = "choice", choices = { "linear", "exp", "step" } }
local FUNCTION_STEPS = 1024

--- An address, a control or a capitalised property, as the engine takes it.
---@param what string
---@param value any
---@return { address?: string, signal?: fermata.Signal, index?: integer, param?: fermata.Param }
local function target_of(what, value)
  local props = core.props(value)
  if getmetatable(value) == parameter.Property then
    if value.param.kind ~= "number" and value.param.kind ~= "seconds" or value.param.name == "input" then
      check.fail("%s: %s is a setting, and cannot be moved", what, value)
    end
    return value
  elseif props and props.is_control then
    return { address = props.name }
  elseif type(value) ~= "string" or value:sub(1, 1) ~= "/" then
    local hint = type(value) == "number" and " (the value of a parameter: capitalise its name)" or ""
    check.fail(
      '%s must be an address such as "/eq/gain", or a capitalised property such as eq.Gain, got %s%s',
      what,
      check.show(value),
      hint
    )
  end
  session.current.targets[check.text(what, value)] = true
  return { address = value }
end

---@param what string
---@param written any `{ time, value, curve }`
---@param before table? The point before.
---@param read_time fun(what: string, value: any): fermata.Duration
---@return table
local function point_of(what, written, before, read_time)
  if type(written) ~= "table" or getmetatable(written) then
    check.fail("%s must be a point, such as { 0, 200 }, got %s", what, check.show(written))
  end
  local point = {
    time = read_time(what .. ": its first number", written[1]),
    value = check.number(what .. ": its value", written[2]),
  }
  local curve = written[3]
  if type(curve) == "number" then
    point.bend, point.power =
      "power", check.number(what .. ": a curve that is a number (an exponent)", curve, 0.001, 1000)
  elseif curve ~= nil then
    point.bend = BENDS.choices[parameter.accept(what, BENDS, curve) + 1]
  end
  if before and duration.exceeds(before.time, point.time) then
    check.fail(
      "%s (at %s) comes before the one that precedes it (at %s); put them in order",
      what,
      point.time,
      before.time
    )
  elseif before and point.bend == "exp" and before.value * point.value <= 0 then
    check.fail('%s: an "exp" curve cannot reach or cross 0 (from %s to %s)', what, before.value, point.value)
  end
  return point
end

---@param label string
---@param timing table
---@return fermata.Signal
local function process(label, timing)
  return core.describe("passage", passage.props(label, timing))
end

local public = {}

--- Sets a control or a parameter, when its interval starts.
---@param address string|fermata.Property|fermata.Signal
---@param ... number|string|boolean
---@return fermata.Signal
function public.Message(address, ...)
  local values, target = { ... }, target_of("Message: the address", address)
  for index = 1, select("#", ...) do
    local value = values[index]
    if type(value) ~= "string" and type(value) ~= "boolean" and not check.is_finite(value) then
      check.fail("Message: value %d must be a finite number, a string or a boolean, got %s", index, check.show(value))
    end
  end
  local props = passage.props("Message", { form = "message", target = target, value = values[1] })
  local owner = target.signal and core.props(target.signal)
  props.address = target.address or ("/%s/%s"):format(owner.name or owner.label, target.param.name)
  props.values = values
  if type(values[1]) == "string" then
    core.word(values[1])
  end
  return core.describe("passage", props)
end

--- `{ target, { time, value, curve }, ... }`: moves the target every frame, and leaves it at the last value.
---@param fields table
---@return fermata.Signal
function public.Automation(fields)
  local count, points = check.fields("Automation", fields, {}), {}
  local target = target_of("Automation: the target", fields[1])
  for index = 1, math.max(count - 1, 1) do
    points[index] = point_of("Automation: point " .. index, fields[index + 1], points[index - 1], duration.check)
  end
  return process("Automation", { form = "automation", target = target, points = points })
end

--- The inputs over which a curve that is a function is sampled.
---@param from any
---@return number, number
local function range_of(from)
  local control = type(from) == "string" and session.current.addresses[from] or from
  local props = core.props(control)
  if props and props.is_control and props[2] and props[3] then
    return props[2], props[3]
  elseif getmetatable(from) == parameter.Property and from.param.min then
    return from.param.min, from.param.max
  end
  return props and not props.is_control and -1 or 0, 1
end

---@param curve any
---@param from any
---@return table[]
local function curve_of(curve, from)
  local points = {}
  if type(curve) == "function" then
    local low, high = range_of(from)
    for step = 0, FUNCTION_STEPS do
      local input = low + (high - low) * step / FUNCTION_STEPS
      local value = curve(input)
      if check.is_finite(value) then -- such as the root of a signal that is never negative
        points[#points + 1] = { time = input, value = value }
      elseif type(value) ~= "number" or step == FUNCTION_STEPS and #points == 0 then
        check.number(("Mapping: what curve returns for %g"):format(input), value)
      end
    end
    return points
  end
  for index = 1, check.fields("Mapping: curve", curve, {}) do
    points[index] = point_of("Mapping: point " .. index, curve[index], points[index - 1], function(what, input)
      return duration.of(check.number(what, input)) --[[@as fermata.Duration]]
    end)
  end
  return points
end

---@class fermata.MappingFields
---@field from any A control, an address, a capitalised property or a signal.
---@field to any An address or a capitalised property.
---@field curve? table|function Points `{ input, output, curve }`, or a function from input to output.

--- While its interval runs, `to` follows `from`.
---@param fields fermata.MappingFields
---@return fermata.Signal
function public.Mapping(fields)
  check.fields("Mapping", fields, check.set("from", "to", "curve"))
  local from, props = fields.from, core.props(fields.from)
  if getmetatable(from) == parameter.Property and core.props(core.props(from.signal)[from.index]) then
    from = core.props(from.signal)[from.index]
    props = core.props(from)
  end
  local is_signal = props and not props.is_control and object.check("Mapping: from", from)
  return process("Mapping", {
    form = "mapping",
    source = is_signal and from or target_of("Mapping: from", from),
    target = target_of("Mapping: to", fields.to),
    points = fields.curve ~= nil and curve_of(fields.curve, fields.from) or nil,
  })
end

return { public = public, target_of = target_of }
