local F = require "fermata"
local expression = require "fermata.grammar.expression"
local sound = require "spec.support.sound"

describe("expressions", function()
  local function holds(text)
    F.Control("/a/b", { default = 3 })
    F.Control("/zero", { default = 0 })
    F.Control("/word", { default = "go" })
    F.Control "/unset"
    return sound.events(F.Interval { name = "x", condition = text })[1] == "0 start x"
  end

  for text, expected in pairs {
    ["/a/b <= 3.14 and not (/zero or /word == 'stop')"] = true,
    ["1 + 2 * 3 == 7"] = true,
    ["10 - 4 - 3 == 3 and 12 / 3 / 2 == 2"] = true,
    ["-/a/b * -1e1 >= 30"] = true,
    ["/a/b / 2 > 1.5"] = false,
    ['/word == "go" and /word != 1 and /a/b ~= 4'] = true,
    ["not /a/b > 5"] = true,
    ["true or true and false"] = true,
    ["/unset < 1 or /unset >= 1 or /unset ~= 1 or /unset"] = false,
    ["0 / 0 ~= 1"] = false,
    ["timeout or pressed(/zero) or impulse(/zero) or rises(/a/b)"] = false,
  } do
    it(text, function()
      assert.are.equal(expected, holds(text))
    end)
  end

  it("tells an impulse from a press", function()
    local score = F.Interval { name = "x", trigger = "impulse(/zero) and pressed(/unset)" }
    assert.are.equal(
      "96 stop x",
      sound.events(score, { cues = { { 0.001, "/unset", "word" }, { 0.002, "/zero", 0 } } })[2]
    )
  end)

  it("points at a mistake", function()
    for text, column in pairs {
      ["/a > "] = 6,
      ["/a = 1"] = 4,
      ["(/a or /b"] = 10,
      ["/a && /b"] = 4,
      ["pedal"] = 1,
      ["/é == 'x"] = 9,
      ["/a /b"] = 4,
      [""] = 1,
    } do
      local words, problem = expression.parse(text)
      assert.is_nil(words)
      assert.are.equal(column, #problem:match "\n  ( *^)$", text)
    end
  end)

  it("takes brackets to its stated depth, and refuses more", function()
    assert.is_true(holds(("(1 + "):rep(1000) .. "1" .. (")"):rep(1000) .. " == 1001"))
    assert.matches("nested 1000 deep", select(2, expression.parse(("("):rep(1001) .. "1" .. (")"):rep(1001))))
  end)
end)
