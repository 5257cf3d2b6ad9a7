local F = require "fermata"
local shell = require "spec.support.shell"

describe("the lesson on effects", function()
  for path in shell.run("ls examples/effects/*.lua"):gmatch "[^\n]+" do
    it(path .. " sounds, ends, and stays below full scale", function()
      local _, report = F.render(path)
      assert.are.same({}, report.faults)
      assert.is_true(report.peak > 0.05 and report.peak < 1, report.peak)
    end)
  end
end)
