local F = require "fermata"
local effects = require "spec.support.effects"
local sound = require "spec.support.sound"

describe("Chorus", function()
  it("adds three copies a side, around its time, at the power of wet", function()
    local buffer = F.render(effects.click() >> F.Chorus { depth = 0, wet = 1, dry = 0.5, time = 0.025 })
    for side = 1, 2 do
      local samples, copies = sound.list(buffer, side), 0
      assert.are.equal(0.5, samples[1])
      for frame = 1, #samples - 1 do
        if math.abs(samples[frame + 1]) > 0.01 then
          copies = copies + 1
          assert.near(1200, frame, 480)
          assert.near(math.sqrt(1 / 3), samples[frame + 1], 1e-3)
        end
      end
      assert.are.equal(3, copies)
    end
  end)

  it("detunes its copies as far as its sweep says, and no further", function()
    local samples = sound.samples(F.Sine(4000) >> F.Chorus { 2, 1, wet = 1, dry = 0, time = 0.02 }, 48000)
    local function level(offset)
      local sum = 0
      for step = 0, 5 do
        sum = sum + sound.component(samples, 4000 + offset + step) ^ 2
      end
      return math.sqrt(sum)
    end
    local furthest = 4000 * 2 * math.pi * 2 * 1.23 * 0.02 / 5
    assert.is_true(level(0.9 * furthest) > 0.03)
    assert.is_true(level(1.25 * furthest) < 1e-3)
  end)

  it("makes mono wide, at about the same level", function()
    local buffer = F.render(F.Noise(0.5) >> F.Ladder(4000, 0) >> F.Chorus(), { duration = 0.5 })
    local level = sound.rms(sound.samples(F.Noise(0.5) >> F.Ladder(4000, 0), 24000))
    assert.near(0, sound.db(sound.rms(sound.list(buffer)) / level), 1.5)
    assert.is_true(sound.rms(sound.samples(buffer:pick(1) - buffer:pick(2))) > 0.5 * level)
  end)

  it("does not click when its time or depth is set", function()
    for param, value in pairs { time = 0.03, depth = 1 } do
      local samples = effects.while_set(F.Chorus { wet = 1, dry = 0, name = "fx" }, param, value)
      assert.is_true(effects.steepest(samples) < 2 * effects.slope(220), param)
    end
  end)
end)
