local tracks = {}
for i = 0, N - 1 do
  tracks[i + 1] = Interval {
    at = DUR * i / (4 * N),
    gain = AMP,
    effects = { Biquad(1000 + 100 * i), Delay(0.1 + 0.003 * i, 0.3, 0.3), Pan(2 * i / (N - 1) - 1) },
    Saw(55 + 6.13 * i) * (0.5 + Sine(0.1 + 0.01 * i, 0.5)),
  }
end
return Timeline(tracks)
