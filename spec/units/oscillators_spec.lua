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

local function worst_alias(oscillator, frequency)
  local samples, worst = sound.samples(oscillator, 4800), 0
  for harmonic = 24000 // frequency + 1, 24000 // frequency + 12 do
    worst = math.max(worst, (sound.component(samples, harmonic * frequency)))
  end
  return sound.db(worst / sound.component(samples, frequency))
end

describe("Saw", function()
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

local RAMP = {}
for index = 1, 600 do
  RAMP[index] = index / 300 - 1
end

for _, case in ipairs {
  {
    "Triangle",
    -50,
    harmonic = function(n)
      return n % 2 * 8 / (math.pi * n) ^ 2
    end,
  },
  {
    "Square",
    -25,
    harmonic = function(n)
      return n % 2 * 4 / (math.pi * n)
    end,
  },
  {
    "PWM",
    -25,
    pulsewidth = 0.2,
    harmonic = function(n)
      return math.abs(4 * math.sin(0.2 * math.pi * n) / (math.pi * n))
    end,
  },
  {
    "Wavetable",
    -25,
    table = RAMP,
    harmonic = function(n)
      return 1 / (300 * math.sin(math.pi * n / 600))
    end,
  },
} do
  describe(case[1], function()
    local function make(frequency, naive)
      return F[case[1]] { frequency, pulsewidth = case.pulsewidth, table = case.table, naive = naive }
    end

    it("has the harmonics of its shape", function()
      local samples = sound.samples(make(1000), 4800)
      for harmonic = 1, 14 do
        assert.near(case.harmonic(harmonic), sound.component(samples, 1000 * harmonic), 2e-4)
      end
    end)

    it("keeps its aliases under -80 dB, steady or moving, unless it is naive", function()
      for _, frequency in ipairs { 440, 2637, 9100 } do
        assert.is_true(worst_alias(make(frequency), frequency) < -80, frequency)
        assert.is_true(worst_alias(make(frequency + F.Sine(0)), frequency) < -80, frequency)
      end
      assert.is_true(worst_alias(make(2637, true), 2637) > case[2])
    end)

    it("is in phase with its naive form", function()
      local difference = sound.samples(make(10) - make(10, true), 4800)
      assert.is_true(sound.rms(difference) < 0.03)
    end)
  end)
end

describe("Under modulation", function()
  -- Every true partial is a multiple of 700 Hz, and every alias falls 400 Hz above one or 300 below.
  local function aliasing(signal)
    local samples, worst = sound.samples(signal, 4800), 0
    for partial = 0, 20 do
      worst = math.max(worst, (sound.component(samples, 700 * partial + 400)))
    end
    return sound.db(worst)
  end

  it("PWM stays clean while its width moves at an audible rate", function()
    local width = 0.5 + F.Sine(700, 0.1)
    assert.is_true(aliasing(F.PWM(2100, 1, width)) < -60)
    assert.is_true(aliasing(F.PWM(2100, 1, width, true)) > -35)
  end)

  it("the others stay clean while their frequency does", function()
    for _, name in ipairs { "Saw", "Square", "Triangle", "Wavetable" } do
      local table = name == "Wavetable" and RAMP or nil
      local level = aliasing(F[name] { 2100 + F.Sine(700, 200), table = table })
      assert.is_true(level < -60, name .. " " .. level)
    end
  end)
end)

describe("Wavetable", function()
  it("passes through its points, and is a sine without any", function()
    local points = { 0.5, 1, -0.25, 0, 0.75, -1 }
    local samples = sound.samples(F.Wavetable(80, 1, points), 600)
    for index, point in ipairs(points) do
      assert.near(point, samples[100 * index - 99], 1e-4)
    end
    assert.is_true(sound.peak(sound.samples(F.Wavetable(440) - F.Sine(440), 600)) < 1e-5)
  end)

  it("takes a table of one point, or none", function()
    assert.are.same({ 0.5, 0.5 }, sound.samples(F.Wavetable(440, 1, { 0.5 }), 2))
    assert.are.same({ 0, 0 }, sound.samples(F.Wavetable(440, 1, F.Buffer(0)), 2))
  end)
end)

describe("a band-limited wave", function()
  for _, name in ipairs { "Saw", "Square", "Triangle" } do
    it(name .. " is silent past Nyquist", function()
      assert.near(0, sound.peak(sound.samples(F[name](30000) + F[name](-25000 + F.Noise(0)), 1000)), 2e-3)
    end)

    it(name .. " is the same at a steady frequency as at one that could move, also backwards", function()
      local function voices(count, moving)
        local all = {}
        for index, frequency in ipairs { 2637, -440, 0.5, 55, 12001, 16000, -9000, 700 } do
          all[index] = index <= count and F[name](frequency + moving, 0.5 + F.Sine(3, 0.4)) or nil
        end
        return F.Mix(all)
      end
      local options = { rate = 32768, duration = F.samples(3000) } -- at which both phases are exact
      for _, count in ipairs { 1, 8 } do
        local steady = sound.at_any_block(voices(count, 0), options)
        assert.near(0, sound.difference(steady, (F.render(voices(count, F.Noise(0)), options))), 1e-5)
      end
    end)
  end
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
