local F = require "fermata"
local printable = require "fermata.io.printable"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

describe("text for a terminal", function()
  it("has controls, invisible characters and stray bytes escaped, and nothing else", function()
    assert.are.equal(
      [[a\x1B[2J\x07\x0D\x0A\u{9B}\u{202E}\u{200B}\xE9]],
      printable.text "a\27[2J\7\r\n\u{9B}\u{202E}\u{200B}\xE9"
    )
    assert.are.equal("é – “音” 🎹\n\t", printable.text("é – “音” 🎹\n\t", true))
  end)

  it("carries no control character of a name, from any command", function()
    local folder <close> = shell.folder {
      ["s.lua"] = [[local name = "a\27]0;x\7\r\u{9B}b"
        task(function() wait(0.2) error(name) end)
        return Interval { name = name, duration = 0.3, Sine() }]],
      ["e.lua"] = [[local name = "a\27[2J\u{9B}" return Interval { name = name, Interval { name = name } }]],
      ["c"] = "0.1 /a\27[2J 1",
    }
    for _, line in ipairs {
      "play s.lua --device null --trace -",
      "repl s.lua --device null --socket k < e.lua",
      "render s.lua -o o.wav",
      "render s.lua -o o.wav --cues c",
      "render e.lua -o o.wav",
      "check e.lua",
      "draw e.lua -o o.svg",
      "analyze slice:Rms 'a\27[2J.wav'",
    } do
      local output = folder:fermata(line)
      assert.is_nil(output:find "[\7\r\27]" or output:find "\u{9B}", line)
      assert.is_truthy(output:find "\\x1B" or output:find "\\27", line .. ": " .. output)
    end
  end)
end)

describe("a character that looks like another, or like nothing,", function()
  local function refuses(source, text)
    local folder <close> = shell.folder { ["s.lua"] = source }
    sound.refuses(function()
      F.render(folder:file "s.lua")
    end, text)
  end

  it("is named in a script, with its place and its cure", function()
    for source, text in pairs {
      ['local a = "\u{A0}é" -- \u{A0}\nlocal b = "\u{A0}", a\u{A0}'] = ":2: column 17 holds a no-break space (U+00A0)",
      ["return Sound(“a.wav”)"] = 's.lua:1: column 14 holds a curly quote (U+201C); type " in its place',
      ['return Sound("a.wav”)\n'] = "s.lua:1: unfinished string: column 20 holds a curly quote (U+201D)",
      ["return Sine(\n1\u{200B})"] = "s.lua:2: column 2 holds a zero-width space (U+200B); delete it",
      ["return Sine(−1)"] = "a minus sign (U+2212); type - in its place",
      ["local café = 1"] = "'é' (U+00E9), which only a string or a comment may hold",
      ['return Sound("é)\n'] = "s.lua:1: unfinished string near",
    } do
      refuses(source, text)
    end
  end)

  it("is named in an expression, and at the prompt", function()
    refuses(
      'Control "/a" return Interval { trigger = "/a == ‘go’" }',
      "a curly quote (U+2018); type ' in its place"
    )
    assert.matches(
      "repl:1: column 5 holds a no%-break space",
      select(2, require("fermata.live.evaluate").compile "play\u{A0}(x)")
    )
  end)
end)
