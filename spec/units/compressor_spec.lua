local F = require "fermata"
local sound = require "spec.support.sound"

describe("Compressor", function()
  local function settled(level, compressor)
    return sound.db(sound.samples(F.Constant(F.db(level)) >> compressor, 9600)[9600])
  end

  it("divides what is above the threshold by the ratio", function()
    for _, case in ipairs { { -40, -40 }, { -20, -20 }, { -8, -17 }, { 0, -15 } } do
      assert.near(case[2], settled(case[1], F.Compressor { F.db(-20), 4, knee = 0 }), 0.001)
    end
    assert.near(-9, settled(0, F.Compressor { F.db(-20), 4, gain = F.db(6) }), 0.001)
  end)

  it("bends through its knee", function()
    local compressor = F.Compressor { F.db(-20), 4, knee = 12 }
    assert.near(-26, settled(-26, compressor), 0.001)
    assert.near(-20 - 0.75 * 12 / 8, settled(-20, compressor), 0.001)
    assert.near(-18.5, settled(-14, compressor), 0.001)
  end)

  it("attacks and releases with its time constants", function()
    local step = F.Constant(1, 0.2) .. F.Constant(0.01, 0.3)
    local samples = sound.samples(step >> F.Compressor(0.1, 2, 0.002, 0.2))
    assert.near(-10 * (1 - math.exp(-1)), sound.db(samples[96]), 0.01)
    assert.near(-10 * math.exp(-1), sound.db(samples[19200] / 0.01), 0.05)
  end)

  it("cuts a tone by its peaks, with little distortion", function()
    local samples = sound.samples(F.Sine(100) >> F.Compressor(0.1, 4), 24000)
    local level = sound.component(samples, 100, 12000)
    assert.near(-15, sound.db(level), 0.2)
    assert.is_true(sound.db(sound.component(samples, 300, 12000) / level) < -60)
  end)

  it("gives every channel the gain of the loudest", function()
    local buffer =
      F.render((F.Constant(0.01) | F.Constant(-1) | F.Constant(0.1)) >> F.Compressor(0.01, 2), { duration = 0.2 })
    for channel, expected in ipairs { 0.001, -0.1, 0.01 } do
      assert.near(expected, buffer:get(9600, channel), 1e-6)
    end
  end)
end)
