--- The synthesisers. Each `voice` is what you would give to `Instrument`.
local F = require "fermata"
local common = require "fermata.instruments.common"

local number, hertz, seconds = common.number, common.hertz, common.seconds

local WAVES = { saw = F.Saw, square = F.Square, triangle = F.Triangle, sine = F.Sine }

---@param waveform string
---@param frequency fermata.Signal
---@param note table
---@return fermata.Signal
local function oscillator(waveform, frequency, note)
  if waveform == "pulse" then -- without its offset, which an envelope would turn into a thump
    return F.PWM(frequency, 1, note.pulsewidth) - (2 * note.pulsewidth:at_least(0):at_most(1) - 1)
  end
  return waveform == "noise" and F.Noise() or WAVES[waveform](frequency)
end

--- Without a sustain level there is nothing to hold, so it lets go at the end of its decay.
---@param note table
---@return fermata.Signal
local function envelope_of(note)
  local duration = note.attack + note.decay + 1e12 * note.sustain:above(0)
  return F.ADSR { note.attack, note.decay, note.sustain, note.release, duration = duration, curve = note.curve }
end

--- A ladder that the envelope opens, with half of what resonance takes from the bass given back.
---@param sound fermata.Signal
---@param envelope fermata.Signal
---@param note table
---@return fermata.Signal
local function filtered(sound, envelope, note)
  local resonance = note.resonance:at_least(0):at_most(0.99)
  return (sound >> F.Ladder(note.cutoff + note.sweep * envelope, resonance)) * (1 + 2 * resonance)
end

---@param sound fermata.Signal
---@param envelope fermata.Signal
---@param note table
---@return fermata.Signal
local function output(sound, envelope, note)
  return sound * envelope * (note.amp * note.velocity) >> F.Pan(note.pan)
end

--- A synthesiser's own parameters, and then those that all have.
---@param defaults { amp: number, decay: number, glide?: number }
---@param own table[]
---@return table[]
local function params(defaults, own)
  local shared = {
    seconds("attack", 0.005, 0.001, 4, "Time to reach full level."),
    seconds("decay", defaults.decay, 0.01, 8, "Time from there to the sustain level."),
    number("sustain", 0, 0, 1, "Level while a note is held. At 0 a note ends by itself."),
    seconds("release", 0.25, 0.005, 8, "Time to fade once a note is released."),
    number("curve", 4, -10, 10, "The envelope's, as in ADSR; 0 is straight."),
    seconds("glide", defaults.glide or 0, 0, 1, "Time to slide from the pitch of the note before."),
    common.amp(defaults.amp),
    common.PAN,
  }
  return table.move(shared, 1, #shared, #own + 1, own)
end

---@param initial string
---@return table
local function waveform(initial)
  local choices = { "pulse", "saw", "square", "triangle", "sine", "noise" }
  return { name = "waveform", kind = "choice", choices = choices, initial = initial, doc = "What oscillates." }
end

local PULSEWIDTH = number("pulsewidth", 0.4, 0.01, 0.99, "Of the pulse waveform.")

return common.module {
  {
    name = "Synth",
    doc = "An oscillator under an envelope.",
    example = 'Synth { "triangle", attack = 0.2, sustain = 0.6 }',
    params = params({ amp = 0.15, decay = 1.2 }, { waveform "pulse", PULSEWIDTH }),
    voice = function(note, settings)
      return output(oscillator(settings.waveform, note.frequency, note), envelope_of(note), note)
    end,
  },

  {
    name = "Synth2",
    doc = "An oscillator through a resonant ladder filter; one envelope moves the cutoff and the level.",
    example = "Synth2 { cutoff = 400, resonance = 0.7, sweep = 5000 }",
    params = params({ amp = 0.2, decay = 1.5 }, {
      hertz("cutoff", 700, 20, 20000, "Of the filter, at rest."),
      number("resonance", 0.35, 0, 1, "Of the filter."),
      hertz("sweep", 3500, 0, 10000, "What the top of the envelope adds to the cutoff."),
      waveform "saw",
      PULSEWIDTH,
    }),
    voice = function(note, settings)
      local envelope = envelope_of(note)
      return output(filtered(oscillator(settings.waveform, note.frequency, note), envelope, note), envelope, note)
    end,
  },

  {
    name = "FM",
    doc = "One sine modulates another; the envelope moves the depth and the level, so notes mellow as they fade.",
    example = "FM { ratio = 3.5, index = 2, decay = 4 }",
    params = params({ amp = 0.2, decay = 1.8 }, {
      number("ratio", 2, 0.25, 12, "The modulator's frequency over the note's. Whole numbers are harmonic."),
      number("index", 2.5, 0, 20, "The widest swing in frequency, over the modulator's frequency."),
    }),
    voice = function(note)
      local envelope, modulator = envelope_of(note), note.frequency * note.ratio
      local swing = F.Sine(modulator, modulator * note.index * envelope)
      return output(F.Sine(note.frequency + swing), envelope, note)
    end,
  },

  {
    name = "Monosynth",
    doc = "Three oscillators through a ladder filter, one note at a time: for bass lines and leads.",
    example = "Monosynth { cutoff = 300, resonance = 0.6, glide = 0.08 }",
    voices = 1,
    params = params({ amp = 0.22, decay = 1, glide = 0.03 }, {
      hertz("cutoff", 400, 20, 20000, "Of the filter, at rest."),
      number("resonance", 0.45, 0, 1, "Of the filter."),
      hertz("sweep", 2500, 0, 10000, "What the top of the envelope adds to the cutoff."),
      waveform "saw",
      PULSEWIDTH,
      number("amp1", 1, 0, 1, "Level of the first oscillator, which plays the note."),
      number("amp2", 0.5, 0, 1, "Level of the second."),
      number("amp3", 0.5, 0, 1, "Level of the third."),
      number("octave2", 1, -3, 3, "Octaves from the note to the second oscillator."),
      number("octave3", -1, -3, 3, "The same for the third."),
      number("detune2", 7, -50, 50, "Cents added to the second."),
      number("detune3", -5, -50, 50, "Cents added to the third."),
    }),
    voice = function(note, settings)
      local envelope = envelope_of(note)
      local function partner(octave, cents)
        return oscillator(settings.waveform, note.frequency * common.ratio(octave + cents / 1200), note)
      end
      local mix = oscillator(settings.waveform, note.frequency, note) * note.amp1
        + partner(note.octave2, note.detune2) * note.amp2
        + partner(note.octave3, note.detune3) * note.amp3
      return output(filtered(mix, envelope, note), envelope, note)
    end,
  },
}
