-- A bus carries sound from one interval to another, on the same frame. Two notes send to one echo, each
-- at its own level; then a Mixer does the same kind of routing within one interval.
local echoes = Bus()

local function pluck(frequency)
  return (Saw(frequency, 0.3) >> Ladder(1500)) * AD(0.003, 0.4, 4)
end

local hall = Reverb { wet = 0.5, dry = 0 }

return Timeline {
  Interval { name = "near", Send(pluck(220), echoes, 0.2) },
  Interval { name = "far", at = 1, Send(pluck(330), echoes, 0.9) },

  -- A Return is endless, so its interval says when to stop listening. The echoes ring on after that.
  Interval { name = "echo", duration = 2, effects = { Delay { time = 0.25, dry = 0 } }, Return(echoes) },

  Interval {
    after = "echo",
    Interval { name = "low", pluck(110) },
    Interval { name = "high", at = 0.5, pluck(440) },
    Mixer { { "low", "out" }, { "high", "out", 0.3 }, { "high", hall } },
  },
}
