local F = require "fermata"
local sound = require "spec.support.sound"

local RATE, SCORE = 16000, "scores/pedal-board.lua"

describe("scores/pedal-board.lua", function()
  it("follows both feet, and rings on after the last press", function()
    local buffer, events, report = sound.perform(SCORE, { cues = "scores/pedal-board.cues", rate = RATE })
    local trace = "\n" .. table.concat(events, "\n")
    for _, event in ipairs {
      { 2.4, "start chorus" },
      { 2.9, "start echo" },
      { 7.1, "start fuzz" },
      { 8.4, "start talk" },
      { 12, "stop fuzz" },
      { 15, "start cathedral" }, -- the beat after the press
      { 19.1, "start fuzz" },
      { 23.2, "stop dry" },
    } do
      assert.matches(("\n%.0f %s"):format(event[1] * RATE, event[2]), trace)
    end
    assert.is_true(report.peak > 0.3 and report.peak < 1)
    assert.is_true(sound.rms(sound.list(buffer), 24 * RATE, 25 * RATE) > 1e-3)
  end)

  it("passes a live guitar at once, and echoes it after the pedal has gone", function()
    local click = F.Buffer { frames = 2 * RATE, rate = RATE }
    click:set(1.5 * RATE + 1, 1, 0.5)
    local cues = { { 1, "/next" }, { 2, "/next" } }
    local heard = sound.samples(SCORE, 3 * RATE, { arg = { "live" }, input = click, cues = cues, rate = RATE })
    assert.are.equal(0, sound.peak(heard, 0, 1.5 * RATE))
    assert.near(0.5 * 0.55, heard[1.5 * RATE + 1], 1e-6)
    assert.is_true(sound.peak(heard, 2.35 * RATE // 1, 2.45 * RATE // 1) > 0.01, "the second echo, at 2.4 s")
  end)
end)
