-- Afterglow, for a melody instrument and one pedal. All that the electronics play comes from the player.
--
--   fermata play scores/afterglow.lua --cues scores/afterglow.cues   (a recording plays the guitar)
--   fermata play scores/afterglow.lua -- live                        (you do, on input 1; space is the pedal)
--
-- shadow  Play single notes. An organ follows, an octave below.
-- glass   Three presses, each on a sound that you want to keep: it is frozen, and stays.
-- rain    The fourth press. Notes fall apart from the top down, and bells answer their pitch.
-- blaze   The fifth, if you are playing loudly: a wall of saws takes on your sound.
-- embers  The fifth, if softly: you come back an octave higher.
-- ash     The sixth, on a chord; then stop. It stays, and loses its partials, the weakest first.

local function stand_in()
  local function phrase(name, seconds, level)
    return Sound("/usr/share/sonic-pi/samples/" .. name .. ".flac"):cut(0, seconds):fade(0, 0.2):pick(1) * level
  end
  local first = phrase("guit_em9", 5, 0.7) .. phrase("guit_harmonics", 3.5, 1.2)
  return (first .. phrase("guit_e_fifths", 5, 0.6) .. phrase("guit_e_slide", 2.5, 0.6)):loop()
end

Control "/pedal"
local LOUD = db(-26) -- set it at the sound check: the mean level that parts blaze from embers

local microphone = Send(arg[1] == "live" and Input(1) or stand_in())
local player = Return(microphone)
local level = player >> Follow(0.3)

-- A section that the pedal ends. If the pedal fails, the piece still goes on.
local function section(fields)
  fields.trigger, fields.min, fields.max = "/pedal", 1, 40
  return Interval(fields)
end

-- What the player is playing as the interval starts, for as long as it lasts.
local function frozen()
  return player >> Freeze { Line(0, 1, 0.2):above(0.99), size = 4096 }
end

local function shadow()
  local sung = (player >> Analysis "pitch").Frequency:at_least(55) >> OnePole(12)
  local organ = (Triangle(sung / 2) | Triangle(sung * 0.502)) + Sine(sung * 0.75, 0.3)
  return section { name = "shadow", release = 2, organ * level }
end

local thaw, last = Sync { trigger = "/pedal" }, Sync()

local function pane(name, after, position)
  local sound = frozen() >> Tremolo(0.13 + position / 20, 0.6) >> Pan(position)
  return Interval { name = name, after = after, to = thaw, fade_in = 1.5, release = 4, gain = 0.6, sound }
end

local function rain()
  local bells = FM { ratio = 3.5, index = 1.2, decay = 2.5, amp = 0.09 }
  local heard = player >> Analysis "pitch"
  local attacks = player >> Analysis "onsets"
  local frequency = 330
  heard:to(function(frame)
    frequency = frame.Confidence > 0.5 and frame.Frequency or frequency
  end)
  attacks:to(function()
    for _, harmonic in ipairs(shuffle { 2, 3, 4, 6 }) do
      wait(0.12 + 0.3 * math.random())
      bells:note { frequency = frequency * harmonic, velocity = 2 / harmonic, pan = 2 * math.random() - 1 }
    end
  end)
  local drops = (player >> SpectralDelay(1.9, 0, 0.5)) | (player >> SpectralDelay(1.3, 0, 0.6))
  return Interval {
    name = "rain",
    after = "glass3",
    to = thaw,
    min = 2,
    max = 60,
    release = 3,
    heard,
    attacks,
    bells,
    drops * 0.4,
  }
end

local function blaze()
  local wall = 0
  for _, pitch in ipairs { "e1", "e2", "b2", "e3", "g3", "d4" } do
    wall = wall + Saw(hz(pitch) * (1 + Sine(0.1 + math.random() / 5, 0.003)))
  end
  local voiced = (wall | player) >> CrossSynthesis { size = 512 }
  return section {
    name = "blaze",
    condition = level:above(LOUD),
    release = 1,
    effects = { Distortion(4), Chorus() },
    gain = 0.4,
    voiced + (wall * 0.06 >> Ladder(120 + 30000 * level, 0.3)),
  }
end

local function embers()
  local echoes = Delay { 0.45, 0.6, wet = 0.6, dry = 0.3 }
  return section { name = "embers", release = 1, effects = { echoes, Chorus() }, player >> PitchShift(12) }
end

local function ash()
  local erode = Spectral {
    size = 2048,
    params = { floor = 0.001 },
    function(bin, p)
      local share = bin.magnitude / bin.magnitude:peak()
      local keep = (share / p.floor - 1):at_least(0):at_most(1)
      return bin.real * keep, bin.imag * keep
    end,
  }
  return Interval {
    name = "ash",
    from = last,
    duration = 14,
    fade_in = 0.5,
    fade_out = 5,
    frozen() >> erode >> Chorus(0.2),
    Automation { erode.Floor, { 0, 0.001 }, { 13, 0.7, "exp" } },
  }
end

return Timeline {
  effects = { Reverb { name = "hall", room = 0.85, wet = 0.25, dry = 0.9 }, Limiter(db(-1)) },
  Interval { name = "player", to = last, release = 3, gain = 0.7, microphone },
  shadow(),
  section { name = "glass1", after = "shadow" },
  section { name = "glass2", after = "glass1" },
  section { name = "glass3", after = "glass2" },
  pane("left", "shadow", -0.8),
  pane("right", "glass1", 0.8),
  pane("middle", "glass2", 0),
  rain(),
  Choice { from = thaw, to = last, blaze(), embers() },
  ash(),
}
