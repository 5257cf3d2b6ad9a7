-- An edit replaces the whole plan, and frees the old one. Nothing may go on pointing into it.
local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local RATE = 8000
local EDITS = "function() for _ = 1, 8 do wait(0.05) play(Silence(0.01)) end end"

local function perform(script, options)
  local folder <close> = shell.folder { ["a.lua"] = script }
  options.rate, options["run-code"] = RATE, true
  local buffer, events, report = sound.perform(folder:file "a.lua", options)
  assert.are.same({}, report.faults)
  return buffer, events
end

describe("through edits", function()
  for name, case in pairs {
    ["a take"] = "function() sampler:record(Input(1), 0.1) end",
    ["parts that are played"] = EDITS,
    ["a latency that rises"] = "function() wait(0.2) play(Silence():transpose(-5)) end",
  } do
    it("the stems add up to the mix, with " .. name, function()
      local folder <close> = shell.folder()
      local script = ([[
        local sampler = Sampler {}
        local a = Interval { name = "a", sampler, Saw(100, 0.1), %s }
        return Interval { a, Interval { name = "b", Sine(440, 0.1) } }]]):format(case)
      local mix = perform(script, { stems = folder.path, duration = 2.5 })
      local a, b = F.Buffer(folder:file "a.wav"), F.Buffer(folder:file "b.wav")
      assert.near(0.1, sound.component(sound.list(b), 440, 2 * RATE, #b, RATE), 1e-3)
      assert.is_true(sound.difference(mix, (F.render(a + b, { rate = RATE }))) < 1e-6)
    end)
  end

  it("a stem follows its name, and has the fade of an interval that a reload removes", function()
    local folder <close> = shell.folder()
    local script = 'return Interval { Interval { name = "a", Constant(0.25) }, %s }'
    local b = 'Interval { name = "b", Constant(0.5) }'
    local cues = { { 0.1, "/fermata/reload", script:format "" }, { 0.3, "/fermata/reload", script:format(b) } }
    local mix = perform(script:format(b), { stems = folder.path, duration = 0.5, cues = cues })
    local stem = F.Buffer(folder:file "b.wav")
    assert.are.same({ 0.5, 0, 0.5 }, { stem:get(400), stem:get(2000), stem:get(3900) })
    assert.is_true(sound.difference(mix, (F.render(stem + F.Buffer(folder:file "a.wav"), { rate = RATE }))) < 1e-6)
  end)

  it("a seek finds the name that it is heading for", function()
    for _, time in ipairs { 0.1, 0.11, 0.2, 0.3 } do
      local script = [[Control "/x" return Interval { %s, Sequence { Silence(%g), Choice {
        Interval { condition = "not /x", duration = 1 }, Interval { name = "b", duration = 0.1 } } } }]]
      local _, events = perform(script:format(EDITS, time), { from = "b", duration = 0.05 })
      assert.are.same({ ("%d start b"):format(math.floor(time * RATE + 0.5)) }, events)
    end
  end)

  it("an interval that a seek has passed rings on", function()
    local script = ([[return Interval { %s,
      Interval { duration = 0.1, effects = { Delay(beats(0.1)) }, Sine() }, Constant(0.5) }]]):format(EDITS)
    assert.are.equal(0.5, perform(script, { from = 0.3, duration = 0.01 }):get(1))
  end)

  it("the exit of an interval that a reload removes is heard, and its curve is let go", function()
    local script = 'local x, y = Control("/x", { default = 0 }), Control "/y" return Interval { x, %s }'
    local leaving = 'Interval { name = "a", exit = Message("/x", 0.5), Automation { y, { 0, 0 }, { 9, 1 } } }'
    local cues = {}
    for index = 1, 3 do
      cues[index] = { index / 10, "/fermata/reload", script:format "" }
    end
    local buffer = perform(script:format(leaving), { cues = cues, duration = 0.5 })
    assert.are.same({ 0, 0.5 }, { buffer:get(400), buffer:get(3900) })
  end)

  it("a bus between intervals that a reload removes fades with them, and does not pile up", function()
    local script = "local bus = Bus() return Interval { Interval { Silence() }, %s }"
    local pair = 'Interval { name = "a", Send(Constant(0.25), bus) }, Interval { name = "b", Return(bus) }'
    local cues = { { 0.1, "/fermata/reload", script:format "" } }
    for _, block in ipairs { 1, 37, 64 } do
      local buffer = perform(script:format(pair), { cues = cues, duration = 0.2, block = block })
      sound.follows(sound.list(buffer), function(frame)
        local gain = math.min(math.max((1120 - frame) / 160, 0), 1) -- from one lookahead after the save
        return 0.25 * (gain + gain ^ 2)
      end)
    end
  end)

  it("an interval that a reload removes fades from where its curves stood", function()
    local script = "return Interval { Interval { Silence() }, %s }"
    local swell = 'Interval { name = "a", Constant(1), Automation { "/a/gain", { 0, 0 }, { 1, 1 } } }'
    local buffer =
      perform(script:format(swell), { cues = { { 0.1, "/fermata/reload", script:format "" } }, duration = 0.2 })
    sound.follows(sound.list(buffer), function(frame)
      return math.min(frame, 960) / RATE * math.min(math.max((1120 - frame) / 160, 0), 1)
    end)
  end)

  it("a cut that a reload removes fades with its own channels, though another cut is added elsewhere", function()
    local script = 'return Interval { Interval { name = "a", %s }, %s }'
    local before = script:format("(Constant(0.25) >> Pan(-1)):cut(0, 1)", "")
    local cues = { { 0.1, "/fermata/reload", script:format("Constant(0)", "Silence():cut(0, 0.5)") } }
    local buffer = perform(before, { cues = cues, duration = 0.2 })
    sound.follows(sound.list(buffer, 1), function(frame)
      local left = math.min(math.max((1120 - frame) / 160, 0), 1)
      return 0.25 * left ^ 2 * (3 - 2 * left)
    end)
    assert.near(0, sound.peak(sound.list(buffer, 2)), 1e-6)
  end)

  it("an interval that plays on unheard, under a tail that is over, can end", function()
    local script = [[return Interval { %s, Interval { duration = 0.1, tail = 0,
      Interval { release = 0.25, Interval { name = "a", speed = 1 + Sine(3, 0.1), Constant(0.1) } } } }]]
    local buffer, events = perform(script:format(EDITS), { duration = 0.6 })
    assert.are.same({ "0 start a", "800 stop a" }, events)
    assert.are.equal(0, sound.peak(sound.list(buffer), 800))
  end)

  it("a wait_for whose task has ended does not hold the score open", function()
    local script = 'Control "/never" return Interval { duration = 0.25, Sine(), function() wait_for "/never" end }'
    assert.are.equal(RATE / 4, #perform(script, {}))
  end)
end)
