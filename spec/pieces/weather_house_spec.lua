local sound = require "spec.support.sound"

local RATE, SCORE = 8000, "scores/weather-house.lua"

describe("scores/weather-house.lua", function()
  it("ignores a spike and a gap in the clouds, greets each party once, and follows the wind", function()
    local buffer, events, report =
      sound.perform(SCORE, { cues = "scores/weather-house.cues", rate = RATE, duration = 150 })
    local starts = { day = {}, night = {}, visitor = {} }
    for frame, name in table.concat(events, "\n"):gmatch "(%d+) start (%a+)" do
      table.insert(starts[name] or {}, frame // RATE)
    end
    assert.are.same({ day = { 0, 147 }, night = { 82 }, visitor = { 12, 38, 108, 128 } }, starts)
    assert.are.same({}, report.faults)
    local function treble(from)
      return sound.rms(
        sound.samples(
          buffer:cut(from, from + 6) >> require("fermata").Biquad(700, 0.7, "highpass"),
          nil,
          { rate = RATE }
        )
      )
    end
    assert.is_true(treble(64) > 3 * treble(118), "the gale against the still night")
  end)
end)
