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

  it("decays in a straight line, so that no comb outlasts the rest", function()
    local samples = sound.samples(click * 1e4 >> F.Reverb(0.7, 0, 1, 0), 192000)
    local function level(second)
      return sound.db(sound.rms(samples, second * 48000 - 24000, second * 48000))
    end
    assert.near(1, (level(4) - level(3)) / (level(2) - level(1)), 0.02)
  end)

  it("damps alike at any rate", function()
    local function fall(rate)
      local band = click >> F.Reverb(0.8, 1, 1, 0) >> F.Biquad(2500, 8, "bandpass") >> F.Biquad(2500, 8, "bandpass")
      local samples = sound.samples(band, rate, { rate = rate })
      return sound.db(sound.rms(samples, rate * 6 // 10, rate) / sound.rms(samples, rate // 10, rate // 2))
    end
    assert.near(fall(48000), fall(96000), 1)
  end)

  it("gives the same for a number as for a signal that stays there, at any block size", function()
    for _, rate in ipairs { 8000, 48000 } do
      local options, still = { duration = 0.2, rate = rate }, F.Noise(0)
      local steady = sound.at_any_block(F.Saw(110) >> F.Reverb(0.5, 0.25, 0.5), options)
      local moving = F.render(F.Saw(110) >> F.Reverb(0.5 + still, 0.25 + still, 0.5 + still), options)
      assert.are.equal(0, sound.difference(steady, moving))
    end
  end)
end)
