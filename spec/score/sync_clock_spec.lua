-- A Sync whose `quantize` counts the beats of the interval that `clock` names.
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local RATE = 8000

--- A vamp that starts at 0.7 s, in bars of 2.4 s. The Timeline's last 2 s.
local function vamp(changes)
  local parts = { sync = 'clock = "vamp"', vamp = "", beside = "", next = "", form = "Interval" }
  for key, value in pairs(changes or {}) do
    parts[key] = value
  end
  return (
    ([[
Control "/go"
local leave = Sync { trigger = "/go", quantize = bars(1), $sync }
return $form { Timeline { name = "all", $beside
  Interval { name = "vamp", at = 0.7, to = leave, tempo = 100, Sine(), $vamp },
  Interval { name = "next", from = leave, duration = 1, $next } } }]]):gsub("%$(%a+)", parts)
  )
end

--- The seconds at which "next" starts, and the sound.
local function starts(script, cues, options)
  local folder <close> = shell.folder { ["a.lua"] = script }
  options = options or {}
  options.cues, options.rate, options.duration = cues, RATE, 8
  local buffer, events = sound.perform(folder:file "a.lua", options)
  local found = {}
  for _, event in ipairs(events) do
    local frame = event:match "^(%d+) start next$"
    found[#found + 1] = frame and frame / RATE
  end
  return found, buffer
end

local GO = { 1.2, "/go" }

describe("a Sync with a clock", function()
  it("fires on that interval's bar line, at any block size", function()
    assert.are.same({ 3.1 }, (starts(vamp(), { GO })))
    assert.are.same({ 3.1 }, (starts(vamp(), { GO }, { block = 37 })))
    assert.are.same({ 3.1 }, (starts(vamp(), { { 3.1, "/go" } })))
    assert.are.same({ 2.5 }, (starts(vamp { vamp = "meter = { 3, 4 }" }, { GO })))
    assert.are.same({ 1.9 }, (starts(vamp { vamp = "speed = 2" }, { GO })))
  end)

  it("counts the Timeline's bars without one, or with the Timeline's name", function()
    assert.are.same({ 2 }, (starts(vamp { sync = "" }, { GO })))
    assert.are.same({ 2 }, (starts(vamp { sync = 'clock = "all"' }, { GO })))
  end)

  it("follows changes of tempo and speed while it waits", function()
    assert.are.same({ 2.5 }, (starts(vamp(), { GO, { 1.9, "/vamp/tempo", 200 } })))
    assert.are.same({ 4.3 }, (starts(vamp(), { GO, { 1.9, "/vamp/speed", 0.5 } })))
    assert.are.same({ 2.5 }, (starts(vamp(), { GO, { 1.9, "/all/speed", 2 } })))
    assert.are.same({ 3.1 }, (starts(vamp(), { GO, { 1.9, "/all/tempo", 30 } })))
  end)

  it("yields to a max", function()
    assert.are.same({ 2.7 }, (starts(vamp { vamp = "max = 2" }, { GO })))
  end)

  describe("that is no input", function()
    local function drums(fields)
      return vamp { sync = 'clock = "drums"', beside = ('Interval { name = "drums", tempo = 80, %s },'):format(fields) }
    end

    it("counts its bars too", function()
      assert.are.same({ 3.25 }, (starts(drums "at = 0.25, duration = 6", { GO })))
    end)

    it("fires when it ends, if that is sooner", function()
      assert.are.same({ 2.75 }, (starts(drums "duration = 2.75", { GO })))
    end)

    it("takes the Timeline's grid while it is not playing", function()
      for _, fields in ipairs { "duration = 1", "at = 1.5, duration = 6", 'condition = "false", duration = 6' } do
        assert.are.same({ 2 }, (starts(drums(fields), { GO })))
      end
    end)

    it("can be given as itself", function()
      local script = "local drums = Interval { tempo = 80, duration = 6 }\n"
        .. vamp { sync = "clock = drums", beside = "drums," }
      assert.are.same({ 3 }, (starts(script, { GO })))
    end)
  end)

  it("counts anew in each pass of a loop", function()
    assert.are.same({ 3.1, 7.2 }, (starts(vamp { form = "Loop" }, { GO, { 5, "/go" } })))
  end)

  it("starts the tasks that follow it, and follows a tempo that a task sets", function()
    local script = vamp {
      vamp = "function() wait(beats(2)) tempo(200) end",
      next = "function() wait(0.5) level.value = 1 end, level",
    }
    local found, buffer = starts('local level = Control("/level", { default = 0 })\n' .. script, { GO })
    assert.are.same({ 2.5 }, found)
    assert.are.same({ 0, 1 }, { buffer:get(3 * RATE), buffer:get(3 * RATE + 1) })
  end)

  it("stands in the same place after a seek", function()
    assert.are.same({ 3.1 }, (starts(vamp(), { GO }, { from = 2.5 })))
    assert.are.same({ 3.1 }, (starts(vamp { vamp = "duration = 1, max = 9" }, nil, { from = "next" })))
  end)

  it("keeps waiting through a reload, on the grid that the new script names", function()
    local function reloaded(first, second, cue)
      return (starts(first, { GO, { 1.48, "/fermata/reload", second }, cue }, { ["run-code"] = true }))
    end
    assert.are.same({ 3.1 }, reloaded(vamp(), vamp()))
    assert.are.same({ 2.5 }, reloaded(vamp(), vamp { beside = "Silence(1)," }, { 1.9, "/vamp/tempo", 200 }))
    assert.are.same({ 2 }, reloaded(vamp(), vamp { sync = "" }))
  end)

  it("bounds the score's length by that interval's bar", function()
    local F = require "fermata"
    local leave = F.Sync { quantize = F.bars(1), clock = "slow" }
    local score = F.Timeline {
      F.Interval { name = "slow", tempo = 30, to = leave, min = 1 },
      F.Interval { from = leave, duration = 1 },
    }
    assert.are.equal(9 * RATE, #F.render(score, { rate = RATE }))
    assert.is_true(score.length >= 9)
  end)

  for fields, message in pairs {
    ['quantize = bars(1), clock = "vmap"'] = [[got "vmap"; did you mean 'vamp']],
    ['quantize = bars(1), clock = "elsewhere"'] = "there are: vamp",
    ["quantize = bars(1), clock = Interval {}"] = "stands directly in its Timeline",
    ["quantize = bars(1), clock = 100"] = "clock must be an interval or its name",
    ['clock = "vamp"'] = "add quantize",
    ['quantize = 2, clock = "vamp"'] = "give that in beats() or bars()",
  } do
    it("refuses " .. fields, function()
      local script = '\nlocal s = Sync { %s }\nreturn Timeline { Interval { name = "vamp", to = s } }'
      local folder <close> = shell.folder { ["a.lua"] = script:format(fields) }
      local output, status = folder:fermata "check a.lua"
      assert.are.equal(1, status)
      assert.matches("a.lua:2: Sync: ", output, 1, true)
      assert.matches(message, output, 1, true)
    end)
  end

  it("is drawn on that bar line, with the interval's name", function()
    local folder <close> = shell.folder { ["a.lua"] = vamp { vamp = "duration = 1, max = 9", next = "Silence(1)" } }
    local settings = require("fermata.perform.options").check("render", {})
    local running <close> = require("fermata.perform.performance").load(folder:file "a.lua", settings)
    local sync = require("fermata.review.picture").written(running).syncs[1]
    assert.are.same({ 3.1, "/go, grid 1 bar of vamp" }, { sync.time, sync.trigger })
  end)
end)
