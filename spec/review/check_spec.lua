local shell = require "spec.support.shell"

--- What `check` prints about a script, and its exit status.
local function run(script, options)
  local folder <close> = shell.folder { ["a.lua"] = script, ["a.cues"] = "1 /nowhere" }
  return folder:fermata("check a.lua " .. (options or ""))
end

local function warnings(script)
  local output, status = run(script)
  assert.are.equal(0, status, output)
  local found = {}
  for line, text in output:gmatch "a%.lua:(%d+): warning: ([^\n]*)" do
    found[#found + 1] = line .. " " .. text
  end
  return found
end

local function lengths(script)
  local output = run(script)
  local least, most = output:match "shortest: +([^\n]-)\nlongest: +([^\n]*)"
  assert(least, output)
  return tonumber(least:match "^[%d.]+") or least, tonumber(most:match "^[%d.]+") or most
end

local X = 'Control("/x", { min = 0, max = 1 }) '

describe("check", function()
  it("knows the shortest length of a score with Lua in it", function()
    assert.are.equal(2, (lengths "return Interval { Silence(2), function() end }"))
    assert.are.equal("endless", (lengths "return Interval { Sine(), function() end }"))
  end)

  it("fails on errors, with their place", function()
    local output, status = run '\nreturn Interval { trigger = "/nowhere" }'
    assert.are.same({ 1, "a.lua:2: unknown address" }, { status, output:match "a.lua:2: unknown address" })
    assert.matches("a.cues:1: unknown address", (run("return Silence(1)", "--cues a.cues")))
  end)

  describe("gives the lengths", function()
    it("of branches and triggers", function()
      local script = X
        .. [[return Sequence {
          Interval { trigger = "/x", min = 2, max = 8 },
          Choice { Interval { condition = "/x > 0.5", duration = bars(2) }, Silence(1) } }]]
      assert.are.same({ 3, 12 }, { lengths(script) })
      assert.are.same({ 1, "no limit" }, { lengths(X .. 'return Interval { trigger = "/x", min = 1 }') })
      assert.are.same({ "endless", "endless" }, { lengths "return Sine()" })
    end)

    it("under a ramp of the tempo", function()
      local least, most = lengths(X .. [[return Sequence { name = "s",
        Interval { Automation { "/s/tempo", { 0, 60 }, { beats(8), 120 } } },
        Choice { Interval { condition = "/x > 0.5", duration = beats(8) }, Interval { duration = beats(2) } },
        Interval { trigger = "/x", min = beats(1), max = beats(3) } }]])
      assert.near(8 * math.log(2) + 1 + 0.5, least, 1e-3)
      assert.near(8 * math.log(2) + 4 + 1.5, most, 1e-3)
    end)

    it("under a speed that a signal or a control sets", function()
      assert.are.same({ 4, 4 }, { lengths "return Interval { duration = 2, speed = Constant(0.5) + Sine(1, 0.1) }" })
      local script = 'return Interval { duration = 4, speed = Control("/v", { min = 0.5, max = 2, default = 1 }) }'
      assert.are.same({ 2, 8 }, { lengths(script) })
    end)

    it("when the score ends its own interval", function()
      local script = 'return Timeline { Interval { name = "a", Sine() }, Interval { at = 3, Message "/a/trigger" } }'
      assert.are.same({ 3, 3 }, { lengths(script) })
      assert.are.same({}, warnings(script))
    end)
  end)

  it("names the units that cause latency", function()
    assert.matches("latency:  none", (run "return Silence(1)"))
    local output =
      run 'return Interval { duration = 1,\n effects = { Limiter { name = "top" } },\n Sine() >> Limiter() }'
    local frames = require("fermata.native").measure(require("fermata").Limiter { input = 0 }).latency
    assert.matches(("latency:  %d frames"):format(2 * frames), output)
    assert.matches(("a.lua:2: Limiter 'top' adds %d\n +a.lua:3: Limiter adds %d\n"):format(frames, frames), output)
  end)

  for _, case in ipairs {
    {
      X .. 'return Interval { condition = "/x * 2 > 2", duration = 1 }',
      "1 this Interval can never start: its condition",
    },
    { X .. 'return Interval { condition = "/x > 0.6 and /x < 0.4", duration = 1 }', "1 this Interval can never start" },
    { 'return Choice { Silence(1),\nInterval { name = "b" } }', "2 'b' can never start: the branch on line 1" },
    {
      'return Sequence { Interval { name = "a",\nSine() },\nInterval { name = "b" }, Silence(1) }',
      "2 'a' can never end, unless /a/trigger is pressed: this Sine is endless",
      "3 'b' and the 1 after it can never start: it comes after 'a'",
    },
    {
      'return Timeline { Interval { name = "a", condition = "false" },\nInterval { name = "b", after = "a" } }',
      "1 'a' can never start",
      "2 'b' can never start: all that it waits for is always skipped",
    },
    {
      'return Interval { name = "a", duration = 2,\nSequence { Silence(2),\nInterval { name = "b", duration = 1 } } }',
      "3 'b' can never start: 'a' has ended by then",
    },
    { X .. 'return Interval { trigger = "/x > 1" }', "1 this Interval can never end: its trigger, /x > 1, can never" },
    { "return Loop { Silence(1) }", "1 this Loop can never end: it repeats for ever" },
    { X .. 'return Loop { again = "/x >= 0", Silence(1) }', "1 this Loop can never end: its `again` always holds" },
    { "return Silence(1):every(2)", "1 the score can never end" },
    {
      X .. 'local s = Sync { trigger = "/x < 0" } return Timeline { Interval { to = s },\nInterval { from = s } }',
      "1 this Interval can never end: the trigger of its Sync",
      "2 this Interval can never start",
    },
    {
      [[local s = Sync()
        return Timeline { Interval { name = "a", to = s, max = 2, Sine() },
          Interval { name = "b", to = s, at = 1, min = 2 } }]],
      "1 the bounds of this Sync conflict: 'a' can reach its max 1 s before 'b' reaches its min",
    },
    {
      X
        .. [[local s = Sync() return Timeline { Interval { name = "w", trigger = "/x", max = 5 },
        Interval { name = "a", to = s, min = 1, max = 4 }, Interval { name = "b", after = "w", to = s, min = 1 } }]],
      "1 the bounds of this Sync conflict: 'a' can reach its max 2 s before 'b'",
    },
    { '\nControl "/idle" return Interval { Message("/idle", 1) }', "2 nothing reads the control /idle" },
    {
      [[local f = Ladder { name = "f" } return Timeline { duration = 9, Saw() >> f,
        Automation { f.Cutoff, { 0, 100 }, { 4, 200 } },
        Interval { at = 3, Automation { "/f/cutoff", { 0, 100 }, { 4, 200 } } } }]],
      "3 this Automation fights the Automation on line 2: both can move /f/cutoff at once, such as from 0:03.0",
    },
    {
      X
        .. [[local f = Ladder() return Interval { duration = 9, Saw() >> f,
        Automation { f.Cutoff, { 0, 100 }, { 4, 200 } },
        Sequence { Interval { trigger = "/x", min = 1, max = 5 }, Automation { f.Cutoff, { 0, 100 }, { 1, 200 } } } }]],
      "3 this Automation fights",
    },
  } do
    it("warns: " .. case[2], function()
      local found = warnings(case[1])
      for index, text in ipairs(found) do
        found[index] = text:sub(1, #(case[index + 1] or text))
      end
      assert.are.same({ table.unpack(case, 2) }, found)
    end)
  end

  for name, script in pairs {
    ["endless parts of something bounded"] = "return Interval { duration = 2, Sine(), Loop { Silence(0.1) } }",
    ["an endless factor"] = "return Silence(0.1):every(1) * Line(0, 1, 2)",
    ["a message at its parent's very end"] = X
      .. 'return Sequence { duration = 2, Constant(Control "/x", 2), Message("/x", 1) }',
    ["a wait that both inputs share"] = X
      .. [[local s = Sync() return Timeline { Interval { name = "w", trigger = "/x" },
      Interval { after = "w", to = s, min = 1, max = 3 },
      Interval { after = "w", at = 1, to = s, min = 2, max = 4 } }]],
    ["inputs that never both play"] = X .. [[local s = Sync() return Timeline {
      Interval { condition = "/x > 0.5", to = s, duration = 1 },
      Interval { condition = "/x <= 0.5", to = s, duration = 3 } }]],
    ["curves in turn, or in two branches"] = X .. [[local f = Ladder()
      local function sweep(c)
        return Interval { condition = c, Automation { f.Cutoff, { 0, 100 }, { beats(1), 200 } } } end
      return Interval { duration = 9, tempo = 133, Saw() >> f, Sequence { Loop { times = 3, sweep() }, sweep(),
        Choice { sweep "/x > 0.2", sweep() }, Interval { sweep "/x == 1", sweep "/x ~= 1" } } }]],
    ["words, and a remembered rise"] = X .. [[Control "/w" return Interval {
      condition = "/w == 'a' or /w == 'b'", trigger = "rises(/x > 0.5) and /x < 0.2" }]],
    ["a control that a mapping or an effect reads"] = X .. [[return Interval { duration = 1,
      effects = { Ladder { name = "f", resonance = Control "/q" } }, Mapping { from = "/x", to = "/f/cutoff" } }]],
    ["a late part under a rising tempo"] = [[return Timeline { name = "t", tempo = 30, duration = 4,
      Message("/t/tempo", 240), Interval { at = beats(4), duration = 1 } }]],
    ["a group that is cut"] = "local g = Group() g:start(Sine(), 1) return g:cut(0, 2)",
  } do
    it("finds nothing wrong with " .. name, function()
      assert.are.same({}, warnings(script))
    end)
  end

  it("takes long chains and deep nests", function()
    local chain = "local a = Silence(0.5) for _ = 2, 20000 do a = a .. Silence(0.5) end return a"
    assert.are.same({ 10000, 10000 }, { lengths(chain) })
    local nest = "local a = Silence(1) for _ = 1, 1000 do a = Sequence { a } end return Interval { duration = 2, a }"
    assert.are.same({ 2, 2 }, { lengths(nest) })
  end)
end)
