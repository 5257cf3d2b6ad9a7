local osc = require "fermata.osc"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"
local support = require "spec.faults.support"
local web = require "spec.support.web"

--- Renders a script for 0.3 s; returns its last sample, its events, and what it gave `note` or was told.
local function run(source, options)
  local folder <close> = shell.folder { ["s.lua"] = "local note = arg[1]\n" .. source }
  local notes = {}
  local function note(value)
    notes[#notes + 1] = value
  end
  options = options or {}
  options.duration, options.arg, options.on_problem = 0.3, { note }, note
  local buffer, events = sound.perform(folder:file "s.lua", options)
  return buffer:get(#buffer, 1), table.concat(events, ", "), notes
end

describe("a control's value", function()
  it("is set to a word by a task, on its frame, and reads back", function()
    local _, events, notes = run [[
      local scene = Control("/scene", { default = "day" })
      return Interval { Interval { name = "day", trigger = "/scene == 'night'" }, function()
        note(scene.value) wait(0.1)
        scene.value = "night" note(scene.value) wait(0.1) note(scene.value)
        scene.value = 2 note(scene.value)
        scene.value = "3" note(scene.value) wait(0.05) note(scene.value)
      end }]]
    assert.matches("4800 stop day", events)
    assert.are.same({ "day", "night", "night", 2, "3", "3" }, notes)
  end)

  it("is set to a word while the script loads, from the first frame", function()
    for _, options in ipairs { '{ default = "day" }', "{ default = 1 }", "{}" } do
      local _, events, notes = run(([[
        local scene = Control("/scene", %s)
        scene.value = "night" note(scene.value)
        return Interval { name = "day", trigger = "/scene == 'night'" }]]):format(options))
      assert.are.same({ "0 start day, 0 stop day", { "night" } }, { events, notes })
    end
  end)

  it("refuses a word that is no number, if it has a range", function()
    sound.refuses(function()
      require("fermata").Control("/ranged", { min = 0, max = 1 }).value = "loud"
    end, 'Control: value must be a finite number, got "loud"')
  end)
end)

describe("a word that spells a number", function()
  for _, options in ipairs { "{ min = 0, max = 1 }", "{ default = 0.5 }" } do
    local declared = ('local fader = Control("/fader", %s)\n'):format(options)

    it("is that number to a control with " .. options, function()
      local cues = { { 0.1, "/fader", "0.75" } }
      assert.are.equal(0.75, (run(declared .. "return fader", { cues = cues })))
      for _, source in ipairs {
        'return Interval { fader, Message("/fader", "0.75") }',
        'fader.value = "0.75" return fader',
        'return Interval { fader, function() wait(0.1) fader.value = "0.75" end }',
      } do
        assert.are.equal(0.75, (run(declared .. source)), source)
      end
      local listens = 'on("/fader", note)\n'
      local _, _, notes =
        run(declared .. listens .. 'return fader + (Silence(0.2) .. Message("/fader", "0.25"))', { cues = cues })
      assert.are.same({ 0.75, 0.25 }, notes)
    end)
  end

  it("is clamped, is no press if it is 0, sets a parameter, and can be a default", function()
    assert.are.equal(1, (run('return Control("/f", { max = 1 })', { cues = { { 0.1, "/f", "7" } } })))
    local cues = { { 0.1, "/f", "0" }, { 0.2, "/f", "1" } }
    local _, events =
      run('Control("/f", { default = 0 }) return Interval { name = "a", trigger = "/f" }', { cues = cues })
    assert.matches("9600 stop a", events)
    assert.are.equal(
      0.5,
      (run('return Interval { name = "a", Constant(1) }', { cues = { { 0.1, "/a/gain", "0.5" } } }))
    )
    assert.are.equal(0.25, (run 'return Control("/f", { min = 0, max = 1, default = "0.25" })'))
  end)

  it("stays a word to any other control", function()
    for _, options in ipairs { '{ default = "intro" }', "{}" } do
      local source = 'Control("/f", %s) on("/f", note) return Interval { name = "a", trigger = "/f == \'07\'" }'
      local _, events, notes = run(source:format(options), { cues = { { 0.1, "/f", "07" } } })
      assert.matches("4800 stop a", events)
      assert.are.same({ "07" }, notes)
    end
  end)

  it("comes over OSC and from the page too #unsanitized", function()
    local port = support.free_port()
    local site <close> = web.play(
      [[Control("/osc", { default = 0 }) Control("/page", { min = 0, max = 1 })
      local slider, label = Slider { name = "s" }, Label { name = "l", value = 1 }
      for _, address in ipairs { "/osc", "/page", slider.address, label.address } do
        on(address, function(value) print(address .. " is the " .. type(value) .. " " .. value) end)
      end]],
      "--osc " .. port
    )
    local client <close> = site:connect()
    local sender <close> = osc.connect(port)
    client:send("set", "/page", "0.75")
    client:send("set", "/s", "0.25")
    sender:send("/osc", "0.5")
    sender:send("/l", "007")
    for _, line in ipairs {
      "/page is the number 0.75",
      "s is the number 0.25",
      "/osc is the number 0.5",
      "the string 007",
    } do
      shell.await(function()
        return site:log():find(line, 1, true)
      end)
    end
  end)
end)

describe("another word, sent to a control that has a range,", function()
  it("is reported once, with the cue's line", function()
    local folder <close> = shell.folder { c = "0.1 /f loud\n0.2 /f soft\n" }
    local last, _, notes = run('return Control("/f", { min = 0, max = 1, default = 0.5 })', { cues = folder:file "c" })
    assert.are.same({ 0.5, 1 }, { last, #notes })
    assert.matches('c:1: /f has a range, so the word "loud" does not move it', notes[1], 1, true)
  end)
end)
