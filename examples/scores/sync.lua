-- A Sync is an instant that several intervals share. The drone and the pulse end together when /go is
-- pressed (the space bar, under `fermata play`), but not before 2 s and not after 6; then the bell rings.
Control "/go"

local join = Sync { trigger = "/go", quantize = beats(1) }

return Timeline {
  Interval { name = "drone", to = join, min = 2, fade_in = 0.5, Saw(110, 0.2) >> Ladder(600) },
  Interval { name = "pulse", to = join, at = 1, max = 5, (Sine(440, 0.2) * AD(0.005, 0.2)):every(beats(1)) },
  Interval { name = "bell", from = join, Sine(880, 0.3) * AD(0.005, 1.5, 5) },

  -- `timeout` tells why the Sync fired.
  Interval { name = "sigh", from = join, condition = "timeout", Sine(Line(330, 220, 1), 0.2) * AD(0.1, 1) },
}
