-- Crossing: the intro waits for the foot switch, or gives up. A sweep always follows; what joins it
-- depends on the path that was chosen meanwhile. In the outro, a hand opens the filter.
--
--   fermata play scores/crossing.lua --cues scores/crossing.cues

local function sample(name)
  return Sound("/usr/share/sonic-pi/samples/" .. name .. ".flac")
end

Control "/switch"
Control "/hush"
Control("/path", { default = "water" }) -- or "stone"
Control("/hand", { min = 0, max = 1, default = 0.3 })

local function chord(level, ...)
  local mix = 0
  for index, pitch in ipairs { ... } do
    mix = mix + (Saw(pitch * 0.998, level) + Saw(pitch * 1.003, level) >> Pan(index % 2 - 0.5))
  end
  return mix
end

local function bell(pitch, seconds, position)
  return (Sine(4 * pitch, 0.14) + Sine(11 * pitch, 0.02)) * AD(0.003, seconds - 0.003, 4) >> Pan(position)
end

local E2, B2, Fs3, G3, D4 = 82.41, 123.47, 185, 196, 293.66
local eq = Biquad { name = "eq", mode = "peak", q = 4, gain = db(15) }
local shade = Ladder { name = "shade", resonance = 0.3 }

return Timeline {
  gain = 1.6,
  effects = { Reverb { room = 0.8, wet = 0.25, dry = 0.85 } },
  Interval {
    name = "intro",
    trigger = "/switch",
    min = 4,
    max = 12,
    fade_in = 1.5,
    release = 1,
    chord(0.1, E2, B2) >> Ladder(380 + Sine(0.2, 150), 0.3),
    sample("guit_harmonics"):every(4) * 0.8,
  },
  Interval {
    name = "sweep",
    after = "intro",
    duration = 12,
    fade_in = 0.5,
    release = 2,
    effects = { eq, Biquad(5000) },
    chord(0.022, E2, B2, Fs3, G3, D4),
    Automation { eq.Cutoff, { 0, 150 }, { 8, 3500, "exp" }, { 12, 400, "exp" } },
  },

  Interval {
    name = "drums",
    after = "intro",
    condition = "/path == 'stone'",
    sample "loop_tabla" * 1.1,
  },
  Interval {
    name = "bells",
    after = "intro",
    condition = "/path == 'stone'",
    at = 0.75,
    trigger = "/hush",
    max = 10,
    effects = { Delay(0.5, 0.45, 0.4) },
    (bell(B2, 0.75, -0.5) .. bell(G3, 0.5, 0.5) .. bell(Fs3, 0.75, 0)):loop(),
  },
  Interval {
    name = "glass",
    after = "intro",
    condition = "/path == 'water'",
    fade_in = 2,
    fade_out = 3,
    sample "ambi_glass_hum" * 0.35,
  },

  Timeline {
    name = "outro",
    after = "sweep",
    effects = { shade },
    Interval { name = "chord", sample "guit_em9" * 0.9 },
    Interval { name = "answer", at = 4, sample "guit_harmonics" * 1.2 },
    Mapping { from = "/hand", to = shade.Cutoff, curve = { { 0, 400 }, { 1, 9000, "exp" } } },
  },
}
