local F = require "fermata"
local files = require "spec.support.sound_files"
local notes = require "spec.support.notes"
local shell = require "spec.support.shell"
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

  --- Records a ramp in an interval, and plays the take in the next.
  local function looped(fields, length, options)
    local looper = sampler { loop = true, release = 0 }
    fields[1] = function()
      looper.sound = { -1 }
      looper:note()
      looper:record(F.Line(0, 1, 1), length)
    end
    local replay = F.Interval {
      duration = 0.3,
      function()
        looper:note(60, 1, 1)
      end,
    }
    local played =
      sound.at_any_block(F.Interval { looper, duration = 0.4, F.Sequence { F.Interval(fields), replay } }, options)
    return sound.list(played), looper.sound
  end

  local function repeats(list, first, period)
    sound.follows({ table.unpack(list, first + 1) }, function(frame)
      return frame % period / 48000
    end)
  end

  it("keeps a take that is as long as its interval, or as much of one as its interval allows", function()
    for _, length in ipairs { 0.1, 0.1001, 60 } do
      local played, take = looped({ duration = 0.1 }, length)
      assert.are.equal(4800, #take)
      repeats(played, 4800, 4800)
    end
    local played, take = looped({ duration = 0.2, speed = 2 }, 0.2)
    assert.are.equal(4800, #take)
    repeats(played, 4800, 4800)
  end)

  it("makes a take that a cue ends as long as its interval was", function()
    local looper = sampler {}
    local function record()
      looper:record(F.Constant(1), 60)
    end
    local cues = { { 0.1, "/start/trigger" }, { 0.25, "/rec/trigger" } }
    F.render(
      F.Sequence { F.Interval { name = "start", duration = 9 }, F.Interval { name = "rec", record } },
      { cues = cues }
    )
    assert.are.same({ 7200, 1 }, { #looper.sound, looper.sound:get(7200) })
  end)

  it("does not hold the score open for the rest of a take that is cut short", function()
    local looper = sampler {}
    local function record()
      looper:record(F.Constant(1), 60)
    end
    assert.near(0.2, #F.render(F.Interval { duration = 0.1, record } .. F.Silence(0.1)) / 48000, 0.01)
    assert.are.equal(4800, #looper.sound)
  end)

  describe("with a file that names its root and loop", function()
    local folder

    --- An attack of 0.01 s at level 1, and then two cycles of A4, or nearly, that loop.
    local function file(name, rate, root, cents)
      local cycle, attack = rate // 440, rate // 100
      local signal = F.Constant(1, F.samples(attack)) .. F.Sine(rate / cycle, 0.5):cut(0, F.samples(3 * cycle))
      local bytes = files.encoded(folder, name, signal, { rate = rate })
      local first, last = attack + cycle // 2, attack + cycle // 2 + 2 * cycle
      if name:find "aiff" then
        bytes = files.with_chunk(bytes, "MARK", string.pack(">I2 I2I4I2 I2I4I2", 2, 1, first, 0, 2, last, 0), ">")
        local notes_and_gain = string.pack(">bbbbbbi2", root, -(cents or 0), 0, 127, 1, 127, 0)
        bytes = files.with_chunk(bytes, "INST", notes_and_gain .. string.pack(">I2I2I2I2I2I2", 1, 1, 2, 0, 0, 0), ">")
      else
        local head = string.pack("<I4I4I4I4I4I4I4I4I4", 0, 0, 0, root, ((cents or 0) << 32) // 100, 0, 0, 1, 0)
        bytes = files.with_chunk(bytes, "smpl", head .. string.pack("<I4I4I4I4I4I4", 0, 0, first, last - 1, 0, 0))
      end
      return folder:write(name, bytes), rate / cycle
    end

    setup(function()
      folder = shell.folder()
    end)

    teardown(function()
      folder:__close()
    end)

    it("plays one attack and then that loop, in tune at any rate", function()
      for name, rate in pairs { ["a.wav"] = 48000, ["b.wav"] = 44100, ["c.aiff"] = 44100 } do
        local path, frequency = file(name, rate, 69, 20)
        local played = notes.one(sampler { path, loop = true }, 0.3, 69.2)
        assert.near(1, played[240], 0.02)
        assert.near(0.5, sound.peak(played, 1000), 0.01)
        assert.near(0, notes.cents(played, frequency, 0.05), 0.1, name)
        assert.is_true(notes.length(notes.one(sampler { path }, 0.1, 69)) < 0.02)
      end
      local backwards = notes.one(sampler { folder:file "a.wav", loop = true, speed = -1 }, 0.1, 69)
      assert.near(0.5, sound.peak(backwards, 2400), 0.01)
    end)

    it("gives way to a root, from or to that is given, at first or later", function()
      local path, other = file("d.wav", 48000, 69), file("e.wav", 48000, 57)
      local function repeats_attack(instrument, note)
        return sound.peak(notes.one(instrument, 0.1, note or 69), 2400) > 0.9
      end
      assert.is_true(repeats_attack(sampler { path, loop = true, from = 0 }))
      assert.is_true(repeats_attack(sampler { path, loop = true, to = 0.015 }))
      assert.is_true(repeats_attack(sampler { path, loop = true }, { 69, from = 0.001 }))
      local own = sampler { path, loop = true, root = 60 }
      assert.is_false(repeats_attack(own))
      own.sound, own.to = other, 0
      assert.are.same({ 60, true }, { own.root, repeats_attack(own) })

      local follower, roots = sampler { path }, {}
      for index, next_sound in ipairs { other, STAIRS, path } do
        follower.sound = next_sound
        roots[index] = follower.root
      end
      follower.root, follower.sound = 50, other
      assert.are.same({ { 57, 60, 69 }, 50 }, { roots, follower.root })
    end)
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
