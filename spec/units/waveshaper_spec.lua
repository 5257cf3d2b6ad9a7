local F = require "fermata"
local sound = require "spec.support.sound"

describe("Waveshaper", function()
  local function third(x)
    return 4 * x ^ 3 - 3 * x
  end

  it("follows a function, a list or a Buffer, and holds its ends", function()
    local input = sound.samples(F.Sine(100), 480)
    local function follows(curve, formula)
      local shaper = F.Waveshaper { curve = curve, drive = 1.5, naive = true }
      sound.follows(sound.samples(F.Sine(100) >> shaper, 480), function(frame)
        return formula(math.max(-1, math.min(1, 1.5 * input[frame + 1])))
      end, 2e-6)
    end
    follows(third, third)
    follows({ 1, 0, 1 }, math.abs)
    follows(F.Buffer { 1, 0, 1 }, math.abs)
    follows(nil, function(x)
      return 1.5 * x - 0.5 * x ^ 3
    end)
  end)

  it("makes just the harmonic that a Chebyshev curve names", function()
    local samples = sound.samples(F.Sine(1000) >> F.Waveshaper(third), 4800)
    assert.near(1, sound.component(samples, 3000), 1e-3)
    assert.is_true(sound.component(samples, 1000) < 1e-3)
  end)

  it("aliases only if it is naive", function()
    local function alias(naive)
      return sound.component(sound.samples(F.Sine(11000) >> F.Waveshaper { third, naive = naive }, 4800), 15000)
    end
    assert.near(1, alias(true), 1e-3)
    assert.is_true(sound.db(alias(false)) < -80)
  end)

  it("keeps silence silent, whatever the curve", function()
    assert.are.equal(0, sound.peak(sound.samples(F.Silence(0.01) >> F.Waveshaper(math.cos), 960)))
  end)

  it("takes another function later", function()
    local shaper = F.Waveshaper { naive = true }
    shaper.curve = third
    sound.follows(sound.samples(F.Constant(0.5) >> shaper, 10), function()
      return -1
    end)
  end)

  it("refuses a curve that is none", function()
    sound.refuses(function()
      F.Waveshaper(math.sqrt)
    end, "waveshaper_spec.lua", "Waveshaper: curve must return a finite number", "NaN at -1")
    sound.refuses(function()
      F.render(F.Silence(1) >> F.Waveshaper { curve = { 1 } })
    end, "Waveshaper: the curve needs at least 2 points, got 1")
  end)
end)
