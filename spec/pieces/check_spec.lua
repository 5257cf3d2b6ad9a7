local shell = require "spec.support.shell"

local PIECES = { "threshold", "low-road", "crossing", "pedal-board", "afterglow", "weather-house", "night-bus" }

describe("the pieces", function()
  for _, name in ipairs(PIECES) do
    it(name .. " has no warning", function()
      assert.matches("no warnings", (shell.run(("%s check scores/%s.lua"):format(shell.FERMATA, name))))
    end)
  end
end)
