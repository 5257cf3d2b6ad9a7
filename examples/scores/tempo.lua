-- Tempo changes beats and bars; speed changes everything on an interval's clock. Here the tempo doubles
-- over eight beats, a waltz keeps a tempo and a meter of its own, and a wave bends the last clock.
local function tick(frequency)
  return Sine(frequency, 0.3) * AD(0.002, 0.08)
end

return Sequence {
  Interval {
    name = "rush",
    duration = beats(8),
    tick(660):every(beats(1 / 2)),
    Automation { "/rush/tempo", { 0, 90 }, { beats(8), 180 } },
  },
  Interval {
    name = "waltz",
    tempo = 160,
    meter = { 3, 4 },
    duration = bars(2),
    tick(330):every(bars(1)),
    tick(990):every(beats(1)),
  },
  Interval { name = "rubato", speed = 1 + Sine(0.5, 0.4), duration = 2, tick(660):every(0.125) },
}
