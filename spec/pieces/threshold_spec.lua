local sound = require "spec.support.sound"

describe("scores/threshold.lua", function()
  it("storms until the bar line after the second press", function()
    local _, events, report = sound.perform("scores/threshold.lua", { cues = "scores/threshold.cues" })
    local ended = ("%.0f"):format(48000 * (7.5 + 4 * 240 / 126))
    assert.are.same({ "360000 stop intro", "360000 start storm", "360000 skip calm" }, { table.unpack(events, 2, 4) })
    assert.are.same({ ended .. " stop storm", ended .. " start coda" }, { table.unpack(events, 6, 7) })
    assert.is_true(report.peak > 0.3 and report.peak < 1)
  end)

  it("is calm if it is left alone", function()
    assert.are.equal("768000 start calm", sound.events("scores/threshold.lua", { from = 15.9, duration = 0.2 })[3])
  end)
end)
