-- The same knocks in Reverb, and then in a room made of two channels of dying noise. A recorded room goes in
-- the same place: Convolver { "hall.wav", normalize = true }.
local knocks = ((Noise(0.8) >> OnePole(2000)) * AD(0.001, 0.04)):every(0.75, 3)
local room = render(((Noise() | Noise()) >> OnePole(4000)) * Line(1, 0, 2.5) ^ 5)

return Sequence {
  knocks >> Reverb { room = 0.8, wet = 0.5 },
  knocks >> Convolver { room, wet = 0.6, dry = 0.7, normalize = true },
}
