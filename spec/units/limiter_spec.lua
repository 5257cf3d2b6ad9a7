local F = require "fermata"
local sound = require "spec.support.sound"

describe("Limiter", function()
  it("never exceeds its ceiling, at any look-ahead", function()
    local wild = F.Noise(30) * F.Noise() * F.Sine(3):at_least(0) + F.Sine(31):above(0.99999) * 1e6
    for _, lookahead in ipairs { 0, 1 / 48000, 0.003, 0.05 } do
      local _, report = F.render((wild | F.Saw(40, 2)) >> F.Limiter(0.1, 0.001, lookahead), { duration = 1 })
      assert.is_true(report.peak <= 0.1 and report.peak > 0.0996, report.peak)
    end
  end)

  it("changes no bit below its ceiling, and its latency is made up", function()
    local noise = F.render(F.Noise(0.5) | F.Saw(100, 0.4), { duration = 0.2 })
    assert.are.equal(0, select(2, F.render((noise >> F.Limiter(0.5)) - noise)).peak)
    assert.are.equal(0, sound.difference(noise, F.render(noise >> F.Limiter(0.5), { duration = 0.2 })))
  end)

  it("turns down ahead of a peak and not by clipping, in all channels, then lets go entirely", function()
    local spike = F.Silence(0.1) .. F.Constant(4, F.samples(1))
    local gains = sound.samples((F.Constant(1) | spike) >> F.Limiter(1, 0.02, 0.003), 24000)
    assert.are.equal(1, gains[4800 - 144])
    assert.near(0.25, gains[4801], 1e-6)
    for frame = 2, #gains do
      assert.is_true(math.abs(gains[frame] - gains[frame - 1]) < 0.75 / 72)
    end
    assert.near(math.exp(-1), (1 - gains[7000 + 960]) / (1 - gains[7000]), 1e-3)
    assert.are.equal(1, gains[24000])
  end)

  it("leaves a loud bass note pure", function()
    local samples = sound.samples(F.Sine(50, 4) >> F.Limiter(), 24000)
    assert.near(1, sound.component(samples, 50, 4800), 1e-3)
    assert.is_true(sound.component(samples, 150, 4800) < 1e-4)
  end)

  it("keeps under a ceiling that moves", function()
    local ceiling = 0.5 + F.Sine(40, 0.4)
    local _, report = F.render(((F.Noise(2) >> F.Limiter(ceiling)):abs() - ceiling):at_least(0), { duration = 0.5 })
    assert.are.equal(0, report.peak)
  end)
end)
