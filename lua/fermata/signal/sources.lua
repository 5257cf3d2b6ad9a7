--- Sources that are no unit: the live input, silence, constants, and feedback.
local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"
local parameter = require "fermata.signal.parameter"

local CONSTANT = parameter.schema { { name = "value", kind = "number", min = 0, max = 1 } }
local FEEDBACK = parameter.schema { { name = "input", kind = "number" } }

---@param label string
---@param value any
---@param length any
---@return fermata.Signal
local function constant(label, value, length)
  local props = { parameter.accept(label, CONSTANT.value, value), label = label, schema = CONSTANT }
  if length ~= nil and length ~= math.huge then
    props[2] = duration.check(label .. ": its length", length)
  end
  return core.describe("constant", props)
end

local public = {}

---@param value number|fermata.Signal
---@param length? fermata.Time Endless without it.
---@return fermata.Signal
function public.Constant(value, length)
  return constant("Constant", value, length)
end

---@param length? fermata.Time Endless without it.
---@return fermata.Signal
function public.Silence(length)
  return constant("Silence", 0, length)
end

--- Channels of the sound card's input, from 1; the first if none is named.
---@param ... integer
---@return fermata.Signal
function public.Input(...)
  local props = { 1, label = "Input" }
  for index = 1, select("#", ...) do
    props[index] = check.integer("Input: a channel", (select(index, ...)), 1, 256)
  end
  return core.describe("input", props)
end

--- What its `input` was one frame ago.
---@return fermata.Signal
function public.Feedback()
  return core.describe("feedback", { false, label = "Feedback", schema = FEEDBACK })
end

return { public = public }
