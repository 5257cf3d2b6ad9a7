local F = require "fermata"
local sound = require "spec.support.sound"

describe("Ladder", function()
  it("has the response of four poles with a feedback of 4 x resonance", function()
    for _, resonance in ipairs { 0, 0.5, 0.9 } do
      for _, frequency in ipairs { 100, 2000, 8000 } do
        local w = math.tan(math.pi * frequency / 48000) / math.tan(math.pi * 2000 / 48000)
        local size = math.sqrt((1 - 6 * w ^ 2 + w ^ 4 + 4 * resonance) ^ 2 + (4 * w - 4 * w ^ 3) ^ 2)
        assert.near(0, sound.db(sound.response(F.Ladder(2000, resonance), frequency) * size), 0.01)
        assert.near(
          w ^ 4 / size,
          sound.response(F.Ladder { 2000, resonance, mode = "highpass" }, frequency),
          1e-6 + 1e-4 * w ^ 4 / size
        )
      end
    end
  end)

  it("is linear unless it is driven", function()
    local function third(drive)
      return sound.db(sound.component(sound.samples(F.Sine(200) >> F.Ladder(5000, 0.3, drive), 9600), 600, 4800))
    end
    assert.is_true(third(0) < -110)
    assert.is_true(third(4) > -40)
  end)
end)
