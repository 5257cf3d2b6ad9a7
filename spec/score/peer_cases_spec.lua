-- Scenarios from the tests of libossia, with the dates that exact semantics give. One unit is a frame.
local F = require "fermata"
local sound = require "spec.support.sound"

local Interval, Sequence, Timeline, smp = F.Interval, F.Sequence, F.Timeline, F.samples

local function rigid(name, frames, fields)
  fields = fields or {}
  fields.name, fields.duration = name, smp(frames)
  return Interval(fields)
end

local function flexible(name, min, nominal, max, fields)
  fields.min, fields.max = smp(min), max and smp(max)
  return rigid(name, nominal, fields)
end

--- When each interval starts and stops, as { A = { 0, 30 } }.
local function dates(score, frames, cues, rate)
  local found = {}
  local _, events = sound.at_any_block(score, { duration = smp(frames), cues = cues, rate = rate })
  for _, event in ipairs(events) do
    local frame, name = event:match "^(%d+) st%a+ (%S+)"
    if name then
      found[name] = found[name] or {}
      table.insert(found[name], tonumber(frame))
    end
  end
  return found
end

describe("libossia's scenarios", function()
  before_each(function()
    F.Control("/go", { default = 0 })
    F.Control "/value"
  end)

  it("P1 to P4: rigid chains", function()
    assert.are.same({ A = { 0, 3000 } }, dates(rigid("A", 3000), 5000))
    assert.are.same({ A = { 0, 3000 }, B = { 3000 } }, dates(Sequence { rigid("A", 3000), rigid("B", 3000) }, 3500))
    assert.are.same({ A = { 0, 10 }, B = { 10 } }, dates(Sequence { rigid("A", 10), rigid("B", 100) }, 100))
    local chain = Sequence { rigid("A", 1), rigid("B", 1), rigid("C", 1), rigid("D", 10) }
    assert.are.same({ A = { 0, 1 }, B = { 1, 2 }, C = { 2, 3 }, D = { 3 } }, dates(chain, 5))
  end)

  it("P5, P6: intervals of one frame and of none deliver their state", function()
    for length = 0, 1 do
      local score = Sequence {
        rigid("A", 2),
        rigid("B", length, { F.Message("/value", 1.234) }),
        rigid("C", 20, { F.Control "/value" }),
      }
      assert.are.same({ A = { 0, 2 }, B = { 2, 2 + length }, C = { 2 + length } }, dates(score, 10))
      assert.near(1.234, sound.samples(score, 10)[10], 1e-6)
    end
  end)

  it("P7, P8, P10: max, and a trigger that always holds", function()
    assert.are.same(
      { 4000 },
      dates(Sequence { flexible("A", 2000, 3000, 4000, { trigger = false }), rigid("B", 1e5) }, 4500).B
    )
    local score = Sequence { flexible("A", 3000, 3000, 3000, { trigger = false }), rigid("B", 500), rigid("C", 3000) }
    assert.are.same({ A = { 0, 3000 }, B = { 3000, 3500 }, C = { 3500 } }, dates(score, 4000))
    assert.are.same({ 20 }, dates(Sequence { flexible("A", 20, 30, 40, { trigger = true }), rigid("B", 1e5) }, 45).B)
  end)

  it("P11: a first sync that never fires", function()
    assert.are.same({}, dates(Timeline { rigid("A", 30, { from = F.Sync { trigger = "false" } }) }, 15))
  end)

  it("P13: a chain of waits", function()
    local chain = { flexible("A", 0, 1, nil, { trigger = "/go > 0" }) }
    for index, name in ipairs { "B", "C", "D" } do
      chain[index + 1] = flexible(name, 0, 1, nil, { trigger = false })
    end
    assert.are.same({ A = { 0, 5 }, B = { 5 } }, dates(Sequence(chain), 15, { { smp(5), "/go", 1 } }))
  end)

  it("P14: min wins over an earlier max", function()
    local join = F.Sync { trigger = false }
    local score = Timeline {
      flexible("A", 0, 20, 25, { to = join }),
      flexible("B", 0, 15, nil, { trigger = "/go > 0" }),
      flexible("C", 0, 5, nil, { after = "B", to = join }),
      rigid("D", 100, { from = join }),
    }
    assert.are.same(
      { A = { 0, 25 }, B = { 0, 35 }, C = { 35, 35 }, D = { 35 } },
      dates(score, 39, { { smp(35), "/go", 1 } })
    )
  end)

  it("P15, P16: joins of rigid and flexible inputs", function()
    local join = F.Sync { trigger = false }
    local score =
      Timeline { rigid("A", 30, { to = join }), rigid("B", 10, { to = join }), rigid("C", 5, { from = join }) }
    assert.are.same({ A = { 0, 30 }, B = { 0, 10 }, C = { 30, 35 } }, dates(score, 40))
    score = Timeline { rigid("A", 300, { to = join }), flexible("B", 100, 500, 1000, { to = join }) }
    assert.are.same({ A = { 0, 300 }, B = { 0, 300 } }, dates(score, 700))
  end)

  it("P17 to P19: quantised triggers", function()
    local function begins(grid, pressed, before)
      local waiting = Interval { trigger = "/go > 0", quantize = grid }
      local score = Sequence { rigid("O", before or 0), waiting, rigid("B", 0) }
      return sound.events(score, { rate = 44100, cues = { { smp(pressed), "/go", 1 } } })[3]
    end
    assert.are.equal("88200 start B", begins(F.bars(1), 5))
    assert.are.equal("22050 start B", begins(F.beats(1), 50))
    assert.are.equal("11025 start B", begins("1/2 beat", 50))
    assert.are.equal("264600 start B", begins(F.bars(1), 176900, 132300))
  end)

  it("P20, P21: loops with a rest, and over a part", function()
    assert.are.same({ 0, 10, 20, 30, 40 }, dates(F.Loop { Sequence { rigid("A", 10), F.Silence(smp(10)) } }, 45).A)
    local five = F.Buffer { 0, 1, 2, 3, 4 }
    for _, loop in ipairs { five:loop(), F.Loop { five } } do
      assert.are.same({ 2, 3, 4, 0, 1, 2, 3, 4, 0, 1 }, sound.samples(loop:cut(smp(2), smp(12))))
    end
    local passes = dates(Interval { duration = smp(97), F.Loop { rigid("A", 10) } }, 100).A
    assert.are.same({ 20, 90, 97 }, { #passes, passes[19], passes[20] })
  end)

  it("P22, P23: loops in loops", function()
    local inner = F.Loop { period = smp(3), F.Buffer { 1, 2, 3, 4 } }
    local options = { duration = smp(14) }
    assert.are.same(
      { 1, 2, 3, 1, 2, 3, 1, 1, 2, 3, 1, 2, 3, 1 },
      sound.list((sound.at_any_block(F.Loop { period = smp(7), inner }, options)))
    )
    local body = Sequence {
      rigid("A", 4, { F.Buffer({ 1, 2, 3, 4 }):every(smp(1)) }),
      rigid("B", 3, { F.Buffer({ 5, 6, 7, 8 }):every(smp(2)) }),
    }
    assert.are.same(
      { 1, 1, 1, 1, 5, 6, 5, 1, 1, 1, 1, 5, 6, 5 },
      sound.list((sound.at_any_block(F.Loop { period = smp(7), body }, options)))
    )
  end)

  it("P24: a loop of no length is refused; one on an edge restarts once", function()
    sound.refuses(function()
      F.render(F.Loop { rigid("A", 0) }, { duration = 1 })
    end, "can take no time")
    local score = F.Loop { Interval { name = "A", trigger = "rises(/go > 0)" } }
    assert.are.same({ 0, 20, 20 }, dates(score, 30, { { smp(20), "/go", 1 }, { smp(25), "/go", 0 } }).A)
  end)

  it("P25: progress never passes 1", function()
    local samples =
      sound.samples(Interval { F.Control "/value", F.Automation { "/value", { 0, 0 }, { smp(5), 1 } } }, 11)
    sound.follows(samples, function(frame)
      return math.min(frame / 5, 1)
    end)
  end)

  it("P26: nested intervals tile", function()
    local one = F.Constant(1)
    local inner = Sequence {
      name = "M",
      duration = smp(512),
      rigid("X", 80, { one }),
      rigid("Y", 80, { one }),
      rigid("Z", 1024, { one }),
    }
    local score = Sequence { rigid("A", 32, { one }), inner }
    assert.are.same({ A = { 0, 32 }, M = { 32 }, X = { 32, 112 }, Y = { 112, 192 }, Z = { 192 } }, dates(score, 256))
    sound.follows(sound.samples(score, 256), function()
      return 1
    end, 0)
  end)

  it("P27: time is exact at any speed", function()
    for _, speed in ipairs { 1, 0.5, 2, 1 / 3, 0.7, 1.234, 0.987654, 1.5849 } do
      for _, edge in ipairs { { 0.499, 128000 }, { 0.501, 128001 } } do
        assert.are.equal(edge[2], #F.render(rigid("A", (128000 + edge[1]) * speed, { speed = speed })))
      end
    end
    assert.are.equal(1000, #F.render(rigid("A", 1000e-9, { speed = 1e-9 })))
    assert.are.same({ 0 }, dates(rigid("A", 0.01, { speed = 0 }), 6400).A)
  end)

  it("P28: a grid restarts at each bar line", function()
    local points = {}
    for index, quarter in ipairs { 0, 0.1, 2.1, 3.6, 5.6 } do
      local score = Interval { meter = { 7, 8 }, trigger = "/go", quantize = F.beats(2) }
      points[index] = #F.render(score, { cues = { { quarter / 2, "/go", 1 } } }) / 24000
    end
    assert.are.same({ 0, 2, 3.5, 5.5, 7 }, points)
  end)
end)
