--- Euclidean rhythms.
local check = require "fermata.check"

local rhythm = { MOST_STEPS = 4096 }

--- Bjorklund's algorithm: the groups that are left over are dealt out behind the others, until one or none is left.
---@param hits integer Negative swaps hits and rests.
---@param steps integer
---@param rotation integer To the right.
---@return boolean[]
function rhythm.euclid(hits, steps, rotation)
  local front, fronts, back = "x", math.min(math.abs(hits), steps), "."
  local backs = steps - fronts
  while math.min(fronts, backs) > 1 do
    if fronts > backs then
      front, fronts, back, backs = front .. back, backs, front, fronts - backs
    else
      front, backs = front .. back, backs - fronts
    end
  end
  local row, list = front:rep(fronts) .. back:rep(backs), {}
  for step = 0, steps - 1 do
    local at = (step - rotation) % steps + 1
    list[step + 1] = (row:sub(at, at) == "x") == (hits >= 0)
  end
  return list
end

rhythm.public = {}

--- `hits` spread as evenly as they can be over `steps`, and moved `rotation` steps later.
---@param hits integer
---@param steps integer
---@param rotation? integer
---@return boolean[]
function rhythm.public.euclid(hits, steps, rotation)
  steps = check.integer("euclid: steps", steps, 1, rhythm.MOST_STEPS)
  hits = check.integer("euclid: hits", hits, -steps, steps)
  return rhythm.euclid(hits, steps, check.integer("euclid: rotation", rotation or 0, -(1 << 31), 1 << 31))
end

return rhythm
