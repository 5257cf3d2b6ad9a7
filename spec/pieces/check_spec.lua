local shell = require "spec.support.shell"

describe("the pieces", function()
  for _, name in ipairs { "threshold", "low-road", "crossing", "pedal-board" } do
    it(name .. " has no warning", function()
      assert.matches("no warnings", (shell.run(("%s check scores/%s.lua"):format(shell.FERMATA, name))))
    end)
  end
end)
