--- An automation's curve, as a line to draw.
local duration = require "fermata.duration"

local STEPS, MOST_POINTS = 12, 600

local curve = {}

---@param from number
---@param point table The segment's end.
---@param progress number
---@return number
local function between(from, point, progress)
  if point.bend == "exp" then
    return from * (point.value / from) ^ progress
  end
  return from + (point.value - from) * progress ^ (point.bend == "power" and point.power or 1)
end

--- Pairs of a share of the pass, from 0 to 1, and a height, from 0 at the lowest value to 1.
---@param points table[] The automation's.
---@param pass { seconds: number, beats: number, bar: number } How far its own clock got.
---@return number[][]
function curve.line(points, pass)
  local low, high, line = math.huge, -math.huge, {}
  for _, point in ipairs(points) do
    low, high = math.min(low, point.value), math.max(high, point.value)
  end
  local tempo = pass.beats > 0 and 60 * pass.beats / pass.seconds or 120
  local function add(share, value)
    local last, height = line[#line], high > low and (value - low) / (high - low) or 0.5
    if last and share > 1 and last[1] < 1 then
      line[#line + 1] = { 1, last[2] + (height - last[2]) * (1 - last[1]) / (share - last[1]) }
    elseif share <= 1 and (#points < MOST_POINTS or not last or share - last[1] > 1 / MOST_POINTS) then
      line[#line + 1] = { share, height }
    end
  end
  local start, from = 0, points[1].value
  add(0, from)
  for _, point in ipairs(points) do
    local stop = duration.seconds(point.time, nil, tempo, pass.bar) / math.max(pass.seconds, 1e-9)
    local steps = (point.bend == "exp" or point.bend == "power") and STEPS or 1
    stop = math.abs(stop - 1) < 1e-6 and 1 or stop
    if point.bend == "step" then
      add(stop, from)
    end
    for step = 1, steps do
      add(start + (stop - start) * step / steps, between(from, point, step / steps))
    end
    start, from = stop, point.value
  end
  return line
end

return curve
