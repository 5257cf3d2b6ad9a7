-- The page in headless Chromium. What a gesture did is read from the journal, or from the recording.
local F = require "fermata"
local chromium = require "spec.support.chromium"
local shell = require "spec.support.shell"
local socket = require "socket"
local sound = require "spec.support.sound"
local web = require "spec.support.web"

local KEYS = chromium.KEYS
local MARKUP = "<img src=x onerror=alert(1)>"

local WIDGETS = ([[
Slider { name = "slider", min = 100, max = 200, unit = "Hz" } Crossfader "cross" Knob "knob" Range "range"
MultiSlider { name = "bars", count = 4 } XY { name = "pad", pucks = 2, physics = false }
XY { name = "rink", friction = 0.7 } Button "toggle" Button { name = "hold", mode = "momentary" }
Button { name = "hit", mode = "contact" } MultiButton { name = "grid", rows = 2, columns = 4 } PolygonButton "hex"
Piano { name = "keys", from = "c4", to = "b4" } Menu { name = "menu", label = MARKUP, "calm", MARKUP }
TextField { name = "field", target = Label { name = "sign", value = "" }, key = "value" }
Patchbay { name = "bay", "saw", "out" }]]):gsub("MARKUP", ("%q"):format(MARKUP))

local function tile(name, inner)
  return ("[data-name=%s] %s"):format(name, inner or ".surface")
end

