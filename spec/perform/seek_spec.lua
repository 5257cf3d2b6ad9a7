local F = require "fermata"
local sound = require "spec.support.sound"

local Interval, Sequence, Constant, smp = F.Interval, F.Sequence, F.Constant, F.samples

describe("seeking", function()
  before_each(function()
    F.Control "/pedal"
    F.Control("/x", { default = 0 })
  end)

  it("finds files and automations where they would have stood", function()
    local file = F.Sound(sound.SAMPLES .. "loop_amen.flac")
    local score =
      Sequence { F.Silence(0.1), Interval { name = "a", file:loop(2), F.Automation { "/a/gain", { 0, 0 }, { 3, 1 } } } }
    assert.are.equal(0, sound.difference(F.render(F.render(score):cut(2)), F.render(score, { from = 2 })))
  end)

  it("passes an unbounded trigger at its nominal date, and one branch plays", function()
    local score = Sequence {
      Interval { trigger = "/pedal", duration = 1, Constant(100) },
      F.Choice {
        Interval { name = "yes", condition = "/x > 0", Constant(1, 2) },
        Interval { name = "no", Constant(2, 2) },
      },
    }
    local buffer, events = sound.perform(score, { from = 2 })
    assert.are.same({ 48000, 2, { "144000 stop no" } }, { #buffer, buffer:get(1), events })
    assert.are.equal("48000 start no", sound.events(score, { from = "no" })[2])
    sound.refuses(function()
      F.render(score, { from = "yes", cues = { { 1, "/pedal" } } })
    end, "'yes' never starts")
    assert.are.equal("48000 start yes", sound.events(score, { from = "yes" })[1])
    sound.refuses(function()
      F.render(score, { from = "noo" })
    end, "did you mean 'no'")
  end)

  it("passes loops that wait for the performer, on its way to a name", function()
    local counted = F.Loop { times = 2, Interval { trigger = "/pedal", min = 1 } }
    local open = F.Loop { again = "not pressed(/pedal)", F.Silence(1) }
    assert.are.equal(
      "144000 start b",
      sound.events(Sequence { counted, open, Interval { name = "b" } }, { from = "b" })[1]
    )
  end)

  it("takes triggers from the cues, if there are any", function()
    local score = Sequence { Interval { trigger = "/pedal", duration = 1 }, Interval { name = "b", Constant(1, 1) } }
    assert.are.same(
      { "144000 start b", "192000 stop b" },
      sound.events(score, { from = "b", cues = { { 3, "/pedal" } } })
    )
  end)

  it("leaves the trigger of what it seeks to the performer", function()
    local score = Sequence {
      F.Silence(1),
      Interval {
        name = "outer",
        trigger = "/pedal",
        Sequence { F.Silence(1), Interval { name = "b", trigger = "/pedal", Constant(1) } },
      },
    }
    assert.are.same({ "96000 start b" }, sound.events(score, { from = "b", duration = 3 }))
  end)

  it("sends past messages once, with their final values, and leaves those at the target to play", function()
    local pass =
      Sequence { F.Message("/x", 1), F.Message "/pedal", F.Silence(smp(5)), F.Message("/x", 2), F.Silence(smp(5)) }
    local score =
      Sequence { F.Loop { times = 20000, pass }, F.Message("/pedal", 1), F.Control "/x" * Constant(1, smp(1)) }
    local buffer, events = sound.perform(score, { from = smp(200000) })
    assert.are.same({ { 2 }, { "200000 message /x 2", "200000 message /pedal 1" } }, { sound.list(buffer), events })
  end)

  it("is silent after a loop that set the gain was stopped and muted", function()
    local loop = F.Loop { duration = 10, period = 1, exit = F.Message("/drone/gain", 0), F.Message("/drone/gain", 1) }
    local score = Interval { loop, Interval { name = "drone", Constant(1, 12) } }
    assert.are.same(
      { 0, 1 },
      { sound.peak(sound.samples(score, nil, { from = 11 })), sound.samples(score, 1, { from = 9.5 })[1] }
    )
  end)

  it("finds the noise of a later pass", function()
    for _, fields in ipairs { {}, { release = 0.15 } } do
      fields[1], fields.duration = F.Noise(), 0.1
      local score = F.Loop { times = 6, Interval(fields) }
      local late = F.render(score, { from = 0.32 })
      assert.is_true(sound.difference(F.render(F.render(score):cut(0.32)), late) < 1e-6)
    end
  end)

  it("follows a signal that is mapped to a speed, and keeps the value that a mapping has left", function()
    local function mapped(address)
      local mapping = F.Mapping { from = F.Triangle(2), to = address, curve = { { -1, 0.5 }, { 1, 2 } } }
      local inner = Interval { name = "a", duration = 0.5, F.Sine(100), Interval { duration = 0.2, mapping } }
      return Sequence { inner, Interval { name = "b" } }
    end
    assert.are.same(
      { table.unpack(sound.events(mapped "/a/speed"), 2) },
      sound.events(mapped "/a/speed", { from = 0.25 })
    )
    local whole, late = F.render(mapped "/a/gain"), F.render(mapped "/a/gain", { from = 0.25 })
    assert.are.equal(0, sound.difference(F.render(whole:cut(0.25)), late))
  end)

  it("runs a task on time when a signal's trigger starts it, on any frame and at any lookahead", function()
    local function last_event(frame, lookahead, from)
      local score
      local function hurry()
        score.tempo = 180
      end
      local trigger = (F.Silence(smp(frame)) .. Constant(1)):above(0.5)
      local parts = Sequence { Interval { trigger = trigger, Constant(0.1) }, Interval { hurry } }
      score = Interval { name = "score", tempo = 120, duration = F.beats(1), parts }
      local events = sound.events(score, { cues = {}, from = from, lookahead = smp(lookahead), on_problem = error })
      return events[#events]
    end
    for _, lookahead in ipairs { 24, 960 } do
      for frame = 999, 1062, 9 do
        local change = frame + 64 + lookahead -- a trigger reads its signal 64 frames late
        local expected = ("%d stop score"):format(math.floor(change + (24000 - change) * 120 / 180 + 0.5))
        assert.are.equal(expected, last_event(frame, lookahead))
        assert.are.equal(expected, last_event(frame, lookahead, 0.2))
      end
    end
  end)

  it("follows a speed that a signal bends", function()
    local score = Sequence { Interval { duration = 0.5, speed = 2 + F.Sine(3) }, Interval { name = "b" } }
    assert.are.same(sound.events(score), sound.events(score, { from = 0.1 }))
  end)
end)
