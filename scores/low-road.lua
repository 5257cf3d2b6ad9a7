-- Low Road: sixteen bars in E minor for guitar, a bass that knows one note, and drums. Each track is
-- a named interval with its own effects and automation, and so is each clip on it.
--
--   fermata play scores/low-road.lua --cues scores/low-road.cues
--   fermata render scores/low-road.lua -o low-road.wav --stems low-road/

local function sample(name)
  return Sound("/usr/share/sonic-pi/samples/" .. name .. ".flac")
end

local echo = Control("/echo", { min = 0, max = 0.7, default = 0.15 }) -- a fader, for whoever mixes
local room = Bus()

local fuzz, wah = Distortion { name = "fuzz", drive = 2 }, SVF { name = "wah", q = 2.5 }

local riff = sample("guit_e_fifths"):cut(0, beats(6)):fade(0, 0.05)
  .. sample("guit_e_slide"):cut(0, beats(2)):fade(0, 0.05)

local guitar = Sequence {
  name = "guitar",
  gain = 0.55,
  effects = { Delay { time = beats(3 / 4), feedback = 0.45, wet = echo, damping = 0.4 }, Pan(-0.2), Send(room, 0.5) },
  Interval { name = "chimes", duration = bars(4), release = 0.3, sample("guit_harmonics"):every(bars(2)) * 1.3 },
  Interval {
    name = "verse",
    duration = bars(4),
    release = 0.1,
    effects = { wah },
    sample "guit_em9",
    Automation { wah.Cutoff, { 0, 500 }, { bars(1), 3000, "exp" }, { bars(2), 700, "exp" }, { bars(4), 6000, "exp" } },
  },
  Interval {
    name = "chorus",
    duration = bars(6),
    release = 0.05,
    gain = 0.8,
    effects = { fuzz, Biquad(3800) },
    riff:loop(),
    Automation { fuzz.Drive, { 0, 3 }, { bars(6), 30, "exp" } },
  },
  Interval { name = "last", duration = bars(2), fade_out = bars(1), sample "guit_em9" },
}

local E1 = 41.2
local tone = Ladder { name = "tone", resonance = 0.45, drive = 1.5 }
local note = (Saw(E1, 0.6) + Sine(E1, 0.5)) * AD(0.004, beats(0.45), 2)

local bass = Interval {
  name = "bass",
  at = bars(2),
  gain = 0.5,
  effects = { tone, Compressor(db(-14), 3) },
  Loop { times = 12 * 8, period = beats(1 / 2), note },
  Automation { tone.Cutoff, { 0, 120 }, { bars(6), 500, "exp" }, { bars(11), 1800, "exp" }, { bars(12), 200, "exp" } },
}

-- The break lasts one bar at this tempo.
local beat, veil = sample("loop_breakbeat"):every(bars(1)), Biquad { name = "veil" }

local drums = Timeline {
  name = "drums",
  at = bars(4),
  effects = { Compressor(db(-12), 3), Send(room, 0.12) },
  Interval {
    name = "distant",
    duration = bars(4),
    effects = { veil },
    beat,
    Automation { veil.Cutoff, { 0, 300 }, { bars(4), 9000, "exp" } },
  },
  Interval {
    name = "full",
    after = "distant",
    duration = bars(6),
    beat,
    sample("drum_splash_soft"):every(bars(2)) * 0.4,
  },
  Interval { name = "crash", after = "full", sample "drum_splash_hard" * 0.4, sample "bd_haus" * 0.7 },
  Automation { "/drums/gain", { 0, 0.3 }, { bars(4), 0.55 } },
}

return Timeline {
  tempo = 126,
  guitar,
  bass,
  drums,
  Interval {
    name = "room",
    duration = bars(16),
    effects = { Reverb { room = 0.7, wet = 0.6, dry = 0 } },
    Return(room),
  },
}
