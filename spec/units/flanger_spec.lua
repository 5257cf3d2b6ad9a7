local F = require "fermata"
local effects = require "spec.support.effects"
local sound = require "spec.support.sound"

describe("Flanger", function()
  it("is a comb, which feedback sharpens", function()
    assert.near(0, sound.response(F.Flanger { depth = 0, feedback = 0, time = 0.001 }, 1500), 1e-4)
    assert.near(1, sound.response(F.Flanger { depth = 0, feedback = 0, time = 0.001 }, 1000), 1e-4)
    assert.near(5, sound.response(F.Flanger(1, 0, 0.8, 1, 0, 0.001), 1000), 1e-3)
    assert.near(5, sound.response(F.Flanger(1, 0, -0.8, 1, 0, 0.001), 500), 1e-3)
  end)

  it("sweeps its delay in equal ratios", function()
    local samples = sound.samples(effects.ramp(12000) >> F.Flanger(5, 0.5, 0, 1, 0, 0.002), 12000)
    for frame = 300, 11999, 50 do
      assert.near(96 * 2 ^ math.sin(effects.slope(5) * frame), frame - samples[frame + 1] * 65536, 0.01)
    end
  end)

  it("does not click when its time or depth is set", function()
    for param, value in pairs { time = 0.0043, depth = 0 } do
      local samples = effects.while_set(F.Flanger { feedback = 0, wet = 1, dry = 0, name = "fx" }, param, value)
      assert.is_true(effects.steepest(samples) < 1.2 * effects.slope(220), param)
    end
  end)

  it("dies away at any feedback and speed", function()
    for _, frequency in ipairs { 0.3, 20, 1000 } do
      local samples = sound.samples(F.Noise():cut(0, 0.05) >> F.Flanger(frequency, 1, 9, 1, 0, 0.0002), 24000)
      assert.is_true(sound.peak(samples, 23000) < 1e-3, frequency)
    end
  end)
end)
