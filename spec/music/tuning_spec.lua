local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local C4 = 440 * 2 ^ (-9 / 12)
local JUST = "! just.scl\n!\nJust major\n 7\n!\n 9/8\n 5/4 third\n 4 / 3\n 701.955 cents\n 5/3\n 15/8\n 2\n"
local WHITE = "! white keys\n12\n21\n108\n60\n69\n432.0\n7\n0\nx\n1\nx\n2\n3\nx\n4\nx\n5\nx\n6\n"

local function tuning(scale, map)
  local folder <close> = shell.folder { ["a.scl"] = scale, ["a.kbm"] = map }
  return F.Tuning(folder:file "a.scl", map and folder:file "a.kbm")
end

describe("a tuning", function()
  it("reads ratios and cents, and repeats them both ways from c4", function()
    local just = tuning(JUST)
    for key, factor in pairs { [60] = 1, [62] = 5 / 4, [63] = 4 / 3, [64] = 3 / 2, [67] = 2, [59] = 15 / 16 } do
      assert.is_near(C4 * factor, just:frequency(key), 1e-4)
    end
    assert.is_near(C4 * math.sqrt(9 / 8), just:frequency(60.5), 1e-9)
    assert.are.equal("Just major", just.description)
  end)

  it("follows a key map, which may leave keys silent", function()
    local just = tuning(JUST, WHITE)
    assert.is_near(432, just:frequency "a4", 1e-9)
    assert.is_near(432 * 3 / 5 * 5 / 4 / 2, just:frequency "e3", 1e-9)
    assert.is_nil(just:frequency(61))
    assert.is_nil(just:frequency(12))
  end)

  it("is also made of equal steps, or of a list", function()
    assert.is_near(440, F.Tuning(12):frequency(69), 1e-9)
    assert.is_near(2 * C4, F.Tuning(19):frequency(79), 1e-9)
    assert.is_near(900, F.Tuning({ "3/2", 1200 }, { root = "a3", frequency = 300 }):frequency(60), 1e-9)
  end)

  it("reads a file however it was saved", function()
    local cents = tuning(JUST).cents
    assert.are.same(cents, tuning("\xEF\xBB\xBF\n" .. JUST:gsub("\n", " \r\n") .. "\r\n").cents)
    assert.are.same(cents, tuning("\xFF\xFE" .. JUST:gsub(".", "%0\0")).cents)
    assert.are.equal("Gérard", tuning("G\xE9rard\n1\n2/1").description)
    assert.are.same({ -30.5, 1200 }, tuning("\n2\n-30.5\n1200.").cents)
  end)

  it("names the line of a mistake", function()
    for scale, texts in pairs {
      ["x\n2\n701,955\n2/1"] = { "a.scl:3:", "701.955" },
      ["x\n2\n-3/2\n2/1"] = { "a.scl:3:", "ratio above 0" },
      ["x\n2\n3/0\n2/1"] = { "a.scl:3:" },
      ["x\n3\n3/2\n2/1"] = { "a.scl:2:", "announces 3" },
      ["x\n1\n3/2\n2/1"] = { "a.scl:2:", "announces 1" },
      ["x\nmany\n"] = { "a.scl:2:", "number of notes" },
      [""] = { "not a Scala scale" },
    } do
      sound.refuses(function()
        tuning(scale)
      end, table.unpack(texts))
    end
    sound.refuses(function()
      tuning(JUST, (WHITE:gsub("69", "70")))
    end, "key 70, which it does not map")
  end)
end)
