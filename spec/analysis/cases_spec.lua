local shell = require "spec.support.shell"

describe("the outputs of PiPo and waves-lfo #unsanitized", function()
  it("are matched in all 90 cases", function()
    local output, status = shell.run(("PATH='%s/bin':$PATH spec/analysis/check-analysis"):format(shell.BUILD))
    assert.are.equal("90 passed, 0 failed\n", output)
    assert.are.equal(0, status)
  end)
end)
