local F = require "fermata"
local sound = require "spec.support.sound"

local Interval, wait = F.Interval, F.wait

describe("capitalised mappings", function()
  local function pitch(score)
    return sound.pitch(sound.samples(score, 24000), 14400)
  end

  it("copy a value once in lower case, and follow it on the target's curve when capitalised", function()
    local source, tone = F.Sine(1, 0.5), F.Sine()
    tone.frequency = source.amp
    assert.are.equal(0.5, tone.frequency)
    tone.frequency = source.Amp
    assert.near(math.sqrt(20 * 20000), pitch(tone), 0.01)
    tone.Frequency.min, tone.Frequency.max = 200, 800
    assert.near(400, pitch(tone), 0.01)
    assert.near(400, tone.frequency, 1e-9)
    assert.near(
      200 * 4 ^ 0.25,
      pitch(Interval {
        tone,
        function()
          source.amp = 0.25
        end,
      }),
      0.01
    )
    tone.Frequency:invert()
    assert.near(200 * 4 ^ 0.75, pitch(tone), 0.01)
    tone.Frequency:remove()
    source.amp = 1
    assert.near(200 * 4 ^ 0.75, pitch(tone), 0.01)
  end)

  it("are smoothed, clamped to the source's range, and ended by a number", function()
    local source, level = F.Sine(1, 0), F.Constant(0)
    level.value = source.Amp
    source.Amp.max = 0.5
    local samples = sound.samples(
      Interval {
        level,
        function()
          wait(0.01)
          source.amp = 2
          wait(0.09)
          level.value = 0.25
        end,
      },
      9600
    )
    assert.near(1 - math.exp(-1), samples[480 + 240], 1e-4)
    assert.near(1, samples[4800], 1e-6)
    assert.are.equal(0.25, samples[9600])
  end)

  it("have ranges that can be mapped", function()
    local wide, tone = F.Sine(1, 2 / 3), F.Sine(F.Sine(1, 1).Amp)
    tone.Frequency.max = wide.Amp
    assert.near(2000, pitch(tone), 0.1)
  end)

  it("follow the envelope of what a signal plays where it sounds", function()
    local drums, level = F.Sine(1000, 0.5), F.Constant(0)
    level.value = drums.Out
    local score = Interval { Interval { at = 0.2, duration = 0.3, gain = 0, drums }, level }
    local samples = sound.list((sound.at_any_block(score, { duration = 0.8 })))
    assert.are.equal(0, sound.peak(samples, 0, 9600))
    assert.near(1 / math.pi, samples[22000], 1e-3)
    assert.near(0, samples[38400], 1e-6)
  end)

  it("run a signal that sounds nowhere where it is read, as a trigger too", function()
    local mic = F.Input(1)
    local input = F.render(F.Silence(0.1) .. F.Constant(1, 0.1))
    local events = sound.events(Interval { name = "a", trigger = mic.Out:above(0.3), max = 1 }, { input = input })
    assert.near(4800 + 1440 + 64, tonumber(events[2]:match "%d+"), 1)
  end)

  it("hold their last value when a moving one is removed", function()
    local source, level = F.Sine(1, F.Line(0, 1, 0.2)), F.Constant(0)
    level.value = source.Amp
    local samples = sound.samples(
      Interval {
        level,
        function()
          wait(0.1)
          level.Value:remove()
        end,
      },
      9600
    )
    assert.near(0.5, samples[9600], 1e-3)
  end)
end)
