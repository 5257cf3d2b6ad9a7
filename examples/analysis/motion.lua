-- A motion sensor drives a score: movement opens a filter, and a shake moves on to the next section.
--   fermata play motion.lua --osc 9000      (send /x, /y and /z, in g)
--   fermata render motion.lua --cues motion.cues -o motion.wav
local sensor = Control "/x" | Control "/y" | Control "/z"

-- Without gravity, how strongly it moves. With a rate, the channels are sampled as columns.
local effort = "biquad:Magnitude:mvavrg"
local function watch(graph, settings)
  settings.rate, settings["biquad.filtermode"], settings["biquad.frequency"] = 100, "highpass", 1
  return sensor >> Analysis(graph, settings)
end
local movement = watch(effort, {})
local shake = watch(effort .. ":gate", { ["gate.threshold"] = 0.6, ["gate.offthresh"] = 0.2 })

local filter = Ladder(200, 0.5)
filter.cutoff = movement.Magnitude
filter.Cutoff.min, filter.Cutoff.max = 200, 6000

return Sequence {
  effects = { Reverb { wet = 0.2 } },
  Interval { name = "calm", min = 1, max = 20, trigger = shake, release = 0.5, Saw(55, 0.25) >> filter },
  Interval { name = "bell", duration = 2, (Sine(880, 0.2) + Sine(1320, 0.1)) * AD(0.002, 2) },
}
