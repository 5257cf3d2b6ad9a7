local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local function drawn(count, draw)
  local list = {}
  for index = 1, count do
    list[index] = draw()
  end
  return list
end

local function share(text, part)
  return select(2, text:gsub(part, "")) / #text
end

describe("chance", function()
  before_each(function()
    math.randomseed(1)
  end)

  it("picks in proportion to the weights", function()
    local picks = table.concat(drawn(8000, function()
      return F.pick({ "a", "b", "c" }, { 1, 0, 3 })
    end))
    assert.is_near(0.75, share(picks, "c"), 0.02)
    assert.are.equal(0, share(picks, "b"))
    sound.refuses(function()
      F.pick({ 1, 2 }, { 1 })
    end, "2 items and 1 weights")
  end)

  it("shuffles into every order equally", function()
    local orders = table.concat(drawn(6000, function()
      return table.concat(F.shuffle { "a", "b", "c" }) .. " "
    end))
    for _, order in ipairs { "abc", "acb", "bac", "bca", "cab", "cba" } do
      assert.is_near(1 / 6, 4 * share(orders, order), 0.02)
    end
  end)

  it("walks in steps, within bounds, and reaches both", function()
    for _, case in ipairs {
      { F.walk { min = 60, max = 67, step = 2 }, 60, 67, 2 },
      { F.walk { min = -1, max = 1, step = 0.25 }, -1, 1, 0.25 },
      { F.walk({ 10, 20, 30, 40 }, { start = 1 }), 10, 40, 10 },
    } do
      local points = drawn(3000, case[1])
      for index = 2, #points do
        assert.is_true(math.abs(points[index] - points[index - 1]) <= case[4])
      end
      table.sort(points)
      assert.is_true(points[1] >= case[2] and points[1] < case[2] + 0.05)
      assert.is_true(points[3000] <= case[3] and points[3000] > case[3] - 0.05)
    end
  end)

  it("follows a chain's rules to its stationary distribution", function()
    local text = table.concat(drawn(9000, F.markov({ a = { a = 1, b = 1 }, b = { a = 1 } }, { start = "b" })))
    assert.are.equal("ba", text:sub(1, 2))
    assert.is_nil(text:find "bb")
    assert.is_near(2 / 3, share(text, "a"), 0.02)
    sound.refuses(function()
      F.markov { a = { z = 1 } }
    end, '"z" has no rule')
  end)

  it("learns a chain of any order from an example", function()
    local example = { "a", "b", "c", "d", "b", "e" }
    assert.is_truthy(table.concat(drawn(200, F.markov(example))):find "abe")
    assert.are.equal(("abcdbe"):rep(20), table.concat(drawn(120, F.markov(example, { order = 2 }))))
  end)

  it("repeats with the seed, from one process to the next", function()
    local folder <close> = shell.folder {
      ["a.lua"] = [[local row = { a = 1, b = 2, c = 3, d = 4 }
        local chain = markov { a = row, b = row, c = row, d = row }
        for _ = 1, 40 do io.write(chain()) end
        print() return Silence(0)]],
    }
    local function run(seed)
      return folder:fermata("render a.lua -o a.wav --seed " .. seed):match(("[a-d]"):rep(40))
    end
    assert.are.equal(assert(run(3)), run(3))
    assert.are_not.equal(run(3), run(4))
  end)
end)
