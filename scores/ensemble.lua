-- Ensemble: every ready-made instrument, and no sound file. Sixteen bars in A minor.
--
--   fermata play scores/ensemble.lua

local kick, snare, hat = Kick(), Snare(), Hat()
local tom, conga, clave, cowbell = Tom(), Conga(), Clave { amp = 0.12 }, Cowbell { amp = 0.15 }
local bass = Monosynth { cutoff = 260 + Sine(0.06, 100), decay = 0.5, release = 0.08, amp = 0.3 }
local harp = Pluck { amp = 0.2 }
local pad = Synth2 { cutoff = 500, sweep = 1200, attack = 0.9, sustain = 0.7, release = 1.2, amp = 0.07 }
local bells = FM { ratio = 3.5, index = 1.2, decay = 3, amp = 0.1, pan = 0.4 }
local lead = Synth { pulsewidth = 0.3 + Sine(0.4, 0.15), attack = 0.02, sustain = 0.5, amp = 0.09, pan = -0.2 }
local memory = Sampler { speed = -1, attack = 1, amp = 0.9 }
local strings = Send(harp)

local CHORDS = { { 57, 60, 64, 67 }, { 53, 57, 60, 64 }, { 55, 60, 64, 67 }, { 55, 59, 62, 67 } }
local ROOTS = { 45, 41, 48, 43 }
local TUNE = { { 76, 3 }, { 74, 1 }, { 72, 2 }, { 69, 2 }, { 67, 1.5 }, { 72, 1.5 }, { 76, 1 }, { 74, 4 } }

-- Each part is a function that plays four bars.

-- Sixteen steps a bar: a digit is a velocity in ninths, and a dot is a rest.
local function steps(rhythm, hit)
  return function()
    for bar = 1, 4 do
      for step, sign in rhythm:gmatch "()(.)" do
        if sign ~= "." then
          hit(tonumber(sign) / 9, bar, step)
        end
        wait(beats(1 / 4))
      end
    end
  end
end

local function drum(instrument, rhythm)
  return steps(rhythm, function(velocity)
    instrument:note { velocity = velocity }
  end)
end

local arpeggio = steps("9.67.68.7.67.5.6", function(velocity, bar, step)
  harp:note { CHORDS[bar][step % 4 + 1] + (step > 8 and 12 or 0), velocity, pan = (step % 4 - 1.5) / 2.5 }
end)

local chords = steps("9...............", function(velocity, bar)
  for voice, pitch in ipairs(CHORDS[bar]) do
    pad:note { pitch, velocity, beats(3.5), pan = (voice - 2.5) / 2 }
  end
end)

local chimes = steps("9.....6.....7...", function(velocity, bar, step)
  bells:note(CHORDS[bar][4 - step // 6] + 12, velocity)
end)

local bass_line = steps("9..7..8...9.6.7.", function(velocity, bar, step)
  bass:note(ROOTS[bar] + (step == 13 and 12 or 0), velocity, beats(0.45))
end)

local hats = steps("7.4.7.4.7.437.6.", function(velocity, _, step)
  hat:note { velocity = velocity, decay = step == 15 and 0.6 or 0.1 }
end)

local congas = steps("..6..47...6..5.7", function(velocity, _, step)
  conga:note(step % 2 == 0 and "e3" or "a3", velocity)
end)

local fill = steps("..........767899", function(velocity, bar, step)
  if bar == 4 then
    tom:note(52 - 2 * (step - 11), velocity)
  end
end)

local function melody()
  for _, tone in ipairs(TUNE) do
    lead:note(tone[1], 1, beats(tone[2] - 0.2))
    wait(beats(tone[2]))
  end
end

-- The sampler keeps the harp's first two bars, and gives them back reversed at the end.
local function remember()
  memory:record(Return(strings), bars(2))
end

local function ending()
  kick:note()
  bass:note { 45, decay = 3 }
  bells:note(81)
  memory:note()
  wait(bars(2))
  for _, pitch in ipairs { 45, 52, 57, 60, 64, 71 } do
    harp:note { pitch, decay = 4 }
    wait(0.04)
  end
  wait(bars(2))
end

local beat, backbeat = drum(kick, "9.....7...8....."), drum(snare, "....9.......9..3")
local clank = drum(cowbell, "7...5..6..5.7...")

return Interval {
  tempo = 104,
  duration = bars(16),
  effects = { Reverb { room = 0.6, wet = 0.12, dry = 0.9 } },
  kick + snare + bass + strings + pad + bells + lead + memory,
  (hat >> Pan(0.3)) + (tom >> Pan(-0.2)) + (conga >> Pan(-0.5)) + (clave >> Pan(0.6)) + (cowbell >> Pan(-0.6)),
  Sequence {
    Interval { name = "opening", arpeggio, chimes, remember, drum(clave, "8..7..8...7.8..."), fill },
    Interval { name = "groove", arpeggio, chords, bass_line, beat, backbeat, hats, congas },
    Interval { name = "tune", melody, chords, bass_line, beat, backbeat, hats, fill, clank },
    Interval { name = "ending", ending },
  },
}
