--- Controls: a score's inputs.
local check = require "fermata.check"
local core = require "fermata.native"
local parameter = require "fermata.signal.parameter"
local session = require "fermata.session"

local FIELDS = check.set("min", "max", "default", "scale")
local SCALE = { name = "scale", kind = "choice", choices = { "linear", "log" } }

local controls = { public = {} }

--- The number that a word spells, or else the value itself.
---@param value any
---@return any
function controls.as_number(value)
  local number = type(value) == "string" and tonumber(value)
  return check.is_finite(number) and number or value
end

--- Whether a word would be lost on it: it has a range, and none for its default.
---@param control fermata.Signal
---@return boolean
function controls.refuses_words(control)
  local props = core.props(control)
  return (props[2] or props[3]) and not props.word
end

--- Sets a control to a word: at once, or from the running task's time while it plays.
---@param control fermata.Signal
---@param word string
function controls.set_word(control, word)
  local props, conductor = core.props(control), session.current.conductor
  core.word(word)
  if not (conductor and conductor.engine:key(props.name)) then
    props.word = word
    core.assign(control, 1, false)
    core.assign_word(control, word)
    return
  end
  local task, key = require "fermata.live.task", core.control_key(control, 1)
  task.soon("an assignment", function(t)
    t.conductor.values[key], t.conductor.assignments[key] = word, task.frame(t)
    task.act(t, "set", props.name, word)
  end)
end

local NUMBER = {
  name = "value",
  kind = "number",
  index = 1,
  min = 0,
  max = 1,
  accept = function(what, value)
    return check.number(what, type(value) == "boolean" and (value and 1 or 0) or value)
  end,
}

local SCHEMA = { value = setmetatable({}, { __index = NUMBER }) }

function SCHEMA.value.set(control, value)
  local props = core.props(control)
  value = (props[2] or props[3] or props[1] and not props.word) and controls.as_number(value) or value
  if type(value) == "string" and not controls.refuses_words(control) then
    controls.set_word(control, value)
  else
    parameter.set(control, NUMBER, value)
  end
end

local READERS = {
  address = function(_, props)
    return props.name
  end,
  min = function(_, props)
    return props[2] or nil
  end,
  max = function(_, props)
    return props[3] or nil
  end,
}

---@param options table
---@return fermata.Props
local function props_of(options)
  check.fields("Control", options, FIELDS)
  local min = options.min ~= nil and check.number("Control: min", options.min)
  local max = options.max ~= nil and check.number("Control: max", options.max)
  if min and max and min > max then
    check.fail("Control: min (%s) is above max (%s)", min, max)
  end
  local logarithmic = options.scale ~= nil and parameter.accept("Control", SCALE, options.scale) == 1
  if logarithmic and not (min and max and min > 0) then
    check.fail 'Control: scale = "log" needs a min above 0, and a max'
  end
  local default, word = (min or max) and controls.as_number(options.default) or options.default, nil
  if type(default) == "string" then
    default, word = false, default
  elseif default ~= nil then
    default = check.number(
      "Control: default",
      NUMBER.accept("Control: default", default),
      min or max and -math.huge or nil,
      max or nil
    )
  elseif min or max then
    default = math.min(math.max(0, min or 0), max or math.huge)
  end
  return { default or false, min, max, word = word, logarithmic = logarithmic }
end

local public = controls.public

---@class fermata.ControlOptions
---@field min? number Lower values are raised to this.
---@field max? number Higher values are lowered to this.
---@field default? number|string|boolean Its value until it gets one; with a range, what is nearest to 0.
---@field scale? "linear"|"log" How mappings and MIDI controllers cross its range.

--- Declares an address, which cues, OSC, MIDI and messages set. It is a signal too: its value, unsmoothed.
--- Lua reads and assigns that as `control.value`, a number or a word. With a range, or a number for its
--- default, it takes a word such as "0.75" as that number.
---@param address string Such as "/pedal".
---@param options? fermata.ControlOptions
---@return fermata.Signal
function public.Control(address, options)
  check.address("Control: the address", address)
  local current = session.current
  local declared, props = current.addresses[address], props_of(options or {})
  if declared and not options and current.folder then
    return declared
  elseif declared and core.props(declared).word == props.word then
    for index = 1, 3 do
      core.assign(declared, index, props[index])
    end
    core.props(declared).logarithmic = props.logarithmic
    return declared
  end
  props.label, props.name, props.is_control, props.schema, props.readers = "Control", address, true, SCHEMA, READERS
  local control = core.describe("control", props)
  props.position = declared and core.props(declared).position or #current.controls + 1
  current.addresses[address], current.controls[props.position] = control, control
  return control
end

return controls
