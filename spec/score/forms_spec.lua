local F = require "fermata"
local sound = require "spec.support.sound"

local Interval, Sequence, Timeline, Loop, smp = F.Interval, F.Sequence, F.Timeline, F.Loop, F.samples

local function span(name, frames, fields)
  fields = fields or {}
  fields.name, fields.duration = name, smp(frames)
  return Interval(fields)
end

describe("the forms", function()
  before_each(function()
    F.Control "/pedal"
    F.Control "/other"
    F.Control("/x", { default = 0 })
  end)

  it("Sequence passes over a skipped child, which takes no time", function()
    local score = Sequence { span("a", 5), Interval { name = "b", condition = "/x > 0", span("c", 5) }, span("d", 5) }
    assert.are.same({ "0 start a", "5 stop a", "5 skip b", "5 skip c", "5 start d", "10 stop d" }, sound.events(score))
  end)

  it("Choice plays only the first that holds, and reads an input of the same frame", function()
    local score =
      F.Choice { span("a", 5, { condition = "/x > 1" }), span("b", 5, { condition = "/x > 0" }), span("c", 5) }
    assert.are.same(
      { "0 skip a", "0 start b", "0 skip c", "5 stop b" },
      sound.events(score, { cues = { { 0, "/x", 1 } } })
    )
  end)

  it("conditions know why the trigger before them fired", function()
    local function branch(cues)
      local choice = F.Choice {
        span("late", 1, { condition = "timeout" }),
        span("other", 1, { condition = "pressed(/other)" }),
        span("pedal", 1),
      }
      local score = Sequence { Interval { trigger = "pressed(/pedal) or pressed(/other)", max = smp(50) }, choice }
      return table.concat(sound.events(score, { cues = cues }), " "):match "start (%a+)"
    end
    assert.are.same(
      { "late", "pedal", "other" },
      { branch {}, branch { { smp(50), "/pedal" } }, branch { { smp(9), "/other" } } }
    )
  end)

  it("a signal can be a condition", function()
    local rising = F.Silence(smp(100)) .. F.Constant(1)
    local score = Sequence {
      span("w", 163),
      span("a", 1, { condition = rising }),
      span("v", 1),
      span("b", 1, { condition = rising }),
    }
    assert.are.same({ "163 skip a", "164 start b" }, { sound.events(score)[3], sound.events(score)[6] })
  end)

  it("Timeline places by at and after, and rejoins after a skipped branch", function()
    local score = Timeline {
      span("join", 1, { after = { "a", "b" }, at = smp(2) }),
      span("a", 10, { at = smp(5) }),
      span("b", 30, { condition = "/x > 0" }),
      span("only", 1, { after = "b" }),
    }
    assert.are.same(
      { "0 skip b", "0 skip only", "5 start a", "15 stop a", "17 start join", "18 stop join" },
      sound.events(score)
    )
  end)

  it("reads all the conditions of an instant before any of its messages is sent", function()
    local score = Timeline { Interval { F.Message("/x", 1) }, span("b", 1, { condition = "/x > 0" }) }
    assert.are.same({ "0 message /x 1", "0 skip b" }, sound.events(score))
  end)

  it("sends a message at the very end once, and starts nothing there", function()
    local score = Timeline {
      duration = smp(10),
      F.Message("/x", 1),
      Interval { at = smp(10), F.Message("/x", 2) },
      span("never", 5, { at = smp(10) }),
    }
    assert.are.same({ "0 message /x 1", "10 message /x 2" }, select(2, sound.at_any_block(score)))
  end)

  it("starts what comes after an input of a Sync at that Sync, and no pass as the Sync ends its loop", function()
    local sync = F.Sync()
    local score = Timeline {
      span("a", 10, { to = sync }),
      Loop { to = sync, span("pass", 10) },
      Interval { to = sync, duration = smp(20) },
      span("c", 1, { after = "a" }),
    }
    local events = table.concat(sound.events(score), ", ")
    assert.matches("20 start c", events)
    assert.is_nil(events:find "20 start pass")
  end)

  it("Loop repeats 1 2 3 at any block size", function()
    for _, loop in ipairs { F.Buffer({ 1, 2, 3 }):loop(50), Loop { times = 50, F.Buffer { 1, 2, 3 } } } do
      local samples = sound.list((sound.at_any_block(loop)))
      assert.are.equal(150, #samples)
      sound.follows(samples, function(frame)
        return frame % 3 + 1
      end, 0)
    end
  end)

  it("Loop has passes that differ, until `again` fails", function()
    local score = Loop { again = "not pressed(/other)", Interval { name = "p", trigger = "/pedal", max = smp(100) } }
    local cues = { { smp(30), "/pedal" }, { smp(140), "/other" }, { smp(150), "/pedal" } }
    local expected = { "0 start p", "30 stop p", "30 start p", "130 stop p", "130 start p", "150 stop p" }
    assert.are.same(expected, sound.events(score, { cues = cues }))
  end)

  it("Loop cuts or pads each pass to its period", function()
    assert.are.same({ 1, 2, 0, 1, 2, 0 }, sound.samples(Loop { times = 2, period = smp(3), F.Buffer { 1, 2 } }))
    assert.are.same({ 1, 1 }, sound.samples(Loop { times = 2, period = smp(1), F.Buffer { 1, 2 } }))
  end)

  it("Loop lets each pass fade and ring under the next", function()
    local fading = Loop { times = 3, Interval { duration = smp(2), release = smp(4), F.Constant(4) } }
    assert.are.same({ 4, 4, 8, 7, 10, 8, 6, 4, 2, 1 }, sound.list((sound.at_any_block(fading))))
    local click = F.Constant(1, smp(1))
    local ringing = sound.at_any_block(Loop { times = 5, period = 0.01, click >> F.Reverb() }, { duration = 0.2 })
    assert.is_true(sound.difference(ringing, F.render(click:every(0.01, 5) >> F.Reverb(), { duration = 0.2 })) < 1e-6)
  end)

  it("Loop is refused if a pass can take no time, unless it uses up a press", function()
    for _, pass in ipairs {
      Interval {},
      Interval { trigger = "/x > 0" },
      span("c", 5, { condition = "/x > 0" }),
      F.Silence(smp(0.5)),
    } do
      sound.refuses(function()
        F.render(Loop { pass }, { duration = 0.01 })
      end, "forms_spec.lua:", "a pass can take no time")
    end
    assert.are.equal(480, #F.render(Loop { Interval { trigger = "rises(/x > 0) and /x < 9" } }, { duration = 0.01 }))
  end)

  it("Loop that feeds its own trigger is stopped and named", function()
    local score = Loop { name = "spin", Interval { trigger = "/pedal", F.Message "/pedal" } }
    local _, _, report = sound.perform(score, { duration = 0.01 })
    assert.matches("Loop 'spin' went round without time passing", report.faults[1])
  end)

  it("Group starts and stops signals at dates, known or not", function()
    local group, one, later, never = F.Group(), F.Constant(1), F.Date(), F.Date()
    group:start(one, smp(2))
    group:stop(one, later)
    group:start(F.Buffer { 5, 6 }, F.beats(1 / 100))
    group:start(F.Constant(100), never)
    later:set(smp(4))
    sound.follows(sound.samples(F.Silence(smp(1)) .. group, 400), function(frame)
      local own = frame - 1
      return (own < 2 and 0 or math.max(0, math.min(1, 1 - (own - 4) / 240))) + (({ [240] = 5, [241] = 6 })[own] or 0)
    end)
    assert.are.equal(math.huge, group.length)
  end)
end)
