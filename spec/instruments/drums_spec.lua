local F = require "fermata"
local notes = require "spec.support.notes"
local sound = require "spec.support.sound"

describe("The drums", function()
  for name, frequency in pairs { Kick = 50, Snare = 180, Tom = 100, Conga = 190, Clave = 2500, Cowbell = 560 } do
    it(name .. " settles on its frequency, or on that of its note", function()
      local fields = { decay = 2, snappy = name == "Snare" and 0 or nil }
      assert.near(0, notes.cents(notes.one(F[name](fields), 0.8), frequency, 0.3), 1)
      assert.near(0, notes.cents(notes.one(F[name](fields), 0.6, "a3"), 220, 0.3), 1)
      fields.frequency = 300
      assert.near(0, notes.cents(notes.one(F[name](fields), 0.6), 300, 0.3), 1)
    end)
  end

  for _, name in ipairs { "Kick", "Snare", "Tom", "Conga", "Clave", "Hat", "Cowbell" } do
    it(name .. " dies away in its decay time, which a note can give", function()
      local own, given = notes.one(F[name] { decay = 0.4 }, 0.5), notes.one(F[name](), 0.5, { decay = 0.4 })
      for _, samples in ipairs { own, given } do
        assert.near(0.4, notes.length(samples), 0.002)
        assert.is_true(sound.db(sound.peak(samples, 18240) / sound.peak(samples)) < -55)
        assert.is_true(sound.db(sound.peak(samples, 4800) / sound.peak(samples)) > -25)
      end
    end)
  end

  local function share_above(cutoff, drum)
    local samples, buffer = notes.one(drum, 0.3)
    local highpass = F.SVF(cutoff, 0.707, "highpass")
    return sound.rms(sound.samples(buffer >> highpass >> highpass, #samples)) / sound.rms(samples)
  end

  it("lie where they should in the spectrum", function()
    assert.is_true(share_above(500, F.Kick()) < 0.05)
    assert.is_true(share_above(3000, F.Hat()) > 0.95)
    assert.is_true(share_above(1500, F.Snare()) > 0.4)
    assert.is_true(share_above(1500, F.Snare { snappy = 0 }) < 0.02)
  end)

  it("choke an open hat with the next note", function()
    local hat = F.Hat()
    local samples = notes.played(hat, 0.5, function()
      hat:note { decay = 2 }
      F.wait(0.1)
      hat:note { decay = 0.05 }
    end)
    assert.near(0.15, notes.length(samples), 0.002)
  end)
end)
