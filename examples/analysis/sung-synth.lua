-- A sung pitch plays a synth, and each new note strikes a bell. Use headphones.
--   fermata play sung-synth.lua
--   fermata render sung-synth.lua --input voice.wav --duration 30 -o synth.wav
local voice = Input(1)
local pitch = voice >> Analysis "pitch"

local saw = Saw()
saw.frequency = pitch.Frequency
local sung = pitch.Confidence:above(0.7) >> OnePole(30)
local synth = (saw >> Ladder(1400, 0.3)) * sung * (voice >> Follow(0.03)) * 4

local bell = Instrument(function(note)
  return Sine(note.frequency) * AD(0.001, 0.15) * note.velocity
end)
local notes = (voice >> Analysis "onsets"):to(function()
  bell:note(96, 0.1)
end)

return Interval { synth >> Limiter(), bell, notes }
