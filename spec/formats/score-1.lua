Control "/pedal"
Control("/mood", { min = 0, max = 1, default = 0 })
Control "/scene"

return Sequence {
  Interval { name = "intro", min = 0.1, max = 1, trigger = "/pedal", Sine(440, 0.1) },
  Choice {
    Interval { name = "storm", condition = "/mood > 0.5", duration = beats(1 / 2), Message("/scene", "night", 2) },
    Interval { name = "calm", duration = 1 },
  },
}
