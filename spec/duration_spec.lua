local F = require "fermata"
local sound = require "spec.support.sound"

describe("durations", function()
  for text, frames in pairs {
    ["250ms"] = 12000,
    ["1.5s"] = 72000,
    ["0:01.5"] = 72000,
    ["3 beats"] = 72000,
    ["1/8 beat"] = 3000,
    ["2 Bars"] = 192000,
    ["480smp"] = 480,
    ["1 bar + 10ms"] = 96480,
    [" .5 "] = 24000,
  } do
    it("reads " .. text, function()
      assert.are.equal(frames, #F.render(F.Silence(text)))
    end)
  end

  it("reads minutes and hours", function()
    assert.are.same(
      { 90, 3723, 120 },
      { F.Silence("1:30").length, F.Silence("1:02:03").length, F.Silence("2 min").length }
    )
  end)

  it("add and scale", function()
    assert.are.equal(
      24000 + 4800 + 10,
      #F.render(F.Silence(F.beats(3) / 3 + 2 * F.duration "50ms" + F.samples(20) - "10smp"))
    )
    assert.are.equal("1 beats + 0.5s", tostring(F.beats(1) + 0.5))
  end)

  it("refuse what is no time", function()
    for _, value in ipairs { "soon", "3 beets", -1, 0 / 0, "1/0", {}, true } do
      sound.refuses(function()
        F.Interval { duration = value }
      end, "duration_spec.lua:", "Interval: duration must be")
    end
  end)
end)
