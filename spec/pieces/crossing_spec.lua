local sound = require "spec.support.sound"

local RATE = 16000

--- When each thing happened, in seconds.
local function perform(cues)
  local buffer, events, report = sound.perform("scores/crossing.lua", { cues = cues, rate = RATE })
  local times = {}
  for _, event in ipairs(events) do
    times[event:match " (.*)"] = tonumber(event:match "%d+") / RATE
  end
  assert.is_true(report.peak > 0.3 and report.peak < 1)
  return times, buffer
end

describe("scores/crossing.lua", function()
  it("takes the stones on the switch, with bells that come late and are hushed", function()
    local at = perform "scores/crossing.cues"
    assert.are.same({ 6.5, 6.5, 6.5 }, { at["start sweep"], at["start drums"], at["skip glass"] })
    assert.are.same({ 7.25, 13 }, { at["start bells"], at["stop bells"] })
    assert.are.same({ 18.5, 18.5, 22.5 }, { at["start outro"], at["start chord"], at["start answer"] })
  end)

  it("takes the water when it is left alone, and the hand opens the outro", function()
    local at, closed = perform { { 0, "/hand", 0 } }
    assert.are.same({ 12, 12, 12, 24 }, { at["start glass"], at["skip drums"], at["skip bells"], at["start outro"] })
    local _, open = perform { { 0, "/hand", 1 } }
    local function answer(buffer)
      return sound.component(sound.list(buffer), 988, 28 * RATE, 30 * RATE, RATE)
    end
    assert.is_true(answer(open) > 5 * answer(closed))
  end)
end)
