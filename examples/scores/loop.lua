-- A Loop starts its pass afresh each time. The first one counts its passes. In the second each pass
-- waits for /step, for a second at most, and another follows only if the performer did press.
Control "/step"

local function blip(frequency)
  return Sine(frequency, 0.3) * AD(0.005, 0.3, 4)
end

return Sequence {
  Loop { name = "count-in", times = 4, period = beats(1), blip(880) },
  Loop {
    name = "steps",
    again = "not timeout",
    Interval { trigger = "/step", min = 0.1, max = 1, blip(440) },
  },
  blip(220),
}
