local F = require "fermata"
local sound = require "spec.support.sound"

describe("Reverb", function()
  local click = F.Constant(1, F.samples(1))

  it("decays as its combs' feedback says, at any rate", function()
    for _, case in ipairs { { 0.2, 48000 }, { 0.8, 48000 }, { 0.8, 22050 } } do
      local room, rate = case[1], case[2]
      local samples = sound.samples(click >> F.Reverb(room, 0, 1, 0), rate, { rate = rate })
      local fall =
        sound.db(sound.rms(samples, rate * 7 // 10, rate * 9 // 10) / sound.rms(samples, rate // 5, rate * 2 // 5))
      local expected = 0.5 * sound.db(0.7 + 0.28 * room) / (1400 / 44100)
      assert.near(1, fall / expected, 0.1)
    end
  end)

  it("is stereo, damps the highs, and passes the dry signal", function()
    local buffer = F.render(click >> F.Reverb(0.8, 1, 1, 0.5), { duration = 1 })
    assert.are.same({ 0.5, 0.5 }, { buffer:get(1, 1), buffer:get(1, 2) })
    local left = sound.list(buffer)
    assert.is_true(sound.rms(sound.samples(buffer:pick(1) - buffer:pick(2)), 4800) > sound.rms(left, 4800))
    local function highs(damping)
      local room = click >> F.Reverb(0.8, damping, 1, 0) >> F.Ladder { 12000, mode = "highpass" }
      return sound.db(sound.rms(sound.samples(room, 48000), 24000))
    end
    assert.is_true(highs(1) < highs(0) - 30)
  end)
end)
