--- Where tiles lie that have no bounds: each halves the roomiest place that there is.
local layout = {}

--- The largest strip beside, above or below all the tiles that have bounds; or else the whole panel.
---@param tiles { bounds: number[]? }[]
---@return number[]
local function free_strip(tiles)
  local left, top, right, bottom = 1, 1, 0, 0
  for _, tile in ipairs(tiles) do
    local x, y, width, height = table.unpack(tile.bounds or { 1, 1, -1, -1 })
    left, top, right, bottom =
      math.min(left, x), math.min(top, y), math.max(right, x + width), math.max(bottom, y + height)
  end
  local best, most = { 0, 0, 1, 1 }, 0.05
  local strips = { { 0, bottom, 1, 1 - bottom }, { right, 0, 1 - right, 1 }, { 0, 0, 1, top }, { 0, 0, left, 1 } }
  for _, strip in ipairs(strips) do
    if strip[3] * strip[4] > most then
      best, most = strip, strip[3] * strip[4]
    end
  end
  return best
end

--- The place `{ x, y, width, height }` of each tile, in shares of the panel.
---@param tiles { bounds: number[]? }[]
---@return number[][]
function layout.places(tiles)
  local places, leaves = {}, {} -- in the order of a walk down the tree of halves
  for index, tile in ipairs(tiles) do
    local roomiest = 1
    for position, leaf in ipairs(leaves) do
      roomiest = leaf[3] + leaf[4] > leaves[roomiest][3] + leaves[roomiest][4] and position or roomiest
    end
    local old = leaves[roomiest]
    places[index] = tile.bounds or { table.unpack(old or { 0, 0, 1, 1 }) }
    if not tile.bounds and old then
      local axis, new = old[3] > old[4] and 1 or 2, places[index]
      old[axis + 2] = old[axis + 2] / 2
      new[axis], new[axis + 2] = old[axis] + old[axis + 2], old[axis + 2]
    end
    if not tile.bounds then
      table.insert(leaves, old and roomiest + 1 or 1, places[index])
    end
  end
  local x, y, width, height = table.unpack(free_strip(tiles))
  for _, leaf in ipairs(leaves) do
    leaf[1], leaf[2], leaf[3], leaf[4] = x + leaf[1] * width, y + leaf[2] * height, leaf[3] * width, leaf[4] * height
  end
  return places
end

return layout
