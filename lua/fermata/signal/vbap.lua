--- VBAP's layouts of speakers.
local check = require "fermata.check"
local core = require "fermata.native"
local units = require "fermata.signal.units"

local MOST_SPEAKERS = 256
local LEAST_ANGLE = 0.5 -- degrees between two speakers

local unit = units.get "VBAP"
local vbap = { public = {}, descriptors = { VBAP = unit } }

function unit.schema.speakers.accept(what, value)
  if type(value) == "table" and not getmetatable(value) then
    check.fail("%s cannot be assigned a list; make another VBAP", what)
  elseif not math.tointeger(value) or type(value) ~= "number" or value < 1 or value > MOST_SPEAKERS then
    local rule = "a count from 1 to %d, or a list, as in VBAP { speakers = { -30, 30 } }"
    check.fail("%s must be " .. rule .. ", got %s", what, MOST_SPEAKERS, check.show(value))
  end
  return value
end

---@param index integer
---@param speaker any
---@return number azimuth
---@return number elevation
local function bearing_of(index, speaker)
  local what = ("VBAP: speaker %d"):format(index)
  if type(speaker) ~= "table" then
    speaker = { speaker }
  elseif check.fields(what, speaker, check.set("azimuth", "elevation")) > 2 then
    check.fail("%s must be an azimuth or { azimuth, elevation }, got %d values", what, #speaker)
  end
  local azimuth = check.number(what .. ": its azimuth", speaker.azimuth or speaker[1]) % 360
  return azimuth, check.number(what .. ": its elevation", speaker.elevation or speaker[2] or 0, -90, 90)
end

---@param a number[] Azimuth and elevation, in radians.
---@param b number[]
---@return boolean
local function coincide(a, b)
  local cosine = math.sin(a[2]) * math.sin(b[2]) + math.cos(a[2]) * math.cos(b[2]) * math.cos(a[1] - b[1])
  return cosine > math.cos(math.rad(LEAST_ANGLE))
end

---@param speakers any[]
---@return fermata.core.Samples layout Azimuths in one channel, and elevations in the other.
---@return integer count
local function layout_of(speakers)
  local count = check.fields("VBAP: speakers", speakers, {})
  check.integer("VBAP: the number of speakers", count, 1, MOST_SPEAKERS)
  local layout, placed = core.silent_samples(count, 2), {}
  for index = 1, count do
    local azimuth, elevation = bearing_of(index, speakers[index])
    placed[index] = { math.rad(azimuth), math.rad(elevation) }
    for other = 1, index - 1 do
      if coincide(placed[other], placed[index]) then
        check.fail("VBAP: speakers %d and %d stand in the same direction; angles are in degrees", other, index)
      end
    end
    layout:set(index, 1, azimuth)
    layout:set(index, 2, elevation)
  end
  return layout, count
end

---@param ... any
---@return fermata.Signal
function vbap.public.VBAP(...)
  local given, props = units.arguments("VBAP", unit.params, unit.known, ...), {}
  if type(given.speakers) == "table" and not getmetatable(given.speakers) then
    props.data, given.speakers = layout_of(given.speakers)
  end
  return units.make(unit, given, props)
end

return vbap
