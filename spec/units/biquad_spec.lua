local F = require "fermata"
local sound = require "spec.support.sound"

--- The cookbook's coefficients: b0, b1, b2, a0, a1, a2.
local function cookbook(mode, cutoff, q, gain)
  local w, A = 2 * math.pi * cutoff / 48000, math.sqrt(gain)
  local C, alpha = math.cos(w), math.sin(w) / (2 * q)
  local S, P, M = 2 * math.sqrt(A) * alpha, A + 1, A - 1
  local designs = {
    lowpass = { (1 - C) / 2, 1 - C, (1 - C) / 2 },
    highpass = { (1 + C) / 2, -1 - C, (1 + C) / 2 },
    bandpass = { alpha, 0, -alpha },
    resonant = { q * alpha, 0, -q * alpha },
    notch = { 1, -2 * C, 1 },
    allpass = { 1 - alpha, -2 * C, 1 + alpha },
    peak = { 1 + alpha * A, -2 * C, 1 - alpha * A, 1 + alpha / A, -2 * C, 1 - alpha / A },
    lowshelf = {
      A * (P - M * C + S),
      2 * A * (M - P * C),
      A * (P - M * C - S),
      P + M * C + S,
      -2 * (M + P * C),
      P + M * C - S,
    },
    highshelf = {
      A * (P + M * C + S),
      -2 * A * (M + P * C),
      A * (P + M * C - S),
      P - M * C + S,
      2 * (M - P * C),
      P - M * C - S,
    },
  }
  local d = designs[mode]
  return d[1], d[2], d[3], d[4] or 1 + alpha, d[5] or -2 * C, d[6] or 1 - alpha
end

describe("Biquad", function()
  it("takes a new cutoff on its frame, alone as when it is swept", function()
    local function stepped(filter)
      return F.Interval { F.Saw(110) >> filter, F.Interval { at = F.samples(203), F.Message("/eq/cutoff", 4000) } }
    end
    local options = { duration = F.samples(600) }
    local alone = sound.at_any_block(stepped(F.Biquad { cutoff = 300, name = "eq" }), options)
    local swept = F.Saw(110) >> F.Biquad(F.Constant(300, F.samples(203)) .. F.Constant(4000))
    assert.is_true(sound.difference(alone, F.render(swept, options)) < 1e-5)
  end)

  local noise = F.render(F.Noise(0.2), { duration = 0.05 })
  local x = sound.list(noise)

  for mode in ("lowpass highpass bandpass resonant notch allpass peak lowshelf highshelf"):gmatch "%a+" do
    it("gives the cookbook's " .. mode .. ", sample for sample", function()
      for _, cutoff in ipairs { 20, 1000, 15000 } do
        local b0, b1, b2, a0, a1, a2 = cookbook(mode, cutoff, 2, 4)
        local y = {}
        sound.follows(sound.samples(noise >> F.Biquad(cutoff, 2, mode, 4), #x), function(frame)
          local n = frame + 1
          y[n] = (b0 * x[n] + b1 * (x[n - 1] or 0) + b2 * (x[n - 2] or 0) - a1 * (y[n - 1] or 0) - a2 * (y[n - 2] or 0))
            / a0
          return y[n]
        end, 2e-6)
      end
    end)
  end

  it("stays bounded when its cutoff is thrown about", function()
    assert.is_true(sound.peak(sound.samples(F.Noise() >> F.Biquad(10000 + F.Noise(9990), 20), 48000)) < 30)
  end)
end)
