local F = require "fermata"
local sound = require "spec.support.sound"

describe("OnePole", function()
  it("is y += a (x - y), and 3 dB down at its cutoff", function()
    sound.follows(sound.samples(F.Constant(1) >> F.OnePole(800), 200), function(frame)
      return 1 - math.exp(-2 * math.pi * 800 * (frame + 1) / 48000)
    end)
    assert.near(-3.01, sound.db(sound.response(F.OnePole(500), 500)), 0.01)
  end)

  it("reaches its input at a very low cutoff", function()
    assert.near(1, F.render(F.Constant(1) >> F.OnePole(0.5), { duration = 6 }):get(288000), 1e-6)
  end)
end)