describe("the page #unsanitized", function()
  local browser

  local function await_text(name, text, inner)
    return browser:await(("$(%q)?.textContent"):format(tile(name, inner or "output")), text)
  end

  lazy_setup(function()
    browser = chromium.open()
  end)

  lazy_teardown(function()
    browser:__close()
  end)

  after_each(function()
    assert.are.same({}, browser:errors())
  end)

  describe("with every widget", function()
    local site, seen

    --- Waits until the last number that the journal has for an address is near a value.
    local function assert_sets(address, value, tolerance)
      local last
      local function is_near()
        last = tonumber(site.folder:read("journal"):match("^.*smp " .. address .. " (%S+)\n"))
        return last and math.abs(last - value) <= (tolerance or 0)
      end
      assert.is_true(pcall(shell.await, is_near), ("%s is %s, not %s"):format(address, last, value))
    end

    --- Waits until the journal has gained just these inputs in this case.
    local function assert_inputs(...)
      local wanted = { ... }
      pcall(shell.await, function()
        return #site:inputs() >= seen + #wanted
      end)
      assert.are.same(wanted, { table.unpack(site:inputs(), seen + 1) })
      seen = seen + #wanted
    end

    lazy_setup(function()
      site = web.play(WIDGETS, "--journal journal")
      browser:visit(site.url)
    end)

    lazy_teardown(function()
      site:__close()
    end)

    before_each(function()
      seen = #site:inputs()
    end)

    it("has buttons that toggle, hold and strike", function()
      browser:click(tile "toggle")
      assert_inputs "/toggle 1"
      browser:click(tile "toggle")
      assert_inputs "/toggle 0"
      local centre = browser:points_of(tile "hold")(0.5, 0.5)
      browser:mouse("Pressed", centre)
      assert_inputs "/hold 1"
      browser:mouse("Released", centre)
      assert_inputs "/hold 0"
      centre = browser:points_of(tile "hit")(0.5, 0.5)
      browser:mouse("Pressed", centre)
      assert_inputs("/hit 1", "/hit 0")
      browser:mouse("Released", centre)
      browser:drag(tile "grid", 0.4, 0.75, 0.6, 0.75)
      assert_inputs("/grid/6 1", "/grid/7 1")
      browser:drag(tile "hex", 0.04, 0.06) -- outside its corners
      browser:click(tile "hex")
      assert_inputs "/hex 1"
    end)

    it("has a piano that takes a glissando, several fingers and letters", function()
      browser:drag(tile "keys", 0.1, 0.88, 0.24, 0.88)
      assert_inputs("/keys 60 1", "/keys 60 0", "/keys 62 1", "/keys 62 0")
      local at = browser:points_of(tile "keys")
      browser:touch("Start", { at(0.37, 0.88) })
      browser:touch("Start", { at(0.37, 0.88), at(0.63, 0.88) })
      assert_inputs("/keys 64 1", "/keys 67 1")
      await_text("keys", "E4 G4")
      browser:touch("End", {})
      assert_inputs("/keys 64 0", "/keys 67 0")
      browser:type(tile "keys", "w")
      assert_inputs("/keys 61 0.8", "/keys 61 0")
    end)

    it("has a patchbay whose cables are drawn and pulled", function()
      browser:drag(tile "bay", 0.25, 0.5, 0.75, 0.5)
      await_text("bay", "1 cable")
      browser:type(tile "bay", KEYS.right .. KEYS.enter .. KEYS.left .. KEYS.enter)
      await_text("bay", "0 cables")
      assert_inputs('/bay "saw" "out" 1', '/bay "out" "saw" 0')
    end)

    it("has a menu, a field and a label, whose text stays text", function()
      browser:type(tile("menu", "select"), KEYS.down)
      browser:type(tile("field", "input"), MARKUP .. KEYS.enter)
      assert_inputs(("/menu %q"):format(MARKUP), ("/field %q"):format(MARKUP))
      await_text("sign", MARKUP, "p")
      await_text("menu", MARKUP, "h2")
      assert.are.equal(0, browser:get "$$('#panel img').length")
    end)

    it("has faders that follow the mouse and the keyboard", function()
      browser:drag(tile "slider", 0.5, 0.5, 1.2, -0.2)
      assert_sets("/slider", 200)
      browser:type(tile "slider", KEYS.down .. KEYS.left)
      assert_sets("/slider", 198, 1e-9)
      await_text("slider", "198 Hz")
      browser:drag(tile "cross", 0.5, 0.5, 0.25, 0.5)
      assert_sets("/cross", 0.25, 0.04)
      local centre = browser:points_of(tile "knob")(0.5, 0.5)
      browser:mouse("Pressed", centre)
      browser:mouse("Moved", { x = centre.x, y = centre.y - 50 })
      browser:mouse("Released", centre)
      assert_sets("/knob", 0.25, 0.001)
      browser:drag(tile "range", 0.1, 0.9, 0.3, 0.7)
      browser:drag(tile "range", 0.9, 0.1, 0.6, 0.4)
      assert_sets("/range/low", 0.3, 0.05)
      assert_sets("/range/high", 0.6, 0.05)
      browser:drag(tile "bars", 0.15, 0.5, 0.85, -0.1) -- a stroke sets those between
      assert_sets("/bars/1", 0.5, 0.05)
      assert_sets("/bars/2", 0.7, 0.07)
      assert_sets("/bars/4", 1)
    end)

    it("has pucks that follow two fingers at once", function()
      local at = browser:points_of(tile "pad")
      browser:touch("Start", { at(0.35, 0.5), at(0.65, 0.5) })
      browser:touch("Move", { at(0.01, 0.01), at(0.99, 0.99) })
      browser:touch("End", {})
      for part, value in pairs { x = 0, y = 1, x2 = 1, y2 = 0 } do
        assert_sets("/pad/" .. part, value)
      end
    end)

    it("has a puck that coasts when it is thrown, and bounces", function()
      local at, now = browser:points_of(tile "rink"), socket.gettime()
      browser:mouse("Pressed", at(0.3, 0.5), now)
      browser:mouse("Moved", at(0.5, 0.5), now + 0.01)
      browser:mouse("Moved", at(0.7, 0.5), now + 0.02)
      browser:mouse("Released", at(0.7, 0.5), now + 0.03)
      shell.await(function()
        local after_wall = site.folder:read("journal"):match "/rink/x 1\n.*/rink/x (%S+)\n"
        return after_wall and tonumber(after_wall) < 0.9
      end)
    end)

    it("gives each tile room on a phone, and one all of it after two taps", function()
      local sizes = "$$('.tile').map((tile) => Math.min(tile.offsetWidth, tile.offsetHeight))"
      browser:resize(390, 780)
      browser:await(("Math.min(...%s) >= 150"):format(sizes))
      assert.are.equal(390, browser:get "document.documentElement.scrollWidth")
      local heading = browser:points_of(tile("knob", "header"))(0.5, 0.5)
      for _, kind in ipairs { "Pressed", "Released", "Pressed", "Released" } do
        browser:mouse(kind, heading, 1.8e9)
      end
      browser:await(("%s.filter(Boolean).join() > 360"):format(sizes))
    end)
  end)

  it("plays Sine(Slider(), Slider()), as a second browser follows and listens", function()
    local site <close> = web.play("return Sine(Slider(), Slider())", "--record live.wav")
    browser:visit(site.url)
    await_text("slider1", "frequency", "h2")
    await_text("slider1", "440 Hz")
    local first, second = browser:add_window()
    browser:visit(site.url, 390, 780)
    browser:turn_to(first)
    browser:drag(tile "slider1", 0.2, 0.5, 0.5, 0.5)
    browser:drag(tile "slider2", 0.9, 0.5, 0.5, 0.5)
    browser:turn_to(second)
    await_text("slider1", "632 Hz")
    await_text("slider2", "0.50")
    browser:await("$('#meters div').dataset.level", "-6.0")

    browser:get [[(() => {
      const start = AudioBufferSourceNode.prototype.start;
      AudioBufferSourceNode.prototype.start = function (time) {
        if (this.buffer.length > 600) window.played = [...this.buffer.getChannelData(1)];
        start.call(this, time);
      };
    })()]]
    browser:click "#listen"
    local played = browser:await "window.played"
    assert.near(632.46, sound.pitch(played), 0.5)
    assert.near(0.5, sound.peak(played), 0.005)

    browser:click "#show-browsers"
    browser:await("$$('#clients tr').length", 2)
    assert.matches("#1  set /slider2 0.5", browser:await "$('#log').textContent")
    browser:call("/window", nil, "DELETE")
    browser:turn_to(first)
    browser:await("$('#company').textContent", "1")
    site:stop()
    local samples = sound.list(F.Sound(site.folder:file "live.wav"))
    assert.near(440, sound.pitch(samples, 0, 4000), 0.01)
    assert.near(632.46, sound.pitch(samples, #samples - 12000, #samples - 6000), 0.5)
    assert.near(0.5, sound.peak(samples, #samples - 12000, #samples - 6000), 0.005)
  end)

  it("shows where the score stands, fires its triggers, and comes back after a restart", function()
    local site <close> = web.play(
      [[Control "/pedal" Slider "storm"
      return Sequence {
        Interval { name = "dawn", duration = 0.5, trigger = "/pedal", release = 0, Constant(0.25) },
        Choice {
          Interval { name = "gale", condition = "/storm > 0.9", duration = 1, Constant(1) },
          Interval { name = "calm", duration = 1, trigger = "/pedal", release = 0, Constant(0.5) },
        },
        Interval { name = "dusk", duration = 1, trigger = "/pedal" },
      }]],
      "--journal journal --record live.wav"
    )
    local states = "$$('.box[data-name]').map((box) => box.dataset.state).join()"
    browser:visit(site.url)
    browser:await(states, "waiting,,,")
    browser:await("$('#playhead').dataset.time", "0.50")
    browser:click "#triggers button"
    browser:await(states, "done,skipped,waiting,")
    browser:await("$('#triggers').textContent", "calm/pedal")
    browser:type(tile "storm", " ") -- though a widget has the focus
    browser:await(states, "done,skipped,done,waiting")
    browser:await "$('#playhead').dataset.time > 1.5"
    site:stop()
    browser:await("document.body.dataset.link", "ended")
    local first, second = site.folder:read("journal"):match "(%d+)smp /fermata/fire 1\n.-(%d+)smp /fermata/fire 1\n"
    first, second = tonumber(first), tonumber(second)
    local live = F.render(F.Sound(site.folder:file "live.wav"))
    assert.are.same(
      { 0.25, 0.5, 0.5, 0 },
      { live:get(first), live:get(first + 1), live:get(second), live:get(second + 1) }
    )

    site:start "--repl --socket socket"
    browser:await(states, "waiting,,,")
    site:evaluate 'knob = Knob { name = "late", value = 0.25 }'
    await_text("late", "0.25")
    site:evaluate "knob:remove()"
    browser:await("$$('.tile').length", 1)
  end)

  it("draws each kind of display, of a signal and of a stream", function()
    local site <close> = web.play [[
      local tone, pulse = Sine(1000, 0.5), Sine(4):above(0)
      local function show(name, source, kind) Display(source, kind or name, { name = name, duration = 1 }) end
      for _, kind in ipairs { "waveform", "signal", "spectrum", "spectrogram", "vu" } do show(kind, tone) end
      show("curves", Constant(3) | Constant(4)) show("trace", Sine(1000, 0.5) + 2)
      show("bars", Constant(0.25)) show("markers", pulse)
      local bins, level = tone >> Analysis "slice:fft", Constant(0.5) >> Analysis "slice:Rms"
      show("spectrum2", bins, "spectrum") show("spectrogram2", bins, "spectrogram")
      for _, kind in ipairs { "waveform", "curves", "trace", "bars", "vu" } do show(kind .. 2, level, kind) end
      show("signal2", tone >> Analysis("slice", { wind = "none", norm = "none" }), "signal")
      show("markers2", tone >> Analysis("chop", { size = 250 }), "markers")
      return tone]]
    browser:visit(site.url)
    for name, pattern in pairs {
      waveform = "peak -6.0 dB",
      signal = "peak 0.50",
      spectrum = "peak (99. Hz|1.0[01] kHz)",
      spectrogram = "peak (99. Hz|1.0[01] kHz)",
      vu = "-9.0 dB",
      curves = "3.00 · 4.00",
      trace = "2.00 ± 0.35",
      bars = "0.25",
      markers = "4 in 1 s",
      spectrum2 = "peak 1.01 kHz",
      spectrogram2 = "peak 1.01 kHz",
      waveform2 = "peak .* dB",
      curves2 = "0.[0-9]+",
      trace2 = "0.[0-9]+ ± 0.00",
      bars2 = "0.[0-9]+",
      vu2 = "-[0-9.]+ dB",
      signal2 = "peak 0.50",
      markers2 = "4 in 1 s",
    } do
      browser:await(("$(%q)?.textContent.replace(/^%s$/, 'right')"):format(tile(name, "output"), pattern), "right")
    end
    browser:await [[$$('.Display canvas').every((canvas) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      return data.filter((level, index) => index % 4 < 3 && level > 170).length > 50;
    })]]
  end)

  it("sends a phone's motion over HTTPS, and says when its token has lapsed", function()
    local keys <close> = web.certificate()
    local options = "--journal journal --listen 127.0.0.1 --certificate " .. keys:file "page.pem"
    local site <close> = web.play('Accelerometer "shake" Gyroscope { name = "turn", max = 360 }', options)
    browser:visit(site.url, 390, 780)
    browser:add_sensors { accelerometer = { x = 0, y = 2.307 * 9.80665 / 2, z = -30 } }
    browser:devtools("DeviceOrientation.setDeviceOrientationOverride", { alpha = 90, beta = 45, gamma = -45 })
    browser:click(tile("shake", "button"))
    browser:click(tile("turn", "button"))
    local got = {}
    pcall(shell.await, function()
      for _, input in ipairs(site:inputs()) do
        got[input:match "%S+"] = math.floor(100 * input:match "%S+$" + 0.5) / 100
      end
      return got["/shake/z"] and got["/turn/heading"]
    end)
    local wanted = { ["/turn/roll"] = 90, ["/turn/pitch"] = 225, ["/turn/yaw"] = 90, ["/turn/heading"] = 270 }
    wanted["/shake/y"], wanted["/shake/z"] = 0.75, 0
    assert.are.same(wanted, got)
    site:stop()
    browser:await("document.body.dataset.link", "ended")
    site:start(options)
    browser:await "$('#notice').textContent.includes('Open the address that it printed')"
  end)
end)
