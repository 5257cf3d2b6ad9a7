-- A sound spirals up a dome of nine speakers, and opens out at the top. Each speaker is a channel.
local dome = { 0, 72, 144, 216, 288, { 60, 45 }, { 180, 45 }, { 300, 45 }, { 0, 90 } }
local pulses = Noise(0.4) >> Biquad(1500, 2, "bandpass") >> Tremolo(9, 1)

return pulses:cut(0, 8):fade(0.1, 1)
  >> VBAP {
    speakers = dome,
    azimuth = Line(0, 3 * 360, 8),
    elevation = Line(0, 90, 6),
    spread = Line(0, 1, 8) ^ 4,
  }
