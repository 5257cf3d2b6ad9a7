-- Grains part speed from pitch. A phrase is heard, then scanned at a quarter of its pace, then given a
-- halo an octave up as it plays, then cut up.
local function bell(frequency)
  return Sine(frequency + Sine(2 * frequency, frequency), 0.35) * AD(0.004, 0.246)
end
local phrase = render(bell(440) .. bell(523) .. bell(659) .. bell(587))

return Sequence {
  phrase,
  Granulator { phrase, size = 0.08, density = 80, position = Line(0, 1, 4), scatter = 0.02 }:cut(0, 4):fade(0, 0.1),
  phrase:loop(2) >> Granulator { speed = 2, time = 0.3, scatter = 0.25, wet = 0.6, dry = 1 },
  phrase:loop(4) >> Shuffler(beats(1 / 4), 0.4, beats(1 / 2)),
}
