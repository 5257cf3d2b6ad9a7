local F = require "fermata"
local effects = require "spec.support.effects"
local sound = require "spec.support.sound"

describe("Vibrato", function()
  it("bends the pitch by its depth in semitones, at any frequency", function()
    for _, case in ipairs { { 2, 0.5 }, { 5, 0.5 }, { 5, 2 } } do
      local period = 48000 // case[1]
      local samples = sound.samples(F.Sine(2000) >> F.Vibrato(case[1], case[2]), period)
      local low = sound.pitch(samples, period // 4 - 60, period // 4 + 60)
      local high = sound.pitch(samples, period * 3 // 4 - 60, period * 3 // 4 + 60)
      assert.near(case[2], 6 * math.log(high / low, 2), 0.005)
      assert.near(2000, (high + low) / 2, 0.5)
      assert.near(math.sqrt(0.5), sound.rms(samples), 0.002)
    end
  end)

  it("changes nothing at no depth", function()
    assert.are.same(sound.samples(F.Saw(300), 500), sound.samples(F.Saw(300) >> F.Vibrato(5, 0), 500))
  end)

  it("does not click when it is set", function()
    for param, value in pairs { frequency = 2, depth = 2 } do
      local samples = effects.while_set(F.Vibrato { 5, 0.5, name = "fx" }, param, value)
      assert.is_true(effects.steepest(samples) < 1.25 * effects.slope(220), param)
    end
  end)
end)
