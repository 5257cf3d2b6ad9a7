--- Feeding with `>>`. An effect is a unit without its input, a chain of effects, or a function from
--- a signal to a signal.
local arithmetic = require "fermata.signal.arithmetic"
local check = require "fermata.check"
local core = require "fermata.native"
local object = require "fermata.signal.object"
local parameter = require "fermata.signal.parameter"

---@class fermata.Effect
---@field label string
---@field count? integer Of the effects in a chain.
---@field apply fun(input: fermata.Signal|number): fermata.Signal
local Effect = parameter.Effect

local effect = {}

---@param label string
---@param apply fun(input: fermata.Signal|number): fermata.Signal
---@return fermata.Effect
function effect.new(label, apply)
  return setmetatable({ label = label, apply = apply }, Effect)
end

---@param value any
---@return boolean
function effect.is(value)
  local props = core.props(value)
  return props and props.needs_input or getmetatable(value) == Effect or type(value) == "function"
end

--- A run of `target` on `input`.
---@param what string
---@param input fermata.Signal|number
---@param target any
---@return fermata.Signal
function effect.apply(what, input, target)
  local props = core.props(target)
  if props and props.needs_input then
    return core.describe("feed", { input, target, label = props.label, schema = props.schema, owner = target })
  elseif not effect.is(target) then
    local why = props and props.schema and props.schema.input and ", which has an input already" or ""
    check.fail("%s must be an effect, such as Reverb(), got %s%s", what, check.show(target), why)
  end
  local output = (type(target) == "function" and target or target.apply)(input)
  if effect.is(output) then
    check.called(what, target)
  end
  object.check("what an effect returns", output)
  return output
end

---@param value any An effect.
---@return integer
local function count_of(value)
  return getmetatable(value) == Effect and value.count or 1
end

---@param left any
---@param right any
---@return fermata.Signal|fermata.Effect
local function feed(left, right)
  local what = "the right side of >>"
  if not effect.is(left) then
    return effect.apply(what, parameter.kinds.number("the left side of >>", left), right)
  elseif not effect.is(right) then
    effect.apply(what, 0, right) -- raises
  end
  local first = core.props(left) or type(left) == "table" and left or { label = "a function" }
  local chain = effect.new(first.label, function(input)
    return effect.apply(what, effect.apply(what, input, left), right)
  end)
  chain.count = count_of(left) + count_of(right)
  core.check_depth(chain.count)
  return chain
end

object.extend { __shr = feed }
Effect.__shr = core.public(feed)
for name, operator in pairs(arithmetic.operators) do
  Effect[name] = core.public(operator)
end

function Effect:__tostring()
  return "an effect (" .. self.label .. ")"
end

return effect
