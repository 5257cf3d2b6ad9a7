local F = require "fermata"
local effects = require "spec.support.effects"
local sound = require "spec.support.sound"

describe("Shuffler", function()
  --- The frame of the input that is heard at each frame, with steps of 480.
  local function heard(fields, frames, options)
    fields.time, fields.size = 0.01, fields.size or 0.01
    fields.chance, fields.reverse, fields.repitch = fields.chance or 1, fields.reverse or 0, fields.repitch or 0
    local samples = sound.samples(effects.ramp(frames) >> F.Shuffler(fields), frames, options)
    return function(frame)
      return samples[frame + 1] * 65536
    end
  end

  it("changes nothing at no chance", function()
    assert.are.same(sound.samples(F.Saw(300), 2000), sound.samples(F.Saw(300) >> F.Shuffler(0.01, 0), 2000))
  end)

  it("replays the last stretch, once it has heard that much", function()
    local at = heard({ size = 0.02 }, 3000)
    assert.are.same({ 900, 200, 900, 1240 }, { at(900), at(1160), at(1860), at(2200) })
  end)

  it("replays backwards from the step", function()
    local at = heard({ reverse = 1 }, 2000)
    assert.are.same({ 280, 80, 760 }, { at(680), at(880), at(1160) })
  end)

  it("draws speeds from its range, snapped to octaves unless told not to", function()
    for snap, expected in pairs { [12] = 3, [0] = 50 } do
      local at, speeds, kinds = heard({ repitch = 1, snap = snap }, 48000), {}, 0
      for step = 4, 99 do
        local speed = math.floor((at(step * 480 + 400) - at(step * 480 + 200)) / 2 + 0.5)
        assert.is_true(speed >= 50 and speed <= 200)
        kinds, speeds[speed] = kinds + (speeds[speed] and 0 or 1), true
      end
      assert.is_true(snap == 12 and kinds == expected or snap == 0 and kinds > expected, kinds)
    end
  end)

  it("replays as often as its chance says, as the seed decides", function()
    local function pattern(seed)
      local at, steps = heard({ chance = 0.3 }, 192000, { seed = seed }), {}
      for step = 0, 399 do
        steps[step + 1] = at(step * 480 + 300) == step * 480 + 300 and "-" or "x"
      end
      return table.concat(steps)
    end
    local first = pattern(1)
    assert.near(120, select(2, first:gsub("x", "")), 28)
    assert.are_not.equal(first, pattern(2))
  end)

  it("does not click, and treats all channels alike, at any block size", function()
    local input = F.Sine(220) | F.Sine(220, -1)
    local buffer = sound.at_any_block(input >> F.Shuffler(0.0213, 0.7, 0.03), { duration = 0.5 })
    assert.is_true(effects.steepest(sound.list(buffer)) < 2.5 * effects.slope(220))
    assert.are.equal(0, sound.peak(sound.samples(buffer:pick(1) + buffer:pick(2))))
  end)
end)
