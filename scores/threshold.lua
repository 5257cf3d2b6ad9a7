-- Threshold: a drone waits for the pedal, and the mood decides what lies behind the door.
--
--   fermata play scores/threshold.lua                                (space is the pedal)
--   fermata play scores/threshold.lua --cues scores/threshold.cues   (one performance of it)

local function sample(name)
  return Sound("/usr/share/sonic-pi/samples/" .. name .. ".flac")
end

Control "/pedal"
Control("/mood", { min = 0, max = 1, default = 0 })

-- Five detuned saws on a pitch, each with a filter that breathes at its own pace.
local function choir(pitch, level, brightness)
  local mix = 0
  for i = 1, 5 do
    local voice = Saw(pitch * (1 + 0.003 * (i - 3)), level) >> Ladder(brightness + Sine(0.07 * i, brightness / 2), 0.4)
    mix = mix + (voice >> Pan((i - 3) / 2.5))
  end
  return mix
end

local E2 = 82.41

local intro = Interval {
  name = "intro",
  trigger = "/pedal",
  min = 4,
  max = 16,
  fade_in = 2,
  release = 1.5,
  choir(E2, 0.16, 420),
  (sample "guit_harmonics" * 0.8):every(4),
}

-- The break lasts a bar at 126 bpm. The storm ends on the first bar line after the pedal.
local storm = Interval {
  name = "storm",
  condition = "/mood > 0.5",
  tempo = 126,
  trigger = "/pedal",
  quantize = bars(1),
  min = bars(2),
  max = bars(8),
  (sample "loop_breakbeat" * 0.45):every(bars(1)),
  (Saw(E2 / 2, 0.5) >> Ladder(700 + Sine(0.26, 500), 0.6, 1.5))
    :cut(0, beats(0.4))
    :fade("3ms", "60ms")
    :every(beats(1 / 2)),
  choir(2 * E2, 0.07, 1100),
}

local calm = Timeline {
  name = "calm",
  Interval { name = "chord", sample "guit_em9" * 0.6 },
  Interval { at = 3, duration = 7, fade_in = 3, fade_out = 3, choir(3 * E2, 0.06, 900) },
}

return Sequence {
  effects = { Reverb { name = "hall", room = 0.8, wet = 0.25, dry = 0.9 } },
  intro,
  Choice { storm, calm },
  Interval { name = "coda", sample "guit_e_fifths" * 0.6, sample "bd_boom" * 0.4 },
}
