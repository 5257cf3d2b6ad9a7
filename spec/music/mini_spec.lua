local F = require "fermata"
local json = require "dkjson"
local sound = require "spec.support.sound"

local function fraction(text)
  local top, bottom = text:match "^(%d+)/?(%d*)$"
  return tonumber(top) / (tonumber(bottom) or 1)
end

local function values(text, from, to, seed)
  local list = {}
  for index, event in ipairs(F.mini(text, seed):events(from, to)) do
    list[index] = event.value
  end
  return table.concat(list, " ")
end

describe("mini-notation", function()
  local file <close> = assert(io.open "spec/music/mini-notation.json")
  for _, case in ipairs(json.decode(file:read "a")) do
    it("reads " .. case.pattern, function()
      local expected, pattern = {}, F.mini(case.pattern)
      for index, event in ipairs(case.events) do
        expected[index] = { start = fraction(event[1]), stop = fraction(event[2]), value = event[3] }
      end
      assert.are.same(expected, pattern:events(0, case.cycles))
      local pieces = pattern:events(0, 1.3)
      local rest = pattern:events(1.3, case.cycles)
      assert.are.same(expected, table.move(rest, 1, #rest, #pieces + 1, pieces))
    end)
  end

  it("has ranges, rests as dashes, inverted rhythms and several lines", function()
    assert.are.equal("3 2 1 x", values "3 .. 1 x")
    assert.are.same(F.mini("a ~ b"):events(), F.mini("\n a -\n b "):events())
    assert.are.equal(5, #F.mini("a(-3,8)"):events())
    assert.are.equal("a a b", values "[a b](3,8)")
    assert.are.equal("b a", values("<a b>", -1, 1))
    assert.are.equal("a a b b", values("<a b>!2", 0, 2))
    assert.are.equal("", values "a*0" .. values "")
  end)

  it("drops and chooses by the seed, whatever the span asked for", function()
    assert.is_near(2000, #F.mini("a*8?"):events(0, 500), 120)
    assert.is_near(3600, #F.mini("a*8?0.1"):events(0, 500), 80)
    assert.is_near(300, select(2, values("a|b|c", 0, 900):gsub("b", "")), 50)
    local text = "[a|b|c]*4 d? e?"
    assert.are.equal(values(text, 0, 9), values(text, 0, 4) .. " " .. values(text, 4, 9))
    assert.are_not.equal(values(text, 0, 9, 1), values(text, 0, 9, 2))
    assert.is_truthy(values("d? e? x", 0, 30):find "d x")
  end)

  it("is exact far from the start", function()
    assert.are.equal("b c a b", values("{a b c}%4", 1e9 - 3, 1e9 - 2))
    assert.are.equal(7, #F.mini("a*7"):events(123456789, 123456790))
  end)

  it("points at a mistake", function()
    for text, caret in pairs {
      ["a [b c"] = "      ^",
      ["a b]"] = "   ^",
      ["a*x"] = "  ^",
      ["é(3 8)"] = "    ^",
      ["a(3,0)"] = "    ^",
      ["a@0"] = " ^",
      ["a?2"] = " ^",
      ["_ a"] = "^",
      ["a, "] = "   ^",
      ["<>"] = " ^",
    } do
      local message = sound.refuses(function()
        F.mini(text)
      end, "mini_spec.lua:")
      assert.are.equal(("\n  %s\n  %s"):format(text, caret), message:match "\n.*")
    end
  end)

  it("limits its size", function()
    for text, problem in pairs {
      ["[[a*1000]*1000]*1000"] = "too many steps",
      ["[~ ~]*1000000"] = "too many steps",
      ["a!99999"] = "from 1 to 4096",
      ["a" .. ("*1"):rep(50)] = "16 operators",
      ["a*1.000000007*1.000000009*1.000000021"] = "too finely",
      [("["):rep(1001)] = "nested 1000 deep",
      [("a "):rep(500001)] = "1000000 characters",
    } do
      sound.refuses(function()
        F.mini(text)
      end, problem)
    end
    assert.are.equal("a", values(("[<"):rep(500) .. "a" .. (">]"):rep(500)))
  end)

  it("gives events or a worded error for any text", function()
    math.randomseed(5)
    local parts, read = { "a", "2", "3", "0", " ", " ", "..", "1.5" }, 0
    for sign in ("[]<>{}(),|.*/!@_?:%~"):gmatch "." do
      parts[#parts + 1] = sign
    end
    for _ = 1, 3000 do
      local text = "a"
      for _ = 1, math.random(6) do
        text = text .. parts[math.random(#parts)]
      end
      local passed, problem = pcall(values, text, 0, 2)
      read = read + (passed and 1 or 0)
      assert(passed or problem:find "mini: ", problem)
    end
    assert.is_true(read > 300)
  end)
end)
