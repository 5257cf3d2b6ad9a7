local F = require "fermata"
local sound = require "spec.support.sound"

local function row(list)
  local marks = {}
  for index, hit in ipairs(list) do
    marks[index] = hit and "x" or "."
  end
  return table.concat(marks)
end

describe("harmony", function()
  it("builds scales, chords and degrees", function()
    assert.are.same({ 57, 59, 60, 62, 64, 65, 67 }, F.scale("a3", "minor"))
    assert.are.same({ 60, 63, 65, 67, 70, 72, 75, 77, 79, 82 }, F.scale(60, "Minor pentatonic", 2))
    assert.are.same({ 62, 65, 69, 72 }, F.chord("d4", "m7"))
    assert.are.same({ 64, 67, 72 }, F.chord("c4", "major", 1))
    assert.are.same({ 55, 60, 64 }, F.chord("c4", { 0, 4, 7 }, -1))
    assert.are.same({ 60, 64, 67, 70 }, F.chord("c4", 7))
    local major = F.scale "c4"
    assert.are.same(
      { 59, 60, 72, 76 },
      { F.degree(major, 0), F.degree(major, 1), F.degree(major, 8), F.degree(major, 10) }
    )
    assert.are.equal(220, F.hz "a3")
  end)

  it("has modes that are rotations of the major scale", function()
    for start, mode in ipairs { "ionian", "dorian", "phrygian", "lydian", "mixolydian", "aeolian", "locrian" } do
      local white = F.scale("c4", "major", 2)
      assert.are.same({ table.unpack(white, start, start + 6) }, F.scale(white[start], mode))
    end
  end)

  it("names what is wrong", function()
    sound.refuses(function()
      F.scale("c4", "dorain")
    end, "harmony_spec.lua:", "did you mean 'dorian'")
    sound.refuses(function()
      F.note "h4"
    end, '"h4"')
  end)
end)

describe("euclid", function()
  it("gives the known rhythms, and rotates to the right", function()
    assert.are.equal("x..x..x.", row(F.euclid(3, 8)))
    assert.are.equal(".x..x..x", row(F.euclid(3, 8, 1)))
    assert.are.equal("x.xx.xx.", row(F.euclid(5, 8)))
    assert.are.equal("x..x.x..x.x..", row(F.euclid(5, 13)))
  end)

  it("is as even as can be, for any numbers", function()
    for steps = 1, 24 do
      for hits = 0, steps do
        local marks = row(F.euclid(hits, steps))
        assert.are.equal(hits, select(2, marks:gsub("x", "")))
        for gap in (marks .. marks):gmatch "%f[.]%.+%f[x]" do
          assert.is_true(math.abs(#gap + 1 - steps / hits) < 1, marks)
        end
      end
    end
  end)
end)
