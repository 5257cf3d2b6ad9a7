local F = require "fermata"
local notes = require "spec.support.notes"
local sound = require "spec.support.sound"

local CENTRE = math.sqrt(0.5)

--- A synthesiser that holds a note at level 1.
local function steady(name, fields)
  fields.sustain, fields.amp = 1, 1 / CENTRE
  return F[name](fields)
end

describe("The synthesisers", function()
  for _, name in ipairs { "Synth", "Synth2", "FM", "Monosynth" } do
    it(name .. " is in tune", function()
      local synth = steady(name, name == "Monosynth" and { amp2 = 0, amp3 = 0 } or {}) -- those are detuned
      assert.near(0, notes.cents(notes.one(synth, 0.3, "a3"), 220, 0.1), 0.2)
    end)

    it(name .. " ends after its decay, or with a sustain level after its release", function()
      assert.near(0.25, notes.length((notes.one(F[name] { attack = 0.05, decay = 0.2 }, 0.4, 60))), 0.002)
      local held = F[name] { decay = 0.05, sustain = 0.5, release = 0.1 }
      assert.near(0.4, notes.length((notes.one(held, 0.5, 60, 1, 0.3))), 0.002)
    end)
  end

  it("glide from the note before, and pan", function()
    local synth = steady("Synth", { "sine", glide = 0.2, pan = -1, voices = 1 })
    local samples, buffer = notes.played(synth, 0.5, function()
      synth:note "a4"
      F.wait(0.1)
      synth:note "a5"
    end)
    assert.near(440 * 2 ^ 0.5, sound.pitch(samples, 9120, 10080), 2)
    assert.near(880, sound.pitch(samples, 16000), 0.1)
    assert.are.equal(0, sound.peak(sound.list(buffer, 2)))
  end)
end)

describe("Synth", function()
  it("changes its waveform when it is assigned", function()
    local synth = steady("Synth", {})
    for waveform, third in pairs { sine = 0, saw = 2 / (3 * math.pi), triangle = 8 / (3 * math.pi) ^ 2 } do
      synth.waveform = waveform
      assert.near(third, notes.level(notes.one(synth, 0.2, "a4"), 1320, 0.05, 0.2), 1e-3)
    end
  end)
end)

describe("Synth2", function()
  it("moves the filter of a sounding note when it is assigned", function()
    local synth = steady("Synth2", { 20000, 0, 0 })
    local samples = notes.played(synth, 0.5, function()
      synth:note("a3", 1, 1)
      F.wait(0.2)
      synth.cutoff = 880
    end)
    assert.near(0.25, notes.level(samples, 880, 0.35, 0.5) / notes.level(samples, 880, 0.05, 0.2), 2e-3)
  end)

  it("is 12 dB down at its cutoff plus its sweep", function()
    local samples = notes.one(steady("Synth2", { 400, 0, 480 }), 0.2, "a3")
    assert.near(2 / (4 * math.pi) / 4, notes.level(samples, 880, 0.05, 0.2), 1e-3)
  end)
end)

describe("FM", function()
  it("has the sidebands of its index", function()
    local samples = notes.one(steady("FM", { ratio = 0.125, index = 1 }), 0.3, { frequency = 2000 })
    for order, bessel in pairs { [0] = 0.7652, 0.4401, 0.1149 } do
      assert.near(bessel, notes.level(samples, 2000 + 250 * order, 0.1, 0.3), 1e-3)
    end
  end)
end)

describe("Monosynth", function()
  it("takes its filter, envelope and place from a note", function()
    local fields = { cutoff = 900, resonance = 0.7, sweep = 100, attack = 0.02, decay = 0.05, amp = 0.5, pan = 0.3 }
    assert.are.same(notes.one(F.Monosynth(fields), 0.1), (notes.one(F.Monosynth(), 0.1, fields)))
  end)

  it("has three oscillators, at their octaves and detunings", function()
    local synth = steady("Monosynth", { 20000, 0, 0, "sine", amp2 = 0.5, amp3 = 0.25, detune2 = 50, octave3 = -2 })
    local samples = notes.one(synth, 0.4, "a4")
    for frequency, level in pairs { [440] = 1, [880 * 2 ^ (50 / 1200)] = 0.5, [110 * 2 ^ (-5 / 1200)] = 0.25 } do
      assert.near(level, notes.level(samples, frequency, 0.1, 0.4), 2e-3)
    end
  end)

  it("plays one note at a time", function()
    local synth = steady("Monosynth", { waveform = "sine" })
    local samples = notes.played(synth, 0.4, function()
      synth:note "a3"
      F.wait(0.1)
      synth:note "e4"
    end)
    assert.is_true(notes.level(samples, 220, 0.2, 0.4) < 1e-3 * notes.level(samples, 329.63, 0.2, 0.4))
  end)
end)
