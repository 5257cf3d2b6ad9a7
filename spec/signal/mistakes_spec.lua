local shell = require "spec.support.shell"

describe("a newcomer's mistake", function()
  for _, case in ipairs {
    { "return Sine() >> Reverb", "s.lua:1: the right side of >> is Reverb itself; call it, as in Reverb()" },
    { "return Interval { Sine(), effects = { Reverb } }", "is Reverb itself" },
    { "return Interval { Sine }", "s.lua:1: Interval: item 1 is Sine itself" },
    { "return Sine", "s.lua: what the script returns is Sine itself" },
    { 'return Pattern(Pluck, "c4")', "s.lua:1: Pattern: the target is Pluck itself" },
    { 'return Pattern({ k = Kick }, "k")', 'what plays "k" is Kick itself' },
    { 'return Sine "a4"', 'hz "a4" is that note\'s frequency' },
    { 'return Interval { condition = Control "/x" > 0.5 }', "s.lua:1: Lua's < and > cannot compare a signal" },
    { "return Sine(), Saw()", "s.lua: the script returns several signals" },
    { 'return Sine((Input(1) >> Analysis "pitch").frequency)', "'frequency'; did you mean 'Frequency'?" },
  } do
    it("is explained: " .. case[1], function()
      local folder <close> = shell.folder { ["s.lua"] = case[1] }
      local output, status = folder:fermata "check s.lua"
      assert.matches(case[2], output, 1, true)
      assert.are.equal(1, status)
    end)
  end

  it("is explained: a script with no command", function()
    assert.matches("Try `fermata play s.lua`.", shell.run(shell.FERMATA .. " s.lua"), 1, true)
  end)
end)
