--- Triggers and conditions, as the engine takes them.
local check = require "fermata.check"
local core = require "fermata.native"
local expression = require "fermata.grammar.expression"
local parameter = require "fermata.signal.parameter"

local formula = {}

--- A program, or the signal that stands for one.
---@param what string
---@param value any
---@return fermata.Word[]|fermata.Signal
function formula.condition(what, value)
  local props = parameter.signal_props(what, value)
  if props then
    return props.is_control and { { opcode = "read", address = props.name } } or value
  elseif type(value) == "boolean" then
    value = tostring(value)
  elseif type(value) ~= "string" then
    check.fail('%s must be an expression, such as "/pedal" or "/x > 0.5", or a signal, got %s', what, check.show(value))
  end
  local words, problem = expression.parse(value)
  if not words then
    check.fail("%s: %s", what, problem)
  end
  return words --[[@as fermata.Word[] ]]
end

--- The same; but an address alone means a press on it. Also returns how to show it to a performer.
---@param what string
---@param value any
---@return fermata.Word[]|fermata.Signal
---@return string
function formula.trigger(what, value)
  local words = formula.condition(what, value)
  if core.props(words) then
    return words, "a signal"
  elseif #words == 1 and words[1].opcode == "read" then
    return { { opcode = "pressed", address = words[1].address } }, words[1].address
  end
  return words, tostring(value)
end

return formula
