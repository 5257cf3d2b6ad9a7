local sound = require "spec.support.sound"

local RATE = 8000

--- The level of a piece between each two of `times`, in dB; and its events.
local function survey(name, times)
  local buffer, events, report = sound.perform("examples/algorithmic/" .. name, { rate = RATE, channels = 1 })
  assert.are.same({}, report.faults)
  assert.is_true(report.peak > 0.3 and report.peak < 0.9, report.peak)
  assert.is_near(91, report.seconds, 3)
  local samples, levels = sound.list(buffer), {}
  for index = 2, #times do
    levels[index - 1] = sound.db(sound.rms(samples, times[index - 1] * RATE, times[index] * RATE))
  end
  return levels, events, samples
end

describe("the algorithmic piece", function()
  it("lanterns swells, and ends on a just major chord", function()
    local levels, _, samples = survey("lanterns.lua", { 2, 5, 40, 60 })
    assert.is_true(levels[3] > levels[1] + 6 and levels[1] > -45)
    local third = 440 * 2 ^ (-7 / 12) * 5 / 4 * 2
    local just = sound.component(samples, third, 83 * RATE, 85 * RATE, RATE)
    assert.is_true(just > 3 * sound.component(samples, third * 1.008, 83 * RATE, 85 * RATE, RATE))
  end)

  it("lanterns is the same for one seed, and another for the next", function()
    local function opening(seed)
      return (sound.perform("examples/algorithmic/lanterns.lua", { rate = RATE, duration = 9, seed = seed }))
    end
    local first = opening(1)
    assert.are.equal(0, sound.difference(first, opening(1)))
    assert.is_true(sound.difference(first, opening(2)) > 0.05)
  end)

  it("clockwork breaks down between two loud sections", function()
    local levels, events = survey("clockwork.lua", { 24, 39, 41, 55, 78 })
    assert.is_true(levels[1] > levels[3] + 4 and levels[4] > levels[3] + 4 and levels[3] > -40)
    assert.are.equal(("%d stop unwinding"):format(math.floor(44 * 4 * 60 / 122 * RATE + 0.5)), events[#events])
  end)
end)
