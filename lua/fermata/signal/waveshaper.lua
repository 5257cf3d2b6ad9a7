--- Lets Waveshaper take its curve as a function.
local check = require "fermata.check"
local parameter = require "fermata.signal.parameter"
local units = require "fermata.signal.units"

local SEGMENTS = 4096

local unit = units.get "Waveshaper"
local waveshaper = { public = {}, descriptors = { Waveshaper = unit } }

function unit.schema.curve.accept(what, curve, param)
  if type(curve) ~= "function" then
    return parameter.kinds.samples(what, curve, param)
  end
  local points = {}
  for index = 0, SEGMENTS do
    local x = 2 * index / SEGMENTS - 1
    local y = curve(x)
    if not check.is_finite(y) then
      check.fail("%s must return a finite number from x = -1 to 1, got %s at %g", what, check.show(y), x)
    end
    points[index + 1] = y
  end
  return parameter.kinds.samples(what, points, param)
end

---@param ... any
---@return fermata.Signal
function waveshaper.public.Waveshaper(...)
  return units.new("Waveshaper", ...)
end

return waveshaper
