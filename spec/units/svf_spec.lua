local F = require "fermata"
local sound = require "spec.support.sound"

describe("SVF", function()
  it("has the response of its analogue prototype, steady or moving", function()
    local q = 4
    for mode, top in pairs {
      lowpass = function()
        return 1
      end,
      highpass = function(w)
        return w * w
      end,
      bandpass = function(w)
        return w / q
      end,
      resonant = function(w)
        return w
      end,
      notch = function(w)
        return math.abs(1 - w * w)
      end,
    } do
      for _, frequency in ipairs { 500, 3000, 15000 } do
        local w = math.tan(math.pi * frequency / 48000) / math.tan(math.pi * 3000 / 48000)
        local expected = top(w) / math.sqrt((1 - w * w) ^ 2 + (w / q) ^ 2)
        assert.near(expected, sound.response(F.SVF(3000, q, mode), frequency), 1e-4)
      end
      assert.near(top(1) * q, sound.response(F.SVF(3000 + F.Sine(0), q + F.Sine(0), mode), 3000), 1e-4)
    end
  end)

  it("stays bounded when its cutoff leaps about", function()
    assert.is_true(sound.peak(sound.samples(F.Saw(110) >> F.SVF(12000 + F.Noise(12000), 20), 9600)) < 20)
  end)
end)
