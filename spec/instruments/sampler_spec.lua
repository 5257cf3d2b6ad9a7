local F = require "fermata"
local notes = require "spec.support.notes"
local sound = require "spec.support.sound"

local STAIRS = { 0.1, 0.2, 0.3, 0.4, 0.5, 0.6 }

--- A sampler whose left channel has the level of its sound.
local function sampler(fields)
  fields.amp, fields.pan = 1, -1
  return F.Sampler(fields)
end

local function plays(expected, fields)
  sound.follows(notes.one(sampler(fields), F.samples(#expected)), function(frame)
    return expected[frame + 1] / 10
  end)
end

local function tone(frequency)
  return F.render(F.Sine(frequency), { duration = 0.5 })
end

describe("Sampler", function()
  it("plays its sound sample for sample: whole, in part, backwards and in a loop", function()
    plays({ 1, 2, 3, 4, 5, 6, 0, 0 }, { STAIRS })
    plays({ 2, 3, 4, 0 }, { STAIRS, from = F.samples(1), to = F.samples(4) })
    plays({ 1, 2, 3, 4, 0 }, { STAIRS, to = -2 / 48000 })
    plays({ 6, 5, 4, 3, 2, 1, 0 }, { STAIRS, speed = -1 })
    plays({ 4, 5, 6, 4, 5, 6, 4 }, { STAIRS, loop = true, from = F.samples(3) })
    plays({ 3, 2, 1, 3, 2, 1, 3 }, { STAIRS, loop = true, speed = -1, to = F.samples(3) })
    plays({ 0, 0 }, {})
    plays({ 0, 0 }, { STAIRS, loop = true, from = 5 })
  end)

  it("keeps the channels of a stereo sound", function()
    local _, buffer = notes.one(F.Sampler { { { 1 }, { -0.5 } }, amp = math.sqrt(2) }, F.samples(1))
    assert.near(1, buffer:get(1, 1), 1e-6)
    assert.near(-0.5, buffer:get(1, 2), 1e-6)
  end)

  it("transposes from its root, with errors under -80 dB", function()
    for _, pitch in ipairs { 50, 64 } do
      local frequency = 5000 * 2 ^ ((pitch - 57) / 12)
      local samples = notes.one(sampler { tone(5000), root = 57 }, 0.1, pitch)
      assert.near(0, notes.cents(samples, frequency, 0.01), 0.01)
      assert.near(1, notes.level(samples, frequency, 0.01, 0.1), 1e-3)
      assert.is_true(notes.level(samples, frequency * 43 / 5, 0.01, 0.1) < 1e-4)
    end
  end)

  it("drops what a high speed would fold back", function()
    assert.is_true(sound.rms(notes.one(sampler { tone(15000), speed = 2.3 }, 0.1), 480) < 1e-4)
  end)

  it("follows a speed that moves", function()
    local position = 0
    sound.follows(notes.one(sampler { tone(100), speed = 1 + F.Sine(20, 0.5) }, 0.1), function(frame)
      local expected = math.sin(2 * math.pi * position / 480)
      position = position + 1 + 0.5 * math.sin(2 * math.pi * frame / 2400)
      return expected
    end, 1e-3)
  end)

  it("hides the seam of a loop with a crossfade, and loops until it is released", function()
    local function largest_step(crossfade)
      local looper = sampler { tone(100), loop = true, from = 0.1025, to = 0.1575, crossfade = crossfade }
      local samples, largest = notes.one(looper, 0.4, 60, 1, 0.3), 0
      assert.near(0.35, notes.length(samples), 0.001)
      for index = 2, #samples do
        largest = math.max(largest, math.abs(samples[index] - samples[index - 1]))
      end
      return largest
    end
    assert.is_true(largest_step(0) > 1.9)
    assert.is_true(largest_step(0.02) < 0.02)
  end)

  it("records from its exact frame, and can play that at once", function()
    local bus, looper = F.Bus(), sampler {}
    local score = F.Interval {
      F.Send(F.Line(0, 1, 1), bus) * 0,
      looper,
      function()
        F.wait(0.1)
        looper:record(F.Return(bus), 0.05)
        F.wait(0.05)
        looper:note { speed = -1 }
      end,
    }
    sound.follows(sound.list((sound.at_any_block(score, { duration = 0.25 }))), function(frame)
      return frame >= 7200 and frame < 9600 and (14399 - frame) / 48000 or 0
    end)
    assert.are.equal(2400, #looper.sound)
  end)

  it("plays its old sound until a recording is complete, and then stops it", function()
    local looper = sampler { { 0.5 }, loop = true }
    local samples = notes.played(looper, 0.3, function()
      looper:note(60, 1, 1)
      looper:record(F.Constant(1), 0.1)
    end)
    assert.near(0.5, sound.rms(samples, 0, 4800), 1e-6)
    assert.are.equal(0, sound.peak(samples, 7200))
  end)

  it("refuses a recording with no input or length", function()
    sound.refuses(function()
      F.Sampler():record(3, 1)
    end, "record: the input must be a signal")
    sound.refuses(function()
      F.Sampler():record(F.Input(1))
    end, "record: the length")
  end)
end)
