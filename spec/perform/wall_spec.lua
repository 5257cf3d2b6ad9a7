local wall = require "fermata.perform.wall"

local RATE, EPOCH = 48000, 4e9

local function started_at(origin)
  local engine = {
    origin = function()
      return origin
    end,
  }
  return { engine = engine, options = { rate = RATE } }
end

describe("time tags", function()
  it("a whole number of frames apart land so, wherever they fall between frames", function()
    for thousandths = 0, 999 do
      local frame_of = wall.tag_rounder(started_at(thousandths / 1000 / RATE))
      local first = frame_of(1)
      for step = 1, 20 do
        assert.are.equal(first + 1001 * step, frame_of((EPOCH + 1 + 1001 * step / RATE) - EPOCH))
      end
    end
  end)

  it("at any other spacing land on the nearest frame, within the precision of a tag", function()
    for _, spacing in ipairs { 1001.01, 999.9, 0.37, 12.5 } do
      local frame_of = wall.tag_rounder(started_at(0))
      for step = 1, 500 do
        assert.is_near(step * spacing, frame_of(step * spacing / RATE), 0.6)
      end
    end
  end)
end)
