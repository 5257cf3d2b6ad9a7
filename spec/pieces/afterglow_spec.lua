local F = require "fermata"
local sound = require "spec.support.sound"

local RATE, SCORE = 8000, "scores/afterglow.lua"

local function presses(...)
  local cues = {}
  for index, time in ipairs { ... } do
    cues[index] = { time, "/pedal", 1 }
  end
  return cues
end

local function live(player, cues, duration)
  local input = F.render(player, { rate = RATE })
  local buffer, events, report =
    sound.perform(SCORE, { arg = { "live" }, input = input, cues = cues, rate = RATE, duration = duration })
  assert.are.same({}, report.faults)
  return sound.list(buffer), table.concat(events, "\n")
end

local function level(samples, frequency, from)
  return (sound.component(samples, frequency, from * RATE, (from + 1) * RATE, RATE))
end

describe("scores/afterglow.lua", function()
  it("blazes in its own performance, and ends in ash", function()
    local _, events, report = sound.perform(SCORE, { cues = "scores/afterglow.cues", rate = RATE })
    assert.matches("388000 start blaze.*516800 start ash.*628800 stop ash", table.concat(events, "\n"))
    assert.are.same({}, report.faults)
    assert.is_true(report.peak > 0.3 and report.peak < 0.9)
  end)

  it("shadows a live note an octave below, and keeps it after the player has stopped", function()
    local samples = live(F.Sine(440, 0.3):cut(0, 4), presses(3), 12)
    assert.is_true(level(samples, 220, 1) > 0.02)
    assert.is_true(level(samples, 440, 11) > 0.02)
    assert.is_true(level(samples, 220, 11) < 0.001)
  end)

  it("gives a soft player embers, and then takes the weaker partial first", function()
    local chord = (F.Sine(300, 0.03) + F.Sine(1100, 0.001)):cut(0, 9)
    local samples, trace = live(chord, presses(1, 2, 3, 4, 6, 8))
    assert.matches("48000 start embers", trace)
    assert.is_true(level(samples, 1100, 12) > level(samples, 300, 12) / 300)
    assert.is_true(level(samples, 1100, 19) < level(samples, 300, 19) / 1000)
  end)
end)
