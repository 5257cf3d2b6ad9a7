local F = require "fermata"
local sound = require "spec.support.sound"

describe("scores/ensemble.lua", function()
  it("plays its four sections, each at a good level, with no fault", function()
    local buffer, events, report = sound.perform("scores/ensemble.lua", { on_problem = error })
    assert.are.same({}, report.faults)
    assert.is_true(report.peak < 1)
    local section = 16 * 60 / 104
    for index, name in ipairs { "opening", "groove", "tune", "ending" } do
      assert.are.equal(("%.0f start %s"):format(48000 * section * (index - 1), name), events[2 * index - 1])
      assert.is_true(select(2, F.render(buffer:cut(section * (index - 1), section * index))).peak > 0.15, name)
    end
    -- By the ending's second bar, little is left but the sampler.
    assert.is_true(select(2, F.render(buffer:cut(section * 3.35, section * 3.49))).peak > 0.05)
  end)
end)
