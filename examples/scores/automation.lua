-- An Automation moves a parameter through points, every frame. A Mapping has one follow a control while
-- its interval runs, and a Message sets one at a stroke.
Control("/hand", { min = 0, max = 1, default = 0.5 })

local filter = Ladder { name = "vcf", resonance = 0.6 }

return Interval {
  duration = 6,
  fade_out = 0.5,
  Saw(55, 0.4) >> filter,
  Sequence {
    -- A target is a capitalised property, or an address. A curve belongs to the segment that ends there.
    Automation { filter.Cutoff, { 0, 150 }, { 2, 4000, "exp" }, { 3, 300, 0.5 } },
    Message("/vcf/resonance", 0.2),
    Interval {
      duration = 3,
      Mapping { from = "/hand", to = "/vcf/cutoff", curve = { { 0, 150 }, { 1, 4000, "exp" } } },
    },
  },
}
