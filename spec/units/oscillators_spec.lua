local F = require "fermata"
local sound = require "spec.support.sound"

describe("Sine", function()
  it("keeps to its formula, at 130 dB or better, a minute in", function()
    local samples, error_power = sound.samples(F.Sine(997), 4800, { from = 60 }), 0
    for index, sample in ipairs(samples) do
      error_power = error_power + (sample - math.sin(2 * math.pi * (997 * (index - 1) % 48000) / 48000)) ^ 2
    end
    assert.is_true(10 * math.log(0.5 * #samples / error_power, 10) > 130)
  end)

  it("integrates a moving frequency", function()
    local phase = 0
    sound.follows(sound.samples(F.Sine(440 + F.Sine(50, 600), 0.5), 4800), function(frame)
      local expected = 0.5 * math.sin(phase)
      phase = phase + 2 * math.pi * (440 + 600 * math.sin(2 * math.pi * 50 * frame / 48000)) / 48000
      return expected
    end, 2e-5)
  end)

  it("has its pitch at any rate", function()
    for _, rate in ipairs { 8000, 44100, 192000 } do
      assert.near(220, sound.pitch(sound.samples(F.Sine(220), rate // 4, { rate = rate }), 0, nil, rate), 0.01)
    end
  end)
end)

describe("Saw", function()
  local function worst_alias(saw, frequency)
    local samples, worst = sound.samples(saw, 4800), 0
    for harmonic = 24000 // frequency + 1, 24000 // frequency + 12 do
      worst = math.max(worst, (sound.component(samples, harmonic * frequency)))
    end
    return sound.db(worst / sound.component(samples, frequency))
  end

  it("has harmonics of 2 / (pi n), and no offset", function()
    local samples = sound.samples(F.Saw(1000), 4800)
    for harmonic = 1, 16 do
      assert.near(0, sound.db(sound.component(samples, 1000 * harmonic) * math.pi * harmonic / 2), 0.01)
    end
    assert.near(0, sound.component(samples, 0), 1e-5)
  end)

  it("keeps its aliases under -80 dB, steady or moving, unless it is naive", function()
    for _, frequency in ipairs { 440, 2637, 9100 } do
      assert.is_true(worst_alias(F.Saw(frequency), frequency) < -80, frequency)
      assert.is_true(worst_alias(F.Saw(frequency + F.Sine(0)), frequency) < -80, frequency)
    end
    assert.is_true(worst_alias(F.Saw { 2637, naive = true }, 2637) > -25)
  end)
end)

describe("Noise", function()
  it("is uniform and white", function()
    local samples, quarters, correlation = sound.samples(F.Noise(0.5), 48000), { 0, 0, 0, 0 }, 0
    for index, sample in ipairs(samples) do
      local quarter = math.floor(4 * (sample + 0.5)) + 1
      quarters[quarter], correlation = quarters[quarter] + 1, correlation + sample * (samples[index + 1] or 0)
    end
    for _, count in ipairs(quarters) do
      assert.near(12000, count, 400)
    end
    assert.near(0, correlation / 48000 * 12, 0.02)
  end)

  it("follows the seed", function()
    assert.are.same(sound.samples(F.Noise(), 9, { seed = 5 }), sound.samples(F.Noise(), 9, { seed = 5 }))
    assert.are_not.same(sound.samples(F.Noise(), 9, { seed = 5 }), sound.samples(F.Noise(), 9))
  end)
end)
