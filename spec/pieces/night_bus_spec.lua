local F = require "fermata"
local sound = require "spec.support.sound"

local RATE, SCORE, BAR = 8000, "scores/night-bus.lua", 240 / 118

local function bass_in(buffer, bar)
  return sound.rms(sound.samples(buffer:cut(bar * BAR, (bar + 1) * BAR) >> F.Biquad(70), nil, { rate = RATE }))
end

describe("scores/night-bus.lua", function()
  it("rides through every stop, and drops the bass at the fifth", function()
    local buffer, events, report = sound.perform(SCORE, { arg = { "ride" }, rate = RATE })
    assert.matches(("%.0f stop stop7"):format(56 * BAR * RATE), table.concat(events, "\n"))
    assert.are.same({}, report.faults)
    assert.is_true(bass_in(buffer, 28) > 10 * bass_in(buffer, 4))
    assert.is_true(bass_in(buffer, 28) > 10 * bass_in(buffer, 36))
  end)

  it("takes each stop from a save, and keeps the beat", function()
    local file <close> = assert(io.open(SCORE))
    local source, cues, problems = file:read "a", {}, {}
    for stop = 2, 7 do
      cues[stop - 1] = { (2 * stop - 3.3) * BAR, "/fermata/reload", (source:gsub("STOP = 1", "STOP = " .. stop)) }
    end
    local buffer = sound.perform(SCORE, {
      cues = cues,
      ["run-code"] = true,
      rate = RATE,
      duration = 14 * BAR,
      on_problem = function(message)
        problems[#problems + 1] = not message:find "reloaded" and message or nil
      end,
    })
    assert.are.same({}, problems)
    assert.is_true(bass_in(buffer, 5) > 10 * bass_in(buffer, 13))
    local low = sound.samples(buffer >> F.Biquad(100), nil, { rate = RATE })
    for beat = 4, 7 do -- the drums came in with a save in the middle of bar 0
      local frame = math.floor(beat * BAR / 4 * RATE)
      assert.is_true(sound.rms(low, frame, frame + 400) > 5 * sound.rms(low, frame - 400, frame))
    end
  end)
end)
