-- The piece that the soaks play: triggers, notes, a streamed file and edits, without end. It is silent until /go.
Control "/go"
Control "/pedal"
Control("/mood", { min = 0, max = 1, default = 0 })

-- These last through a reload.
keys = keys or Synth { amp = 0.05, voices = 8 }
drum = drum or Kick { amp = 0.2 }
out = out or MidiOut()
drone = drone or Sine(110, 0.05)
local file = Sound "long.wav"

local function edits()
  every(7, function(count)
    live("layer", Saw(55 * (1 + count % 5), 0.03) >> Ladder(400 + 100 * (count % 9)) >> Delay(0.1))
    drone.frequency = count % 2 == 0 and 110 + Sine(1 + count % 3, 4) or 110
    play(file:cut(count % 40, count % 40 + 2):fade(0.1, 0.1) * 0.1)
  end)
end

local function pulse()
  every(beats(1), function()
    out:note(60, 1, 0.1)
  end)
end

on("/pedal", function()
  keys:note(math.random(48, 72), 0.7, 0.3)
end)

return Sequence {
  name = "piece",
  Interval { name = "ready", trigger = "/go" },
  Interval {
    name = "all",
    tempo = 133,
    effects = { Reverb { name = "hall", wet = 0.1 } },
    keys,
    drum,
    out,
    drone,
    Pattern(keys, "<c4 e4> [g4 a4] ~ b3"),
    Pattern(drum, "x ~ x x"),
    Loop { Interval { name = "tick", duration = beats(0.8) } },
    Loop {
      Sequence {
        Interval { name = "wait", trigger = "/pedal", min = 0.2, max = 5, Noise(0.01) },
        Choice {
          Interval { name = "storm", condition = "/mood > 0.5", duration = 1, Square(220, 0.03) * AD(0.1, 0.9) },
          Interval { name = "calm", file:cut(3, 4) * 0.1, Automation { "/hall/wet", { 0, 0.3 }, { 1, 0.1 } } },
        },
      },
    },
    edits,
    pulse,
  },
}
