-- One press takes a chain one step, also where it falls on the frame of an end.
local F = require "fermata"
local sound = require "spec.support.sound"

local Interval, Sequence, smp = F.Interval, F.Sequence, F.samples

local function waits(name, fields)
  fields = fields or {}
  fields.name, fields.trigger = name, "/pedal"
  return Interval(fields)
end

--- The frames at which an interval stops within 300, when the pedal is pressed on frame 100.
local function stops(score, name, cues)
  cues = cues or {}
  table.insert(cues, { smp(100), "/pedal" })
  local _, events, report = sound.perform(score, { cues = cues, duration = smp(300) })
  assert.are.same({}, report.faults)
  local frames = {}
  for _, event in ipairs(events) do
    frames[#frames + 1] = tonumber(event:match("^(%d+) stop " .. name .. "$"))
  end
  return frames
end

describe("a press on the frame of a fixed end", function()
  before_each(function()
    F.Control "/pedal"
    F.Control("/next", { default = 0 })
  end)

  it("is used once by a loop over a choice, which goes on", function()
    local score = F.Loop {
      F.Choice { waits("b", { condition = "/next == 1", max = smp(150) }), Interval { duration = smp(100) } },
    }
    assert.are.same({ 100, 250 }, stops(score, "b", { { smp(100), "/next", 1 } }))
  end)

  -- stylua: ignore
  for name, first in pairs {
    ["a skipped sibling"] = function() return Interval { waits "a", Interval { condition = "false" } } end,
    ["a message"] = function() return Interval { waits "a", F.Message("/next", 1) } end,
    ["a sibling of no length"] = function() return Interval { waits "a", Interval { duration = 0 } } end,
    ["a signal of no length"] = function() return Interval { waits "a", F.Silence(0) } end,
  } do
    it("is used once by a trigger that it arms beside " .. name, function()
      local score = Sequence { F.Silence(smp(100)), first(), waits "b" }
      assert.are.same({ { 100 }, {} }, { stops(score, "a"), stops(score, "b") })
    end)
  end

  -- stylua: ignore
  for name, score in pairs {
    ["its sibling"] = function() return Sequence { Interval { waits "a", F.Silence(smp(100)) }, waits "b" } end,
    ["its parent"] = function() return Sequence { Interval { duration = smp(100), waits "a" }, waits "b" } end,
    ["another that the next comes after"] = function()
      local timed = Interval { name = "c", duration = smp(100) }
      return F.Timeline { waits "a", timed, waits("b", { after = { "a", "c" } }) }
    end,
    ["another input of the Sync that it leads to"] = function()
      local sync = F.Sync { trigger = "/pedal" }
      return F.Timeline {
        waits "a",
        Interval { name = "c", duration = smp(100) },
        Interval { name = "b", after = "a", to = sync },
        Interval { after = "c", to = sync },
      }
    end,
  } do
    it("is used once by a trigger that fires at the end of " .. name, function()
      assert.are.same({ { 100 }, {} }, { stops(score(), "a"), stops(score(), "b") })
    end)
  end

  it("is still seen by each chain that runs beside another", function()
    local score = Interval { Sequence { waits "a", waits "c" }, Sequence { F.Silence(smp(100)), waits "b" } }
    assert.are.same({ { 100 }, { 100 }, {} }, { stops(score, "a"), stops(score, "b"), stops(score, "c") })
  end)
end)
