local F = require "fermata"
local effects = require "spec.support.effects"
local sound = require "spec.support.sound"

describe("RingMod", function()
  it("multiplies by a sine, and adds the dry signal", function()
    sound.follows(sound.samples(F.Constant(0.5) >> F.RingMod(310, 0.8, 0.25), 4800), function(frame)
      return 0.5 * (0.8 * math.sin(effects.slope(310) * frame) + 0.25)
    end)
  end)

  it("leaves the sum and the difference alone, also when its frequency is a signal", function()
    local samples = sound.samples(F.Sine(1000) >> F.RingMod(300 + F.Sine(1, 0)), 4800)
    assert.near(0.5, sound.component(samples, 700), 1e-4)
    assert.near(0.5, sound.component(samples, 1300), 1e-4)
    assert.is_true(sound.component(samples, 1000) + sound.component(samples, 300) < 1e-4)
  end)
end)
