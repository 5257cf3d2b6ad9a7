--- Drums in the manner of the analogue machines. Each `voice` is what you would give to `Instrument`.
local F = require "fermata"
local common = require "fermata.instruments.common"

local number, hertz = common.number, common.hertz

--- The envelope of something struck: it is 60 dB down just before it ends.
---@param decay number|fermata.Signal
---@param attack? number
---@return fermata.Signal
local function strike(decay, attack)
  return F.AD(attack or 0.0005, decay, 6)
end

--- A skin is tightest, and so highest, just after it is hit.
---@param frequency fermata.Signal
---@param bend number|fermata.Signal
---@param time number
---@return fermata.Signal
local function skin(frequency, bend, time)
  return F.Sine(frequency * (1 + bend * strike(time, 0)))
end

--- A burst of noise from a filter.
---@param filter fermata.Signal
---@param decay number|fermata.Signal
---@return fermata.Signal
local function noise(filter, decay)
  return (F.Noise() >> filter) * strike(decay)
end

--- Square waves at ratios that share no harmonics.
---@param frequency fermata.Signal
---@param ratios number[]
---@return fermata.Signal
local function metal(frequency, ratios)
  local squares = {}
  for index, ratio in ipairs(ratios) do
    squares[index] = F.Square(frequency * ratio, 1 / #ratios)
  end
  return F.Mix(squares)
end

--- Completes a drum: its first two parameters, and its level.
---@param kind table
---@return table
local function drum(kind)
  local frequency, sound = kind.frequency, kind.sound
  table.insert(kind.params, 1, hertz("frequency", frequency, frequency / 2, frequency * 2, "For a note with no pitch."))
  table.insert(kind.params, 2, common.seconds("decay", kind.decay, 0.01, 4, "Time to die away."))
  table.insert(kind.params, common.amp(kind.amp))
  kind.voices = kind.voices or 4
  function kind.voice(note)
    return sound(note) * (note.amp * note.velocity)
  end
  return kind
end

return common.module {
  drum {
    name = "Kick",
    doc = "A bass drum: a sine that drops to its pitch, and the click of a beater.",
    example = "Kick { frequency = 45, decay = 1.2 }",
    frequency = 50,
    decay = 0.7,
    amp = 0.5,
    voices = 1,
    params = {
      number("punch", 3, 0, 8, "How far above its pitch it starts, in multiples of that."),
      hertz("tone", 1800, 200, 8000, "The brightness of the click."),
    },
    sound = function(note)
      return skin(note.frequency, note.punch, 0.07) * strike(note.decay) + 0.6 * noise(F.SVF(note.tone), 0.015)
    end,
  },

  drum {
    name = "Snare",
    doc = "A snare drum: two modes of a skin, and noise for the wires.",
    example = "Snare { snappy = 0.8, decay = 0.2 }",
    frequency = 180,
    decay = 0.35,
    amp = 0.3,
    params = {
      number("snappy", 0.5, 0, 1, "Level of the wires."),
      hertz("cutoff", 1500, 200, 8000, "Below this the wires are filtered out."),
    },
    sound = function(note)
      local low = skin(note.frequency, 0.4, 0.03) * strike(0.7 * note.decay)
      local high = skin(note.frequency * 11 / 6, 0.4, 0.03) * strike(0.45 * note.decay)
      local wires = noise(F.SVF(note.cutoff, 0.7, "highpass") >> F.SVF(9000), note.decay)
      return 0.6 * low + 0.4 * high + 1.8 * note.snappy * wires
    end,
  },

  drum {
    name = "Tom",
    doc = "A tom-tom: a skin whose pitch sags, and a little rumble.",
    example = "Tom(140)",
    frequency = 100,
    decay = 0.8,
    amp = 0.28,
    params = { number("punch", 0.5, 0, 2, "How far above its pitch it starts, in multiples of that.") },
    sound = function(note)
      local overtone = skin(note.frequency * 1.59, note.punch, 0.15) * strike(0.3 * note.decay)
      local stick = noise(F.SVF(note.frequency * 12), 0.15 * note.decay)
      return skin(note.frequency, note.punch, 0.15) * strike(note.decay) + 0.25 * overtone + 0.6 * stick
    end,
  },

  drum {
    name = "Conga",
    doc = "A conga: a tight skin, and the slap of a hand.",
    example = "Conga { 250, slap = 0.8 }",
    frequency = 190,
    decay = 0.45,
    amp = 0.3,
    params = { number("slap", 0.3, 0, 1, "Level of the hand's noise.") },
    sound = function(note)
      local overtone = F.Sine(note.frequency * 2.14) * strike(0.2 * note.decay)
      local hand = noise(F.SVF(2000, 1.5, "bandpass"), 0.03)
      return skin(note.frequency, 0.15, 0.04) * strike(note.decay) + 0.2 * overtone + 2 * note.slap * hand
    end,
  },

  drum {
    name = "Clave",
    doc = "Two sticks of hard wood.",
    example = "Clave(2000)",
    frequency = 2500,
    decay = 0.08,
    amp = 0.25,
    params = {},
    sound = function(note)
      local overtone = F.Sine(note.frequency * 2.76) * strike(0.2 * note.decay, 0.0002)
      return F.Sine(note.frequency) * strike(note.decay, 0.0002) + 0.2 * overtone
    end,
  },

  drum {
    name = "Hat",
    doc = "A hi-hat: six square waves, of which only the top is heard. A long decay opens it; the next note chokes it.",
    example = "Hat { decay = 0.6 }",
    frequency = 325,
    decay = 0.12,
    amp = 0.25,
    voices = 1,
    params = {
      hertz("tone", 9000, 2000, 16000, "The centre of the band that is heard."),
      number("q", 1.2, 0.5, 10, "How narrow that band is."),
      hertz("cutoff", 6500, 1000, 12000, "Below this it is filtered out."),
    },
    sound = function(note)
      local cymbals = metal(note.frequency, { 1, 1.4471, 1.617, 1.9265, 2.5028, 2.6637 }) + F.Noise(0.12)
      local top = cymbals >> F.SVF(note.tone, note.q, "bandpass") >> F.SVF(note.cutoff, 0.7, "highpass")
      return 4 * top * strike(note.decay, 0.001)
    end,
  },

  drum {
    name = "Cowbell",
    doc = "A cowbell: two square waves through a band-pass, with a clank and then a ring.",
    example = "Cowbell { decay = 0.3 }",
    frequency = 560,
    decay = 0.7,
    amp = 0.3,
    params = {
      hertz("tone", 1000, 400, 5000, "The centre of the band that is heard."),
      number("q", 2, 0.5, 10, "How narrow that band is."),
    },
    sound = function(note)
      local bell = metal(note.frequency, { 1, 845 / 560 }) >> F.SVF(note.tone, note.q, "bandpass")
      return bell * (0.6 * strike(note.decay) + 0.8 * strike(0.1 * note.decay))
    end,
  },
}
