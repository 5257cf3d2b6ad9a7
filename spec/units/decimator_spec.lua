local F = require "fermata"
local effects = require "spec.support.effects"
local sound = require "spec.support.sound"

describe("Decimator", function()
  it("rounds to the nearest of 2^bits steps", function()
    local input = sound.samples(F.Sine(97.3), 1000)
    for _, bits in ipairs { 1, 3, 8 } do
      sound.follows(sound.samples(F.Sine(97.3) >> F.Decimator(bits, 1e6), 1000), function(frame)
        return math.floor(input[frame + 1] * 2 ^ (bits - 1) + 0.5) / 2 ^ (bits - 1)
      end, 0)
    end
  end)

  it("samples at its rate, whether or not that divides the engine's", function()
    for _, rate in ipairs { 8000, 11025 } do
      sound.follows(sound.samples(effects.ramp(9600) >> F.Decimator(24, rate), 9600), function(frame)
        return math.ceil(frame * rate // 48000 * 48000 / rate) / 65536
      end, 0)
    end
  end)

  it("mirrors a tone about half its rate", function()
    local samples = sound.samples(F.Sine(3000) >> F.Decimator(24, 4000), 4800)
    assert.near(math.sin(math.pi / 4) / (12 * math.sin(math.pi / 48)), sound.component(samples, 1000), 1e-3)
  end)
end)
