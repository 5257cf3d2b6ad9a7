local layout = require "fermata.web.layout"

local function unbounded(count)
  local tiles = {}
  for index = 1, count do
    tiles[index] = {}
  end
  return tiles
end

local function overlap(a, b)
  local function along(axis)
    return math.max(math.min(a[axis] + a[axis + 2], b[axis] + b[axis + 2]) - math.max(a[axis], b[axis]), 0)
  end
  return along(1) * along(2)
end

describe("the automatic layout", function()
  it("gives the second tile the bottom half, the third the top right, and the fourth the bottom right", function()
    assert.are.same({ { 0, 0, 1, 1 } }, layout.places(unbounded(1)))
    assert.are.same({ { 0, 0, 1, 0.5 }, { 0, 0.5, 1, 0.5 } }, layout.places(unbounded(2)))
    assert.are.same(
      { { 0, 0, 0.5, 0.5 }, { 0, 0.5, 0.5, 0.5 }, { 0.5, 0, 0.5, 0.5 }, { 0.5, 0.5, 0.5, 0.5 } },
      layout.places(unbounded(4))
    )
  end)

  it("fills what tiles with bounds leave, with no overlap", function()
    for count = 2, 24 do
      local tiles, area = unbounded(count), 0
      tiles[2].bounds = { 0, 0, 0.25, 1 }
      local places = layout.places(tiles)
      assert.are.same({ 0, 0, 0.25, 1 }, places[2])
      for index, place in ipairs(places) do
        area = area + overlap(place, { 0, 0, 1, 1 })
        for other = 1, index - 1 do
          assert.are.equal(0, overlap(place, places[other]))
        end
      end
      assert.are.equal(1, area)
    end
  end)
end)
