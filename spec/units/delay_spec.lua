local F = require "fermata"
local effects = require "spec.support.effects"
local sound = require "spec.support.sound"

describe("Delay", function()
  it("delays a whole number of frames exactly", function()
    local noise = F.render(F.Noise(), { duration = F.samples(200) })
    for _, case in ipairs { { 0, 48000 }, { 1, 48000 }, { 2, 48000 }, { 4801, 44100 }, { 170003, 48000 } } do
      local time, rate = F.samples(case[1]), case[2]
      local source = F.Buffer(sound.list(noise))
      local late = source >> F.Delay(time, 0, 1, 0)
      local _, report = F.render(late - (F.Silence(time) .. source), { rate = rate })
      assert.are.equal(0, report.peak, case[1] .. " frames")
    end
  end)

  it("gives the first echo the level wet, and each later one feedback times the last", function()
    local samples = sound.samples(effects.click() >> F.Delay(0.01, -0.5, 0.8, 0.25), 3000)
    sound.follows(samples, function(frame)
      return frame == 0 and 0.25 or frame % 480 == 0 and 0.8 * (-0.5) ^ (frame // 480 - 1) or 0
    end)
  end)

  it("delays by parts of a frame", function()
    local samples = sound.samples(F.Sine(500) >> F.Delay(100.3 / 48000, 0, 1, 0), 1000)
    for frame = 200, 999 do
      assert.near(math.sin(effects.slope(500) * (frame - 100.3)), samples[frame + 1], 2e-5)
    end
  end)

  it("follows the tempo, and rings on through long gaps", function()
    local samples = sound.samples(F.Interval { tempo = 40, effects.click() >> F.Delay(F.beats(1), 0.01, 1, 0) })
    assert.are.equal(1, samples[72001])
    assert.near(0.01, samples[144001], 1e-8)
  end)

  it("bends the pitch while its time glides", function()
    local time = effects.ramp(24000) * (65536 / 48000 * 0.25)
    assert.near(750, sound.pitch(sound.samples(F.Sine(1000) >> F.Delay(time, 0, 1, 0), 24000), 2400), 0.1)
  end)

  it("reaches a time that is set, or that jumps, without a click", function()
    local set = effects.while_set(F.Delay { 0.1, 0, 1, 0, name = "fx" }, "time", 0.3023)
    assert.is_true(effects.steepest(set) < 1.05 * effects.slope(220))
    assert.near(math.sin(2 * math.pi * 220 * (47999 / 48000 - 0.3023)), set[48000], 1e-3)
    local jumps = 0.05 + F.Sine(7):above(0) * 0.0523
    local moved = sound.samples(F.Sine(220):fade(0.05, 0) >> F.Delay(jumps, 0, 1, 0), 48000)
    assert.is_true(effects.steepest(moved) < 1.05 * effects.slope(220))
  end)

  it("dulls echoes by damping, and stops at max_time", function()
    assert.near(math.sqrt(0.5), sound.response(F.Delay { 0.01, 0, 1, 0, damping = 1 }, 500), 0.005)
    assert.are.equal(1, sound.samples(effects.click() >> F.Delay { 5, 0, 1, 0, max_time = 0.01 }, 500)[481])
  end)

  it("does not grow at any feedback, however short the time", function()
    for _, frames in ipairs { 0.5, 1.5, 2.5, 30.5 } do
      for _, feedback in ipairs { 50, -50 } do
        assert.is_true(sound.peak(sound.samples(effects.click() >> F.Delay(frames / 48000, feedback, 1, 0), 9600)) < 2)
      end
    end
  end)

  it("runs inside a Feedback cycle", function()
    local loop = F.Feedback()
    local out = effects.click() + loop * 0.5 >> F.Delay(F.samples(9), 0, 1, 0)
    loop.input = out
    sound.follows(sound.samples(out, 200), function(frame)
      return frame % 10 == 9 and 0.5 ^ (frame // 10) or 0
    end)
  end)
end)
