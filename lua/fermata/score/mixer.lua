--- The Mixer: a matrix from an interval's processes to effect chains, buses and its output.
local arithmetic = require "fermata.signal.arithmetic"
local bus = require "fermata.signal.bus"
local check = require "fermata.check"
local core = require "fermata.native"
local effect = require "fermata.signal.effect"
local object = require "fermata.signal.object"
local parameter = require "fermata.signal.parameter"
local sources = require "fermata.signal.sources"

---@class fermata.Mixer
---@field [integer] { source: any, destination: any, level: number|fermata.Signal }
local Mixer = { __name = "fermata.Mixer" }

function Mixer.__tostring()
  return "a Mixer, which belongs directly in an Interval or a Loop"
end

local mixer = { public = {} }

---@param value any
---@return boolean
function mixer.is(value)
  return getmetatable(value) == Mixer
end

--- Rows of `{ source, destination, level }`. A source is a process, its name, an effect that other
--- rows feed, or a bus; a destination is an effect, a bus, or "out".
---@param rows table[]
---@return fermata.Mixer
function mixer.public.Mixer(rows)
  local made = {}
  for index = 1, check.fields("Mixer", rows, {}) do
    local row, what = rows[index], "Mixer: row " .. index
    if type(row) ~= "table" or row[1] == nil or row[2] == nil then
      check.fail("%s must be { source, destination, level }, got %s", what, check.show(row))
    elseif row[2] ~= "out" and not bus.is(row[2]) and not effect.is(row[2]) then
      check.fail('%s: the destination must be an effect, a Bus() or "out", got %s', what, check.show(row[2]))
    end
    local level = parameter.kinds.number(what .. ": the level", row[3] or 1)
    -- As a constant's parameter, a level that ends holds its last value.
    level = core.props(level) and sources.public.Constant(level) or level
    made[index] = { source = row[1], destination = row[2], level = level }
  end
  return setmetatable(made, Mixer)
end

---@param source any
---@param processes fermata.Signal[]
---@return any
local function named(source, processes)
  if type(source) ~= "string" then
    return source
  end
  local names = {}
  for _, process in ipairs(processes) do
    local props = core.props(core.props(process).owner or process)
    if props.name == source then
      return process
    end
    names[#names + 1] = props.name
  end
  check.fail("Mixer: no process of this interval is named '%s'%s", source, check.hint(source, names))
end

--- The processes as the mixers route them. What no row takes as its source goes to the output.
---@param mixers fermata.Mixer[]
---@param processes fermata.Signal[]
---@return fermata.Signal[]
function mixer.route(mixers, processes)
  local rows, routed, outputs, open = {}, {}, {}, {}
  for _, each in ipairs(mixers) do
    for _, row in ipairs(each) do
      rows[#rows + 1] = { source = named(row.source, processes), destination = row.destination, level = row.level }
      routed[rows[#rows].source] = true
    end
  end

  local function output_of(source)
    if bus.is(source) then
      outputs[source] = outputs[source] or bus.public.Return(source)
    elseif not effect.is(source) then
      object.check("Mixer: a source", source)
      return source
    elseif not outputs[source] then
      if open[source] then
        check.fail("Mixer: %s feeds itself; close such a cycle with Feedback()", check.show(source))
      end
      open[source] = true
      local inputs = {}
      for _, row in ipairs(rows) do
        inputs[#inputs + 1] = row.destination == source and output_of(row.source) * row.level or nil
      end
      outputs[source] = effect.apply("Mixer: a destination", arithmetic.public.Mix(inputs), source)
    end
    return outputs[source]
  end

  local result = {}
  for _, process in ipairs(processes) do
    result[#result + 1] = not routed[process] and process or nil
  end
  for _, row in ipairs(rows) do
    if row.destination == "out" then
      result[#result + 1] = output_of(row.source) * row.level
    elseif bus.is(row.destination) then
      result[#result + 1] = bus.public.Send(output_of(row.source), row.destination, row.level):pick(1) * 0
    elseif not routed[row.destination] then
      routed[row.destination], result[#result + 1] = true, output_of(row.destination)
    else
      output_of(row.destination)
    end
  end
  return result
end

return mixer
