local F = require "fermata"
local sound = require "spec.support.sound"

describe("the live-coded set", function()
  it("plays as lines of the REPL, builds up, breaks down and stays below full scale", function()
    local file <close> = assert(io.open "examples/live/set.lua")
    local problems = {}
    local buffer, report = F.render(F.Silence() | 0, {
      cues = { { 0, "/fermata/eval", file:read "a" } },
      ["run-code"] = true,
      rate = 16000,
      duration = 76,
      on_problem = function(message)
        problems[#problems + 1] = message
      end,
    })
    assert.are.same({}, problems)
    assert.is_true(report.peak < 1)
    local function bass_in(bar)
      local from = bar * 240 / 112
      return sound.rms(sound.samples(buffer:cut(from, from + 2) >> F.Biquad(120), nil, { rate = 16000 }))
    end
    assert.is_true(bass_in(6) > 5 * bass_in(2))
    assert.is_true(bass_in(26) > 5 * bass_in(22))
  end)
end)
