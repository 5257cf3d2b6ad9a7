--- Granulator is a source if it is given a buffer, and an effect if not.
local core = require "fermata.native"
local duration = require "fermata.duration"
local units = require "fermata.signal.units"

local granulator = { public = {}, descriptors = { Granulator = units.get "Granulator" } }

local source = units.get "buffer_granulator"
local POSITIONS = table.move(source.params, 1, #source.params - 1, 2, { source.schema.buffer })

---@param value any
---@return boolean
local function is_recording(value)
  local props = core.props(value)
  return props ~= nil and props.samples ~= nil or type(value) == "string" and not duration.of(value)
end

---@param ... any
---@return fermata.Signal
function granulator.public.Granulator(...)
  local first = ...
  local fields = type(first) == "table" and not getmetatable(first) and first or { first }
  local positions = is_recording(fields[1]) and POSITIONS or fields.buffer ~= nil and source.params
  if not positions then
    return units.new("Granulator", ...)
  end
  return units.make(source, units.arguments("Granulator", positions, source.known, ...), { label = "Granulator" })
end

return granulator
