local F = require "fermata"
local sound = require "spec.support.sound"

local Interval, Sequence, Constant, smp = F.Interval, F.Sequence, F.Constant, F.samples

describe("an interval", function()
  before_each(function()
    F.Control "/pedal"
    F.Control("/mood", { min = 0, max = 1, default = 0 })
  end)

  local function two(first, cues)
    first.name, first[1] = "a", first[1] or Constant(1)
    return sound.at_any_block(
      Sequence { Interval(first), Interval { name = "b", Constant(2, smp(500)) } },
      { cues = cues }
    )
  end

  local function start_of_b(first, cues)
    return tonumber(select(2, two(first, cues))[3]:match "^(%d+) start b")
  end

  it("abuts files bit for bit", function()
    local a, b = F.Sound(sound.SAMPLES .. "bd_haus.flac"), F.Sound(sound.SAMPLES .. "elec_blip.flac")
    for _, rate in ipairs { 44100, 48000, 12345 } do
      local expected = sound.samples(a, nil, { rate = rate })
      local second = sound.samples(b, nil, { rate = rate })
      table.move(second, 1, #second, #expected + 1, expected)
      assert.are.same(expected, sound.list((sound.at_any_block(Sequence { a, b }, { rate = rate }))))
    end
  end)

  it("starts its successor on the frame of the trigger, and fades for 5 ms", function()
    local buffer, events = two({ trigger = "/pedal" }, { { smp(7777), "/pedal", 1 } })
    assert.are.same({ "0 start a", "7777 stop a", "7777 start b", "8277 stop b" }, events)
    sound.follows(sound.list(buffer), function(frame)
      return frame < 7777 and 1 or 2 + math.max(0, 1 - (frame - 7777) / 240)
    end)
  end)

  it("ignores a press before its min, takes one exactly at it, and times out at its max", function()
    local function bounded(frame, value)
      return start_of_b({ trigger = "/pedal", min = smp(100), max = smp(300) }, { { smp(frame), "/pedal", value } })
    end
    assert.are.same(
      { 300, 100, 300, 300, 200 },
      { bounded(99), bounded(100), bounded(301), bounded(200, 0), bounded(200, -1) }
    )
  end)

  it("fires at its min if a level already holds, and sees a level that lasts no time", function()
    assert.are.equal(100, start_of_b({ trigger = "/mood > 0.5", min = smp(100) }, { { 0, "/mood", 1 } }))
    assert.are.equal(50, start_of_b({ trigger = "/mood > 0.5" }, { { smp(50), "/mood", 1 }, { smp(50), "/mood", 0 } }))
  end)

  it("waits for a rise, and not for a level", function()
    local cues = { { 0, "/mood", 1 }, { smp(150), "/mood", 0.9 }, { smp(200), "/mood", 0 }, { smp(250), "/mood", 1 } }
    assert.are.equal(250, start_of_b({ trigger = "rises(/mood > 0.5)", min = smp(100) }, cues))
  end)

  it("takes one step for each press, also within a frame", function()
    local function chain(cues)
      local steps = {}
      for index = 1, 3 do
        steps[index] =
          Sequence { Interval { name = "s" .. index, trigger = "/pedal", max = smp(100) }, F.Silence(smp(0.25)) }
      end
      return sound.events(Sequence(steps), { cues = cues })
    end
    assert.are.equal("110 stop s2", chain({ { smp(10), "/pedal" } })[4])
    assert.are.equal("10 stop s1", chain({ { smp(10), "/pedal" } })[2])
    local pair = Sequence { Interval { trigger = "/pedal" }, Interval { name = "b", trigger = "/pedal" } }
    assert.are.same(
      { "10 start b", "10 stop b" },
      sound.events(pair, { cues = { { smp(10), "/pedal" }, { smp(10), "/pedal" } } })
    )
  end)

  it("sees a press in the frame in which a fixed end starts it", function()
    local score = Sequence { F.Silence(smp(10)), Interval { name = "b", trigger = "/pedal", max = 1 } }
    assert.are.same({ "10 start b", "10 stop b" }, sound.events(score, { cues = { { smp(10), "/pedal" } } }))
  end)

  it("is ended by hand through its address", function()
    assert.are.equal(
      40,
      start_of_b({ trigger = "/pedal", min = smp(20) }, { { smp(10), "/a/trigger" }, { smp(40), "/a/trigger" } })
    )
    assert.are.equal(40, start_of_b({ duration = 1 }, { { smp(40), "/a/trigger" } }))
  end)

  it("sees a signal as its trigger exactly 64 frames late", function()
    assert.are.equal(1000 + 64, start_of_b { trigger = (F.Silence(smp(1000)) .. Constant(1, smp(1))):above(0.5) })
  end)

  it("cuts or pads its content to its duration, and releases as it is told", function()
    assert.are.same({ 1, 1, 0, 0 }, sound.samples(Interval { duration = smp(4), Constant(1, smp(2)) }))
    assert.are.same({ 1, 1 }, sound.samples(Interval { duration = smp(2), Constant(1) }))
    assert.are.same(
      { 1, 1, 1, 0.75, 0.5, 0.25 },
      sound.samples(Interval { duration = smp(2), release = smp(4), Constant(1) })
    )
  end)

  it("lets a loop in its content go on through the release", function()
    local score = Interval { duration = smp(2), release = smp(4), (Constant(4, smp(1)) .. Constant(8, smp(1))):loop() }
    assert.are.same({ 4, 8, 4, 6, 2, 2 }, sound.list((sound.at_any_block(score))))
  end)

  it("lets its children play on under a long release, and its signals end in it", function()
    local drums = F.Loop { period = 0.05, Interval { name = "hit", Constant(1, 0.025) } }
    local buffer, events = sound.at_any_block(
      Interval { trigger = "/pedal", fade_out = 0.2, drums, Constant(1, 0.2) },
      { cues = { { 0.11, "/pedal" } } }
    )
    assert.are.equal("5280 stop hit", events[#events])
    sound.follows(sound.list(buffer), function(frame)
      return ((frame % 2400 < 1200 and 1 or 0) + (frame < 9600 and 1 or 0)) * math.min(1, 1 - (frame - 5280) / 9600)
    end)
  end)

  it("fades out before an end that shows itself only during play", function()
    local inner = Sequence { Interval { trigger = "/pedal", release = 0, Constant(4) }, Constant(4, smp(6)) }
    local buffer = sound.at_any_block(Interval { fade_out = smp(4), inner }, { cues = { { smp(1), "/pedal" } } })
    assert.are.same({ 4, 4, 4, 4, 3, 2, 1 }, sound.list(buffer))
  end)

  it("fades in and out, in its duration or its content's", function()
    local expected = { 0, 0.5, 1, 1, 1, 0.75, 0.5, 0.25 }
    assert.are.same(
      expected,
      sound.samples(Interval { duration = smp(8), fade_in = smp(2), fade_out = smp(4), Constant(1) })
    )
    assert.are.same(expected, sound.samples(Interval { fade_in = smp(2), fade_out = smp(4), Constant(1, smp(8)) }))
  end)

  it("lets effects ring over what follows, down to -100 dB, and delays nothing", function()
    local pole = math.exp(-2 * math.pi * 20 / 48000)
    local first = Interval { duration = smp(4800), effects = { F.OnePole(20) }, Constant(1) }
    local buffer, events = sound.at_any_block(Sequence { first, Interval { name = "b", Constant(2, smp(100)) } })
    assert.are.equal("4800 start b", events[1])
    local level = 1 - pole ^ 4800
    sound.follows(sound.list(buffer), function(frame)
      return frame < 4800 and 1 - pole ^ (frame + 1) or level * pole ^ (frame - 4799) + (frame < 4900 and 2 or 0)
    end)
    assert.near(4800 + math.log(1e-5 / level) / math.log(pole), #buffer, 2)
  end)

  it("lets a finished signal's tail ring, cuts one that still plays, and obeys `tail`", function()
    assert.is_true(#F.render(Interval { Constant(1, 0.01) >> F.OnePole(20) }) > 4000)
    assert.are.equal(480, #F.render(Interval { duration = 0.01, Constant(1) >> F.OnePole(20) }))
    assert.are.equal(480, #F.render(Interval { duration = 0.01, tail = 0, effects = F.OnePole(20), Constant(1) }))
    assert.are.equal(960, #F.render(Interval { duration = 0.01, tail = 0.01, effects = F.OnePole(20), Constant(1) }))
  end)

  it("sends its exit messages once, however it ends, before what follows is read", function()
    local inner = Interval { trigger = "/pedal", exit = F.Message("/mood", 1) }
    local score = Sequence { Interval { duration = smp(10), inner }, Interval { name = "b", condition = "/mood == 1" } }
    assert.are.same({ "10 message /mood 1", "10 start b", "10 stop b" }, sound.events(score))
  end)

  it("is a signal too, and ends what it is the shortest part of", function()
    local score =
      Sequence { Interval { trigger = "/pedal", release = 0, Constant(1) } * Constant(3) + 1, Constant(7, smp(1)) }
    assert.are.same({ 4, 4, 7 }, sound.samples(score, nil, { cues = { { smp(2), "/pedal" } } }))
  end)

  it("nests a thousand deep", function()
    local score = Constant(1, smp(3))
    for depth = 1, 1000 do
      score = depth % 2 == 0 and Sequence { score } or Interval { score * 1 }
    end
    assert.are.same({ 1, 1, 1 }, sound.samples(score))
  end)

  it("adds whole frames exactly at a rate that the tick does not divide", function()
    local loop = F.Loop { times = 3000, Constant(1, smp(7)) }
    assert.are.equal("21000 start b", sound.events(Sequence { loop, Interval { name = "b" } }, { rate = 12347 })[1])
  end)
end)
