-- A piece in three parts that waits for its player, with a surface to play on.
--   fermata play examples/browser/stage.lua --web 8000
Control "/pedal"
local level = Slider { name = "level", value = 0.6, bounds = { 0, 0, 0.14, 0.62 } }
local pad = XY { value = { 0.45, 0.6 }, bounds = { 0.14, 0, 0.32, 0.62 } }
Button { name = "storm", label = "Storm next", bounds = { 0.8, 0, 0.2, 0.24 } }
local room = Knob { bounds = { 0.8, 0.24, 0.2, 0.38 } }

local keys = Instrument(function(note)
  return Triangle(note.frequency, 0.15) * ADSR(0.01, 0.3, 0.5, 0.6) * note.velocity
end)
Piano { label = "keys", target = keys, bounds = { 0, 0.62, 0.66, 0.38 } }

local drawbars = { 0.9, 0.6, 0.7, 0.3, 0.45, 0.2, 0.3, 0.1 }
local partials = MultiSlider { name = "partials", value = drawbars, bounds = { 0.66, 0.62, 0.34, 0.38 } }
local function organ(root)
  local sines = {}
  for index = 1, #drawbars do
    sines[index] = Sine(root * index, partials[index])
  end
  return Mix(sines) * 0.04
end
local function wind(amp)
  return Noise(amp) * (1 + Sine(0.4, 0.6)) >> Ladder(pad.X, pad.Y)
end

local piece = Sequence {
  gain = level,
  effects = { Reverb { room = room } },
  Interval { name = "dawn", min = 2, duration = 10, trigger = "/pedal", fade_in = 1, release = 2, organ(110) },
  Choice {
    Interval { name = "gale", condition = "/storm > 0", duration = 12, fade_out = 3, wind(0.8) },
    Interval { name = "calm", duration = 12, trigger = "/pedal", release = 2, organ(146.8) + wind(0.2) },
  },
  Interval { name = "dusk", duration = 9, fade_out = 6, organ(82.4) },
}
Display(piece, "spectrogram", { bounds = { 0.46, 0, 0.34, 0.62 } })
return piece
