local F = require "fermata"
local effects = require "spec.support.effects"
local sound = require "spec.support.sound"

describe("Distortion", function()
  it("follows its curve, which keeps a level of 0.5", function()
    for _, drive in ipairs { 0, 1, 10, 100 } do
      for _, x in ipairs { -1, 0.02, 0.5 } do
        local expected = x * math.sqrt((1 + drive ^ 2 / 4) / (1 + (drive * x) ^ 2))
        assert.near(expected, sound.samples(F.Constant(x) >> F.Distortion(drive), 400)[400], 1e-5)
      end
    end
  end)

  it("adds odd harmonics alone", function()
    local samples = sound.samples(F.Sine(200, 0.5) >> F.Distortion(1000), 4800)
    assert.near(1 / 3, sound.component(samples, 600) / sound.component(samples, 200), 0.002)
    assert.is_true(sound.component(samples, 400) < 1e-4)
  end)

  it("keeps aliases far below those of the bare curve", function()
    local tone = F.Sine(2700, 0.5)
    local bare = tone * 30 / (tone * tone * 900 + 1):sqrt()
    assert.is_true(effects.worst_alias(sound.samples(bare, 4800), 2700) > -30)
    local worst = effects.worst_alias(sound.samples(tone >> F.Distortion(30), 4800), 2700)
    assert.is_true(worst < -70, worst)
  end)

  it("mixes the dry sound in phase", function()
    for _, frequency in ipairs { 100, 5000, 15000 } do
      assert.near(0, sound.db(sound.response(F.Distortion(0, 0.5, 0.5), frequency)), 0.3)
    end
  end)
end)
