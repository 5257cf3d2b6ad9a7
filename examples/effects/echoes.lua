-- A time in beats keeps the echoes on the grid at any tempo. A time that glides bends them, like tape.
local blip = (Triangle(660, 0.4) * AD(0.002, 0.12)):every(bars(1), 2)

return Sequence {
  Interval { tempo = 140, blip >> Delay { beats(3 / 4), 0.6, damping = 0.4 } },
  Interval { tempo = 100, (blip >> Delay(beats(1 / 2), 0.5)) | (blip >> Delay(beats(3 / 4), 0.5)) },
  blip >> Delay(0.25 + Sine(0.3, 0.03), 0.7),
}
