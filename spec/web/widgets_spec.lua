-- Widgets with no page: cues stand in for the browser.
local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local RATE = 8000

--- Renders a second. Returns what it printed, a function from a time and a channel to a sample, and the trace.
local function render(script, cues)
  local folder <close> = shell.folder { ["a.lua"] = script, cues = cues or "" }
  local output, status =
    folder:fermata(("render a.lua --cues cues --rate %d --duration 1 --trace trace -o a.wav"):format(RATE))
  assert.are.equal(0, status, output)
  local buffer = F.render(F.Sound(folder:file "a.wav"), { rate = RATE })
  local function at(time, channel)
    return buffer:get(math.floor(time * RATE) + 1, channel or 1)
  end
  return output:gsub("[^\n]*a%.wav[^\n]*\n", ""):gsub("\t", " "):gsub("\n", "; "), at, folder:read "trace", buffer
end

describe("a widget, offline,", function()
  it("is a control at its name, which holds its range", function()
    local _, at = render(
      'return Slider { name = "a", min = -2, max = 2, value = 1 } | Knob() | Crossfader()',
      "0.2 /a -1.5\n0.2 /knob1 0.25\n0.6 /a 9\n"
    )
    assert.are.same({ 1, 0, 0.5 }, { at(0.1, 1), at(0.1, 2), at(0.1, 3) })
    assert.are.same({ -1.5, 0.25, 2 }, { at(0.5, 1), at(0.5, 2), at(0.9, 1) })
  end)

  it("takes the value and the range of what it is mapped to", function()
    local _, _, _, buffer = render(
      [[local sine = Sine(330, 0.5)
      Slider { name = "pitch", target = sine, key = "frequency" }
      Knob { name = "level", target = sine.Amp }
      return sine]],
      "0.4 /pitch 0.5\n0.4 /level 0.25\n"
    )
    local samples = sound.list(buffer)
    assert.near(330, sound.pitch(samples, 0, 3000, RATE), 0.1)
    assert.near(0.5, sound.peak(samples, 0, 3000), 0.005)
    assert.near(math.sqrt(20 * 20000), sound.pitch(samples, 5000, 8000, RATE), 0.1)
    assert.near(0.25, sound.peak(samples, 5000, 8000), 0.005)
  end)

  it("makes Sine(Slider(), Slider()) an instrument", function()
    local _, _, _, buffer = render("return Sine(Slider(), Slider())", "0.4 /slider1 0.5\n0.4 /slider2 0.5\n")
    local samples = sound.list(buffer)
    assert.near(440, sound.pitch(samples, 0, 3000, RATE), 0.1)
    assert.near(632.46, sound.pitch(samples, 5000, 8000, RATE), 0.1)
    assert.near(0.5, sound.peak(samples, 5000, 8000), 0.005)
  end)

  it("has a control for each of several values, which one message can also set", function()
    local printed, at = render(
      [[local pad = XY { name = "pad", pucks = 2, on_change = print }
      local bars = MultiSlider { name = "bars", value = { 0.5, 0, 1 }, on_change = print }
      local band = Range { name = "band", max = 10, on_change = print }
      return pad.Y2 | bars[2] | band.High]],
      "0.1 /pad/x2 0.25\n0.1 /pad/y2 0.75\n0.3 /bars/2 0.125\n0.5 /band 2.0 3.0\n"
    )
    assert.are.equal("0.25 0.75 2; 2 0.125; 2.0 3.0; ", printed)
    assert.are.same({ 0.5, 0, 10 }, { at(0.05, 1), at(0.05, 2), at(0.05, 3) })
    assert.are.same({ 0.75, 0.125, 3 }, { at(0.9, 1), at(0.9, 2), at(0.9, 3) })
  end)

  it("tells each change of a toggle, and each press of a contact", function()
    local printed = render(
      [[Button { name = "toggle", on_change = function(value) print("toggle", value) end }
      Button { name = "hit", mode = "contact", on_change = function() print "hit" end }]],
      "0.1 /toggle 1\n0.2 /toggle 1\n0.3 /toggle 0\n0.4 /hit 1\n0.5 /hit 1\n0.6 /hit 0\n0.7 /hit\n"
    )
    assert.are.equal("toggle 1.0; toggle 0.0; hit; hit; hit; ", printed)
  end)

  it("ends an interval that has it as its trigger", function()
    local _, at = render(
      [[local go = Button { name = "go", mode = "contact" }
      return Sequence { Interval { trigger = go, release = 0, Constant(1) }, Constant(2) }]],
      "0.5 /go 1\n"
    )
    assert.are.same({ 1, 2 }, { at(0.5 - 0.5 / RATE), at(0.5) })
  end)

  it("holds text, and a menu only one of its options", function()
    local printed = render(
      [[local menu = Menu { name = "mood", "calm", "storm", on_change = print }
      local label = Label "first"
      TextField { name = "say", target = label, key = "value" }
      future(0.8, function() print(menu.value, label.value) end)]],
      "0.1 /mood hail\n0.2 /mood storm\n0.3 /say second\n"
    )
    assert.are.equal("storm; storm second; ", printed)
  end)

  it("calls a method of a table, or assigns its field", function()
    local printed = render(
      [[local lamp = { dim = function(self, value) print(self.name, value) end, name = "lamp" }
      Slider { name = "a", target = lamp, key = "dim" }
      Slider { name = "b", target = lamp, key = "hue" }
      future(0.5, function() print(lamp.hue) end)]],
      "0.1 /a 0.5\n0.2 /b 0.25\n"
    )
    assert.are.equal("lamp 0.5; 0.25; ", printed)
  end)

  it("plays chords on the instrument of a piano", function()
    local _, at = render(
      'Piano { name = "keys", target = Instrument(function(n) return n.gate * n.pitch * n.velocity end) }',
      "0.1 /keys 60 1\n0.3 /keys 64 0.5\n0.5 /keys 60 0\n0.7 /keys 64 0\n"
    )
    assert.are.same({ 0, 60, 92, 32, 0 }, { at(0.05), at(0.25), at(0.45), at(0.65), at(0.9) })
  end)

  it("takes a piano's instrument of one voice back to the key that is still down", function()
    local _, at = render(
      'Piano { name = "keys", target = Instrument(function(n) return n.gate * n.pitch end, { voices = 1 }) }',
      "0.1 /keys 60 1\n0.3 /keys 64 1\n0.5 /keys 64 0\n0.7 /keys 60 0\n"
    )
    assert.are.same({ 60, 64, 60, 0 }, { at(0.25), at(0.45), at(0.65), at(0.9) })
  end)

  it("joins and parts the points of a patchbay, whichever way round", function()
    local printed, at = render(
      [[local bay = Patchbay { name = "bay", "saw", "echo", "out", value = { { "saw", "out" } },
        on_connection = function(a, b) print("joined", a, b) end,
        on_disconnection = function(a, b) print("parted", a, b) end }
      return bay:cable("saw", "out") + 2 * bay:cable("out", "echo")]],
      "0.2 /bay echo out 1\n0.3 /bay out echo 1\n0.6 /bay out saw 0\n0.7 /bay saw nowhere 1\n"
    )
    assert.are.equal("joined echo out; parted saw out; ", printed)
    assert.are.same({ 1, 3, 2 }, { at(0.1), at(0.5), at(0.9) })
  end)

  it("sends a MIDI controller, follows it, and does not send that back", function()
    local printed, _, trace = render(
      [[local knob = Knob { name = "k", max = 10, target = MidiOut { channel = 2 }, key = 74 }
      future(0.8, function() print(knob.value) end)]],
      "0.1 /k 10\n0.3 /midi/cc 74 0.5 2\n0.4 /midi/cc 74 0.1 1\n0.5 /midi/cc 75 0.2 2\n"
    )
    assert.are.equal("5.0; ", printed)
    assert.are.equal(1, select(2, trace:gsub("/midi/out/cc", "")), trace)
    assert.matches("/midi/out/cc[^\n]*74%D+1[.0]*%D+2", trace)
  end)

  it("stops telling once it is removed, and what it fed keeps its value", function()
    local printed, at = render(
      [[local slider = Slider { name = "a", on_change = print }
      future(0.3, function() slider:remove() end)
      return slider]],
      "0.1 /a 0.5\n0.8 /a 0.25\n"
    )
    assert.are.same({ "0.5; ", 0.5 }, { printed, at(0.7) })
  end)

  it("is refused at the user's line when it is wrongly made", function()
    local folder <close> = shell.folder()
    for code, message in pairs {
      ["Slider { mn = 1 }"] = "did you mean 'min'",
      ["Slider { min = 2, max = 1 }"] = "min (2) must be below max (1)",
      ["Slider { value = 3 }"] = "Slider: value",
      ["Slider(0, 10)"] = "Slider",
      ["Knob { scale = 'log' }"] = "with a min above 0",
      ["Knob 'two words'"] = "use label",
      ["Knob 'fermata/eval'"] = "fermata's own",
      ["Knob { bounds = { 0, 0, 200, 100 } }"] = "a share of the panel",
      ["Knob { color = 'url(x)' }"] = '"#ff8800"',
      ["Knob { key = 'amp' }"] = "key needs a target",
      ["Knob { target = Sine(), key = 'frequncy' }"] = "did you mean 'frequency'",
      ["Button { mode = 'togle' }"] = "toggle",
      ["Menu {}"] = "Menu needs options",
      ["MultiSlider { count = 2, value = { 1, 1, 1 } }"] = "a list of 2",
      ["Piano { from = 'c5', to = 'c4' }"] = "is above",
      ["Patchbay { 'a', 'a' }"] = "two points are named 'a'",
      ["PolygonButton { points = { { 0, 0 } } }"] = "three or more",
      ["Display(Sine(), 'specturm')"] = "spectrum",
      ["Display 'sine'"] = "Display: what it shows",
    } do
      sound.refuses(function()
        F.render(folder:write("a.lua", "\n" .. code), { duration = 0.01 })
      end, "a.lua:2:", message)
    end
  end)
end)

describe("a Display, offline,", function()
  it("is not heard, and holds no score open", function()
    local folder <close> = shell.folder()
    local function perform(displays)
      local script = "local tone = Saw(220, 0.5) >> Ladder(900) %s return Interval { duration = 0.25, tone }"
      return F.render(folder:write("a.lua", script:format(displays)))
    end
    local shown = perform "Display(tone) Display(Sine(3)) Display(tone >> Analysis 'pitch') Display(tone.Cutoff)"
    assert.are.equal(0, sound.difference(perform "", shown))
  end)
end)

describe("the browser's example", function()
  for path in shell.run("ls examples/browser/*.lua"):gmatch "[^\n]+" do
    it(path .. " renders with no page", function()
      local _, report = F.render(path, { duration = 1.5, rate = 16000 })
      assert.are.same({}, report.faults)
      assert.are.equal(not path:find "widgets", report.peak > 0.02 and report.peak < 1, report.peak)
    end)
  end
end)
