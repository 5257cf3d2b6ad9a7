-- Weather House: an installation that runs until it is stopped. Light decides the harmony, wind plays
-- the chimes, and each visitor gets a tune.
--
--   fermata play scores/weather-house.lua --osc 9000 --listen 0.0.0.0
--   fermata render scores/weather-house.lua --cues scores/weather-house.cues --duration 3:00 -o day.flac
--
-- Sensors send /light (0 to 1), /wind (metres a second) and /door (a press for each visitor). If one
-- falls silent, its last value holds.

local light = Control("/light", { min = 0, max = 1, default = 0.5 })
local wind = Control("/wind", { min = 0, max = 20, default = 2 })
Control "/door"

-- Cheap sensors spike. A median over two seconds takes that out, and a mean smooths the steps.
local weather = (light | wind)
  >> Analysis("median:mvavrg", {
    rate = 5,
    labels = { "light", "wind" },
    ["median.size"] = 9,
    ["mvavrg.size"] = 10,
  })
local brightness, breeze = weather.Light >> OnePole(1), weather.Wind >> OnePole(1)

local DAY, NIGHT = scale("d5", "major_pentatonic", 2), scale("b3", "hirajoshi", 2)
local notes = DAY

local chimes = Instrument(function(note)
  local f = note.frequency
  local tube = Sine(f) * AD(0.002, 7, 5) + Sine(2.76 * f, 0.3) * AD(0.001, 1.5, 5)
  return (tube * note.velocity * 0.25) >> Pan(note.pan)
end, { voices = 12 })
local harp = Pluck { decay = 4, tone = 0.4, amp = 0.6, voices = 8 }

local function drone(pitches)
  local mix = 0
  for index, pitch in ipairs(pitches) do
    local swell = 0.6 + Sine(0.011 * (index + 2), 0.4)
    mix = mix + ((Saw(hz(pitch), 0.05) * swell) >> Pan(index % 2 - 0.5))
  end
  return mix >> Ladder(220 + 1400 * brightness, 0.2)
end

-- The two thresholds differ, so that a cloud at dusk does not flip it to and fro.
local function watch(name, ends, pitches, mode)
  return Interval {
    name = name,
    trigger = ends,
    min = 20,
    fade_in = 8,
    release = 8,
    drone(pitches),
    function()
      notes = mode
    end,
  }
end

local sky = Loop {
  name = "sky",
  Sequence {
    watch("day", brightness:below(0.25), { "d2", "a2", "f#3", "e4" }, DAY),
    watch("night", brightness:above(0.35), { "b1", "f#2", "d3", "c#4" }, NIGHT),
  },
}

local air = Interval {
  name = "air",
  (Noise() | Noise()) * (breeze / 150) >> SVF(250 + 50 * breeze, 3, "bandpass"),
  chimes,
  function()
    local tube = walk { min = 1, max = 8, step = 3 }
    while true do
      local speed, index = wind.value, tube()
      chimes:note { notes[index], velocity = 0.3 + math.random() * math.min(speed / 12, 0.7), pan = index / 4.5 - 1 }
      wait(0.1 - math.log(1 - math.random()) * 6 / (0.5 + speed))
    end
  end,
}

-- A crowd gets one tune at a time: presses during a tune are not counted.
local door = Loop {
  name = "door",
  Sequence {
    Interval { name = "empty", trigger = "/door" },
    Interval {
      name = "visitor",
      function()
        local step = walk(notes, { step = 2 })
        for _ = 1, math.random(6, 10) do
          harp:note(step() - 12, 0.5 + math.random() / 2, 4)
          wait(pick({ 0.3, 0.6, 0.9 }, { 4, 2, 1 }))
        end
      end,
    },
  },
}

return Interval {
  effects = { Reverb { room = 0.9, wet = 0.3 }, Limiter(db(-3)) },
  sky,
  air,
  door,
  harp,
}
