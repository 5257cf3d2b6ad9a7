-- Night Bus: a dub set, played by editing this file while it sounds.
--
--   fermata play scores/night-bus.lua --watch   (change STOP or anything else, and save)
--   fermata play scores/night-bus.lua -- ride   (every stop in turn, eight bars each)
--
-- What a save leaves alone plays on: the beat keeps its place, and the echoes keep ringing.

local STOP = 1

-- A stop is a pattern for each part that plays, and where the chords' filter and echo stand.
local ROUTE = {
  { chords = "~ x ~ ~", cutoff = 500, feedback = 0.7 },
  { chords = "~ x ~ [~ x:0.5]", drums = "k*4", cutoff = 700, feedback = 0.6 },
  { chords = "x(3,8,2)", drums = "k*4, [~ h]*4", bass = "<[g1 ~ ~ g1] [~ g1 bb1 ~]>*2", cutoff = 900, feedback = 0.5 },
  {
    chords = "x(5,16,2)",
    drums = "k*4, [h:0.3 h:0.3 h h:0.4]*4, ~ s ~ s, c(5,16,3)?0.3",
    bass = "<[g1 ~ ~ g1] [~ g1 bb1 ~] [g1 ~ ~ g1] [~ d2 f1 ~]>*2",
    tune = "<[5 ~ 4 ~ ~ 3 ~ ~] [~ 1 ~ ~] [5 ~ 6 ~ ~ 4 ~ ~] [~ 3 ~ ~]>",
    cutoff = 1600,
    feedback = 0.5,
  },
  { chords = "<x ~>", drums = "c(3,8)", tune = "<[8 ~ 6 5] ~ [4 ~ 3 1] ~>", cutoff = 2400, feedback = 0.85 },
  { chords = "x(3,8,2)", drums = "k*4, [~ h]*4, ~ s ~ s", bass = "g1(5,16)", cutoff = 1100, feedback = 0.6 },
  { chords = "<x ~ ~ ~>", cutoff = 400, feedback = 0.75 },
}

local kit = {
  k = Kick { name = "kick", frequency = 48, decay = 0.4, tone = 700 },
  h = Hat { name = "hat", amp = 0.12, decay = 0.07 },
  s = Snare { name = "snare", amp = 0.14, decay = 0.18 },
  c = Conga { name = "conga", amp = 0.14, frequency = 294 },
}
local sub = Synth { name = "sub", waveform = "triangle", sustain = 0.8, release = 0.06, amp = 0.35 }
local melodica = Synth2 { name = "melodica", waveform = "pulse", attack = 0.03, sustain = 0.6, sweep = 900, amp = 0.3 }

-- One note is a whole minor seventh chord.
local stab = Instrument(function(note)
  local saws = 0
  for index, pitch in ipairs(chord("g3", "m7")) do
    saws = saws + (Saw(hz(pitch), 0.2) >> Pan(index % 2 - 0.5))
  end
  return saws * AD(0.003, 0.3, 4) * note.velocity
end, { name = "stab" })

local first = ROUTE[arg[1] == "ride" and 1 or STOP]
local filter = SVF { name = "filter", cutoff = first.cutoff, q = 2 }
local echo = Delay { name = "echo", time = beats(3 / 4), feedback = first.feedback, damping = 0.4, wet = 0.7 }

local function parts(stop, fields)
  local players = { chords = stab, drums = kit, bass = sub, tune = melodica }
  for part, target in pairs(players) do
    if stop[part] then
      local name = (fields.name and fields.name .. "-" or "") .. part
      table.insert(
        fields,
        Pattern(target, stop[part], { name = name, scale = part == "tune" and scale("g4", "minor_pentatonic") or nil })
      )
    end
  end
  return Interval(fields)
end

local function ride()
  local stops = {}
  for index, stop in ipairs(ROUTE) do
    stops[index] = parts(stop, {
      name = "stop" .. index,
      duration = bars(8),
      Message(filter.Cutoff, stop.cutoff),
      Message(echo.Feedback, stop.feedback),
    })
  end
  return Sequence(stops)
end

return Interval {
  name = "bus",
  tempo = 118,
  duration = arg[1] == "ride" and bars(8 * #ROUTE) or nil,
  effects = { Limiter(db(-1)) },
  Interval { name = "floor", kit.k + kit.h + sub },
  Interval {
    name = "desk",
    effects = { echo, Flanger(0.07), Reverb { room = 0.85 } },
    stab >> filter,
    melodica,
    kit.s,
    kit.c,
  },
  arg[1] == "ride" and ride() or parts(first, {}),
}
