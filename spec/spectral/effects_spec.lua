local F = require "fermata"
local effects = require "fermata.spectral.effects"
local sound = require "spec.support.sound"

local function between(from, to)
  local clock = F.Line(0, 10, 10)
  return clock:above(from) * clock:below(to)
end

describe("the ready-made spectral effects", function()
  it("have examples that sound", function()
    for name, descriptor in pairs(effects.descriptors) do
      local list = sound.samples(assert(load("return " .. descriptor.example, name, "t", F))(), 12000)
      assert.is_true(sound.peak(list) > 1e-3 and sound.peak(list) < 1, name)
    end
  end)

  it("scale all bins, or those of a shelf", function()
    assert.is_near(0.3, sound.response(F.SpectralGain(0.3), 1234), 1e-5)
    for _, shelf in ipairs { F.SpectralShelf(3000, 0.1), F.BinShelf(64, 0.1) } do
      assert.is_near(1, sound.response(shelf, 2750), 1e-3)
      assert.is_near(0.1, sound.response(shelf, 3250), 1e-3)
    end
  end)

  it("gate quiet partials", function()
    local list = sound.samples(F.Sine(750, 0.5) + F.Sine(6000, 0.005) >> F.SpectralGate(0.01, 0.1), 9600)
    assert.is_near(0.5, sound.component(list, 750, 2400), 1e-4)
    assert.is_near(0.0005, sound.component(list, 6000, 2400), 1e-6)
  end)

  it("cross and convolve two inputs", function()
    local a, b = F.Sine(750, 0.5) + F.Sine(3000, 0.5), F.Sine(3000, 0.2)
    local crossed = sound.samples((a | b) >> F.CrossSynthesis(), 9600)
    assert.is_near(0.2, sound.component(crossed, 3000, 2400), 1e-4)
    assert.is_near(0, sound.component(crossed, 750, 2400), 1e-4)
    local product = F.SpectralConvolution { gain = 8, size = 16, overlap = 1, window = "square" }
    local convolved = sound.samples((F.Buffer { 1, 2, 3 } | F.Buffer { 0, 1, -1 }) >> product, 8)
    sound.follows(convolved, function(frame)
      return ({ 0, 1, 1, 1, -3 })[frame + 1] or 0
    end)
  end)

  it("find the centroid", function()
    local list = sound.samples(F.Sine(750, 0.75) + F.Sine(6000, 0.25) >> F.SpectralCentroid(), 4800)
    assert.is_near(750 * 0.75 + 6000 * 0.25, list[4000], 1)
    assert.are.equal(0, sound.peak(sound.samples(F.Silence(0.1) >> F.SpectralCentroid())))
  end)

  it("freeze a tone at its pitch and level, and let go", function()
    local tones = F.Sine(443, 0.5):cut(0, 0.4) .. F.Sine(1000, 0.25)
    local list = sound.samples(tones >> F.Freeze(between(0.2, 1)), 72000)
    assert.is_near(443, sound.pitch(list, 24000, 44000), 0.05)
    assert.is_near(0.5, sound.component(list, 443, 24000, 44000), 0.005)
    assert.is_near(0.25, sound.component(list, 1000, 56000), 1e-4)
  end)

  it("take 15 dB or more off a steady noise, after a press or a tap, and keep a tone", function()
    local hiss = F.render(F.Noise(0.1) >> F.OnePole(3000), { duration = 2 })
    local tap = F.Silence(0.3) .. F.Constant(1, F.samples(1)) .. F.Constant(0)
    for _, capture in ipairs { between(0.1, 0.5), tap } do
      local list = sound.samples(hiss + (F.Silence(1.5) .. F.Sine(1000, 0.2)) >> F.Denoiser(capture), 96000)
      local change = sound.db(sound.rms(list, 33600, 67200) / sound.rms(sound.list(hiss), 33600, 67200))
      assert.is_true(change < -15, change)
      assert.is_near(0.2, sound.component(list, 1000, 80000, 94000), 0.004)
    end
    assert.is_true(sound.difference(F.render(hiss >> F.Denoiser()), hiss) < 1e-6)
  end)

  it("delay each bin by its own time, with feedback and a tail", function()
    local hop = 256 / 48000
    local burst = F.render(F.Noise():cut(0, 0.02))
    local echoes = F.render(burst >> F.SpectralDelay(F.samples(25600), 100 * hop, 0.5), { duration = 1.5 })
    local expected = (F.Silence(100 * hop) .. burst) + (F.Silence(200 * hop) .. burst * 0.5)
    assert.is_true(sound.difference(echoes, F.render(expected, { duration = 1.5 })) < 1e-5)
    for _, frequency in ipairs { 6000, 18000 } do
      local list = sound.samples(F.Sine(frequency) * F.AD(0.02, 0.02) >> F.SpectralDelay(0, 0.4))
      local moment, energy = 0, 0
      for frame, sample in ipairs(list) do
        moment, energy = moment + frame * sample ^ 2, energy + sample ^ 2
      end
      assert.is_near(0.02 + 0.4 * frequency / 24000, moment / energy / 48000, hop)
    end
  end)

  it("morph between stored spectra, in decibels", function()
    local function pair(low, high)
      return (F.render((F.Sine(750, low) + F.Sine(3000, high)):cut(0, 0.2)))
    end
    for position, ratio in pairs { [0] = 0.01, [0.25] = 0.1, [0.5] = 1, [1] = 100 } do
      local morph = F.SpectralMorph(pair(0.5, 0.005), pair(0.005, 0.5), position)
      assert.is_near(1, sound.response(morph, 3000) / sound.response(morph, 750) / ratio, 0.01)
    end
    sound.refuses(F.SpectralMorph, "from is missing")
  end)

  it("shift a tone to within 5 cents, cleanly and at its level", function()
    for _, frequency in ipairs { 110, 440, 3217 } do
      for _, semitones in ipairs { -12, -5, 0, 0.3, 7, 12, 24 } do
        local list = sound.samples(F.Sine(frequency, 0.5) >> F.PitchShift(semitones), 19200)
        local wanted, case = frequency * 2 ^ (semitones / 12), frequency .. " Hz by " .. semitones
        assert.is_near(0, 1200 * math.log(sound.pitch(list, 4800) / wanted, 2), 1, case)
        assert.is_near(0, sound.db(sound.component(list, wanted, 4800) / 0.5), 1, case)
      end
    end
  end)

  it("shift every note of a chord", function()
    local list = sound.samples(F.Sine(300, 0.3) + F.Sine(470, 0.2) + F.Sine(1900, 0.1) >> F.PitchShift(5), 19200)
    for frequency, level in pairs { [300] = 0.3, [470] = 0.2, [1900] = 0.1 } do
      assert.is_near(0, sound.db(sound.component(list, frequency * 2 ^ (5 / 12), 4800) / level), 1)
    end
  end)
end)
