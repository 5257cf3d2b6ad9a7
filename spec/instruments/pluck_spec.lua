local F = require "fermata"
local notes = require "spec.support.notes"
local sound = require "spec.support.sound"

describe("Pluck", function()
  it("is within 1 cent over the range of a piano, at any rate and damping", function()
    for _, rate in ipairs { 44100, 96000 } do
      for pitch = 21, 108, 5.8 do
        for _, damping in ipairs { 0, 1 } do
          local pluck, frequency = F.Pluck { damping = damping }, 440 * 2 ^ ((pitch - 69) / 12)
          local samples = notes.played(pluck, 0.05 + 24 / frequency, function()
            pluck:note(pitch)
          end, { rate = rate })
          assert.near(0, notes.cents(samples, frequency, 3 / frequency, rate), 1, pitch)
        end
      end
    end
  end)

  it("loses 60 dB of its fundamental in its decay time, at any pitch", function()
    for _, frequency in ipairs { 110, 440, 1760 } do
      local samples = notes.one(F.Pluck(1), 0.8, { frequency = frequency })
      assert.near(
        -30,
        sound.db(notes.level(samples, frequency, 0.6, 0.8) / notes.level(samples, frequency, 0.1, 0.3)),
        0.3
      )
    end
  end)

  it("loses its treble sooner with damping", function()
    local function treble(damping)
      return notes.level(notes.one(F.Pluck { damping = damping }, 0.4, "a3"), 1760, 0.3, 0.4)
    end
    assert.is_true(treble(0.7) < 0.1 * treble(0.1))
  end)

  it("sounds an octave lower at a blend of 0", function()
    local samples = notes.one(F.Pluck { blend = 0 }, 0.3, "a4")
    assert.is_true(notes.level(samples, 220, 0.1, 0.3) > 100 * notes.level(samples, 440, 0.1, 0.3))
  end)

  it("is muted by the end of its note", function()
    assert.near(0.15, notes.length((notes.one(F.Pluck { release = 0.05 }, 0.3, 60, 1, 0.1))), 0.001)
  end)
end)
