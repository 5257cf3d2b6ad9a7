local pitch = require "fermata.music.pitch"

describe("a pitch", function()
  it("is read from a name or a number", function()
    local names = { c4 = 60, eb3 = 51, ["f#3"] = 54, Cs4 = 61, bb = 70, b = 71, cb4 = 59, ["c-1"] = 0, ["E♭4"] = 63 }
    for name, number in pairs(names) do
      assert.are.equal(number, pitch.midi(name), name)
    end
    assert.are.equal(60.5, pitch.midi(60.5))
    assert.are.equal(60.5, pitch.midi "60.5")
  end)

  it("is nil for anything else", function()
    for _, value in ipairs { "h4", "", "c-", "bd", "c4x", "0x10", "c\x80", 0 / 0, math.huge, {}, true } do
      assert.is_nil(pitch.midi(value))
    end
  end)

  it("goes to a frequency or a name, and back", function()
    assert.are.equal(440, pitch.frequency(69))
    for number = 0, 127 do
      assert.are.equal(number, pitch.midi(pitch.name(number)))
      assert.is_near(number, pitch.of_frequency(pitch.frequency(number)), 1e-9)
    end
  end)
end)
