local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

describe("examples/scores", function()
  for path in shell.run("find examples/scores -name '*.lua' | sort"):gmatch "[^\n]+" do
    it(path .. " sounds, below full scale and without a fault", function()
      local _, _, report = sound.perform(path, { duration = 8 })
      assert.are.same({}, report.faults)
      assert.is_true(report.peak > 0.02 and report.peak < 1, tostring(report.peak))
    end)
  end
end)
