local F = require "fermata"
local effects = require "spec.support.effects"
local sound = require "spec.support.sound"

describe("Tremolo", function()
  local function gain(frame)
    return 1 - 0.8 * (1 - math.cos(effects.slope(7) * frame)) / 2
  end

  it("dips from 1 to 1 - depth", function()
    sound.follows(sound.samples(F.Constant(1) >> F.Tremolo(7, 0.8), 9600), gain)
  end)

  it("keeps its phase when it is entered late", function()
    sound.follows(sound.samples((F.Constant(1) >> F.Tremolo(7, 0.8)):cut(0.1), 960), function(frame)
      return gain(frame + 4800)
    end)
  end)

  it("never inverts or amplifies", function()
    for _, depth in ipairs { -3, 3 } do
      for _, sample in ipairs(sound.samples(F.Constant(1) >> F.Tremolo(100, depth), 480)) do
        assert.near(0.5, sample, 0.500001)
      end
    end
  end)
end)
