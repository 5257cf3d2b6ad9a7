-- Pedal Board: one guitar, and effects that come and go with the clock and the foot. Each pedal is an
-- interval that listens to the guitar's bus; when it ends it stops listening, and its tail rings on.
--
--   fermata play scores/pedal-board.lua --cues scores/pedal-board.cues   (a recording plays the guitar)
--   fermata play scores/pedal-board.lua -- live                          (you do, on input 1)

local function sample(name)
  return Sound("/usr/share/sonic-pi/samples/" .. name .. ".flac")
end

local function stand_in()
  local function phrase(name, seconds, level)
    return sample(name):cut(0, seconds):fade(0, 0.08) * level
  end
  local phrases = phrase("guit_harmonics", 3, 1.2) .. phrase("guit_em9", 4.2, 0.7) .. phrase("guit_e_slide", 2.4, 0.6)
  return (phrases .. phrase("guit_e_fifths", 2.4, 0.6)):pick(1):loop()
end

Control "/next" -- the left switch
Control "/boost" -- the right one
local expression = Control("/expression", { min = 0, max = 1, default = 0.5 })

local guitar = Bus()
local strings = arg[1] == "live" and Input(1) or stand_in()

-- An interval that hears the guitar through its effects, and lets it in and out without a click.
local function pedal(fields)
  fields.fade_in, fields.release = fields.fade_in or "10ms", fields.release or "30ms"
  table.insert(fields, 1, Return(guitar))
  return Interval(fields)
end

local wah = SVF { name = "wah", q = 4, mode = "bandpass" }
local finish = Sync { trigger = "/next" }

return Timeline {
  tempo = 100,
  Interval { name = "dry", to = finish, release = 0.5, gain = 0.55, Send(strings, guitar) },

  -- By the clock
  pedal { name = "chorus", at = bars(1), duration = bars(3), fade_in = 1, effects = { Chorus { wet = 0.6, dry = 0 } } },

  -- By the left foot, one after the other
  Interval { name = "clean", trigger = "/next", min = 1, max = bars(4) },
  pedal {
    name = "echo",
    after = "clean",
    trigger = "/next",
    min = 1,
    max = bars(4),
    effects = { Delay { time = beats(3 / 4), feedback = 0.6, wet = 0.45, dry = 0, damping = 0.3 }, Pan(0.5) },
  },
  pedal {
    name = "talk",
    after = "echo",
    trigger = "/next",
    quantize = beats(1),
    min = 1,
    max = bars(4),
    gain = 0.6,
    effects = { Distortion(8), wah, Pan(-0.4) },
    Mapping { from = expression, to = wah.Cutoff, curve = { { 0, 350 }, { 1, 2400, "exp" } } },
  },
  pedal {
    name = "cathedral",
    after = "talk",
    to = finish,
    min = 1,
    max = bars(4),
    effects = { Reverb { room = 0.9, wet = 0.5, dry = 0 } },
  },

  -- By the right foot, whenever it likes: on, and off again
  Loop {
    name = "stomp",
    to = finish,
    Sequence {
      Interval { name = "off", trigger = "/boost" },
      pedal {
        name = "fuzz",
        trigger = "/boost",
        gain = 0.2,
        effects = { Distortion(40), Biquad(3000), Delay(0.11, 0.3) },
      },
    },
  },
}
