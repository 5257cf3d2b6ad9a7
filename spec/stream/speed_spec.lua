local F = require "fermata"
local recordings = require "spec.support.recordings"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local TONE = F.render(F.Sine(440, 0.5), { duration = 1.5 })
local CLICKS = recordings.clicks(0.25, 12)
local DELAY = 9600

--- Asserts that click number k comes at `date(k / 4)` seconds, within 5 ms.
local function in_step(score, first, date, options)
  local samples = sound.samples(score, nil, options)
  for click = first, 11 do
    assert.near(0, recordings.lateness(samples, date(click / 4)), 240, "click " .. click)
  end
  return samples
end

describe("a sound under a speed", function()
  it("keeps its pitch, and ends with its interval", function()
    for _, speed in ipairs { 0.8, 2 } do
      local samples = sound.samples(F.Interval { speed = speed, TONE })
      assert.are.equal(72000 / speed, #samples)
      assert.near(440, sound.pitch(samples, 3000, #samples - 3000), 0.5)
    end
  end)

  it("is in step from its first frame when the speed is fixed, also down a tree", function()
    in_step(F.Interval { speed = 0.6, F.Interval { speed = 2.5, CLICKS } }, 0, function(time)
      return time / 1.5
    end)
  end)

  it("is left alone at speed 1, even as a product", function()
    local score = F.Interval { name = "outer", speed = 2, F.Interval { speed = 0.5, TONE } }
    assert.are.equal(0, sound.difference(TONE, F.render(score, { cues = { { 0.3, "/outer/speed", 2 } } })))
  end)

  it("follows an automation", function()
    local score = F.Interval {
      F.Interval { name = "tape", CLICKS },
      F.Automation { "/tape/speed", { 0, 1 }, { 2, 2 } },
    }
    in_step(score, 0, function(time) -- time = t + t² / 4
      return 2 * (math.sqrt(1 + time) - 1)
    end)
  end)

  it("follows a signal", function()
    local score = F.Interval { speed = F.Constant(0.75) + F.Line(0, 1, 100), CLICKS }
    in_step(score, 1, function(time) -- time = 0.75 t + t² / 200
      return 100 * (math.sqrt(0.75 ^ 2 + time / 50) - 0.75)
    end)
  end)

  it("takes up a live change after the stated delay, and is in step from then on", function()
    local options = { cues = { { 0.5, "/tape/speed", 1.5 } } }
    in_step(F.Interval { name = "tape", CLICKS }, 4, function(time)
      return 0.5 + (time - 0.5) / 1.5
    end, options)
    local samples = sound.samples(F.Interval { name = "tape", TONE }, nil, options)
    assert.are.equal(56000, #samples)
    sound.follows({ table.unpack(samples, 1, 24000 + DELAY / 2) }, function(frame)
      return TONE:get(frame + 1)
    end, 0)
    for from = 24000, 52000, 480 do
      assert.near(0, sound.db(sound.peak(samples, from, from + 480) / 0.5), 3, from)
    end
  end)

  it("is in step at once if it starts after a live change, and stays smooth", function()
    local function after_change(signal, speed)
      local score = F.Sequence { name = "tape", F.Silence(0.01 * speed), signal }
      return sound.samples(score, nil, { cues = { { 0, "/tape/speed", speed } } })
    end
    local ramp = F.render(F.Line(0, 1, 0.1))
    for _, speed in ipairs { 0.6, 2 } do
      local rising = after_change(ramp, speed)
      for frame = 0, math.min(4800 // speed - 1200, 5000), 100 do
        assert.near(frame * speed / 4800, rising[481 + frame], 0.2, frame)
      end
      local tone = after_change(TONE, speed)
      assert.near(440, sound.pitch(tone, 480, 15000), 1)
      for from = 480, 15000, 120 do
        assert.near(0, sound.db(sound.peak(tone, from, from + 120) / 0.5), 2, from)
      end
    end
  end)

  it("is its own samples again once the speed is back at 1", function()
    local cues = { { 0.1, "/tape/speed", 2 }, { 0.3, "/tape/speed", 1 } }
    local played = F.render(F.Interval { name = "tape", TONE }, { cues = cues })
    assert.are.equal(0, sound.difference(F.render(TONE:cut(1)), F.render(played:cut(0.8))))
  end)

  it("waits in silence at speed 0, and goes on from there", function()
    local cues = { { 0.4, "/tape/speed", 0 }, { 1.4, "/tape/speed", 1 } }
    local samples = in_step(F.Interval { name = "tape", CLICKS }, 3, function(time)
      return time + 1
    end, { cues = cues })
    assert.is_true(sound.peak(samples, 36000, 72000) < 1e-4)
  end)

  it("does not drift", function()
    local samples = sound.samples(F.Interval { speed = 1.37, CLICKS:loop(10) }, nil, { rate = 48000 })
    assert.near(0, recordings.lateness(samples, 29.75 / 1.37), 120)
  end)

  it("never touches the live input", function()
    local played = F.render(F.Interval { speed = 2, duration = 1, F.Input(1) }, { input = TONE })
    assert.are.equal(0, sound.difference(F.render(TONE:cut(0, 0.5)), played))
  end)

  it("is the same at any block size and live, from memory and from disk #threads", function()
    local folder <close> = shell.folder()
    local file = F.Sound(recordings.long(folder:file "long.wav"))
    local score = F.Interval { name = "tape", duration = 1.2, file:cut(5), TONE:cut(0, 0.35):loop() }
    local options = { cues = { { "7001smp", "/tape/speed", 1.7 }, { 0.4, "/tape/speed", 0.9 } } }
    assert.are.equal(0, sound.difference(sound.at_any_block(score, options), (recordings.live(score, options))))
  end)

  it("stands where it would have after a seek, live too #threads", function()
    local score, options = F.Interval { speed = 1.25, CLICKS }, { from = 1.1, duration = 0.4 }
    local rendered = F.render(score, options)
    assert.near(0, recordings.lateness(sound.list(rendered), 0.3), 192)
    assert.are.equal(0, sound.difference(rendered, (recordings.live(score, options))))
  end)
end)
