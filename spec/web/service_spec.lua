-- What travels over the WebSocket, with the REPL, the journal and OSC beside it.
local F = require "fermata"
local osc = require "fermata.osc"
local sound = require "spec.support.sound"
local web = require "spec.support.web"

-- A long lookahead, so that a busy machine makes no event late.
local RECORDED = "--lookahead 300ms --journal journal --record live.wav"

local function assert_replays(site)
  site:stop()
  local output, status = site.folder:fermata "render piece.lua --cues journal --run-code -o again.wav"
  assert.are.equal(0, status, output)
  local live = F.Sound(site.folder:file "live.wav")
  assert.is_nil(site.folder:read("journal"):find "# late")
  assert.are.equal(0, sound.difference(live, F.Sound(site.folder:file "again.wav")))
  return sound.list(live)
end

--- Waits until the page has just these tiles; returns them.
local function await_tiles(client, wanted)
  return client:await("tiles", function(message)
    local names = {}
    for index, tile in ipairs(message.tiles) do
      names[index] = tile.name
    end
    return table.concat(names, " ") == wanted
  end).tiles
end

local function await_time(client, seconds)
  local from = client:await("tick").time
  client:await("tick", function(tick)
    return tick.time > from + seconds
  end)
end

local function free_port()
  local probe <close> = osc.listen(0)
  return probe.port
end

describe("a performance with --web", function()
  it("shows what the REPL makes, changes and removes, and replays from its journal #threads", function()
    local site <close> = web.play("return Silence()", "--repl --socket socket " .. RECORDED)
    local client <close> = site:connect()
    await_tiles(client, "")
    site:evaluate 'tone = play(Sine(330, 0.25)); pitch = Slider { target = tone.Frequency }; Button "b"'
    local part = await_tiles(client, "slider1 b")[1].parts[1]
    assert.are.same({ "frequency", "Hz", 20, 20000 }, { part.label, part.unit, part.min, part.max })
    assert.near(math.log(330 / 20, 1000), client:await("values").values["/slider1"], 1e-6)
    client:send("set", "/slider1", 0.25)
    client:await_value("/slider1", 0.25)
    assert.are.equal("0.25\n", site:evaluate "pitch.value")
    site:evaluate 'pitch.value = 0.5; pitch.label = "Pitch"; scope = Display(tone, { name = "d" })'
    assert.are.equal("Pitch", await_tiles(client, "slider1 b d")[1].label)
    client:await_value("/slider1", 0.5)
    client:await "stream"
    site:evaluate "pitch:remove(); scope:remove()"
    assert.are.same({ 0, 0, 1, 1 }, await_tiles(client, "b")[1].place)
    client:send("set", "/slider1", 1) -- too late
    await_time(client, 0.5)
    local samples = assert_replays(site)
    assert.near(632.456, sound.pitch(samples, #samples - 12000, #samples - 6000), 0.01)
  end)

  it("sounds the same in a replay, whatever its displays show", function()
    local site <close> = web.play(
      [[local unheard, wind = Noise(0.3) >> OnePole(500), Noise(0.2) >> OnePole(900)
      local low = Saw(110, 0.1) >> Ladder(Slider "cutoff")
      Display(unheard, "spectrum") Display(wind) Display(low, "vu") Display(wind >> Analysis "slice:fft:sum")
      return Interval { wind + low + Noise(0.1) + Saw(165, 0.1) } >> Reverb()]],
      RECORDED
    )
    local client <close> = site:connect()
    client:await "stream"
    client:send("set", "/cutoff", 0.9)
    await_time(client, 0.4)
    assert.is_true(sound.peak(assert_replays(site)) > 0.05)
  end)

  it("keeps a widget's value through hush and a reload, and drops one that the script has lost", function()
    local site <close> = web.play('Knob "old" return Slider "level"', "--watch --repl --socket socket")
    local client <close> = site:connect()
    await_tiles(client, "old level")
    client:send("set", "/level", 0.75)
    client:await_value("/level", 0.75)
    site:evaluate 'Button "typed"'
    site.folder:write("piece.lua", 'XY "new" return 0.5 * Slider "level"')
    await_tiles(client, "typed new level")
    client:await("tick", function(tick)
      return tick.peaks[1] == 0.375
    end)
    site:evaluate 'hush(); Knob "last"'
    await_tiles(client, "typed new level last")
    assert.are.equal(0.75, client.values["/level"])
  end)

  it("lets go of the keys and buttons of a browser that vanishes", function()
    local site <close> = web.play 'Piano "keys" Button { name = "hold", mode = "momentary" } Button "latch"'
    local watcher <close>, player = site:connect(), site:connect()
    await_tiles(player, "keys hold latch")
    player:send("set", "/keys", 60, 1)
    player:send("set", "/hold", 1)
    player:send("set", "/latch", 1)
    for _, address in ipairs { "/keys/gate", "/hold", "/latch" } do
      watcher:await_value(address, 1)
    end
    player:__close()
    watcher:await_value("/keys/gate", 0)
    watcher:await_value("/hold", 0)
    assert.are.same({ {}, 1 }, { watcher.values["/keys"], watcher.values["/latch"] })
  end)

  it("fires a trigger once, however many press it, and tells of the end", function()
    local site <close> = web.play(
      [[Control "/pedal" Slider "x"
      return Sequence { Interval { name = "a", trigger = "/pedal" }, Interval { name = "b", trigger = "/pedal" } }]],
      "--journal journal"
    )
    local client <close> = site:connect()
    local function await_waiting(name)
      return client:await("waiting", function(message)
        return message.waiting[1] and message.waiting[1].name == name
      end).waiting[1].id
    end
    local first = await_waiting "a"
    client:send("fire", first)
    client:send("fire", first)
    local second = await_waiting "b"
    client:send("fire", first)
    client:send("set", "/x", 1)
    site:await_input "/x 1"
    assert.are.same({ "/fermata/fire 1", "/x 1" }, site:inputs())
    client:send("fire", second)
    client:await "ended"
  end)

  it("tells what a seek has passed", function()
    local site <close> = web.play(
      [[return Sequence { Interval { name = "a", duration = 2 }, Interval { name = "b", duration = 2 },
        Interval { name = "c", duration = 200 } }]],
      "--from c"
    )
    local client <close>, states = site:connect(), {}
    client:await("states", function(message)
      for _, state in ipairs(message.states) do
        states[state.name] = { state.event, state.time, state.passes }
      end
      return states.c
    end)
    assert.are.same({ a = { "stop", 2, 1 }, b = { "stop", 4, 1 }, c = { "start", 4, 1 } }, states)
  end)

  it("sends a widget to an OSC program, which can set it, and add, move and remove others", function()
    local desk <close>, port = osc.listen(0), free_port()
    local score = [[local desk = Remote("/desk", { port = %d })
      Slider { name = "lamp", target = "/desk/lamp" } XY { name = "spot", target = desk }]]
    local site <close> = web.play(score:format(desk.port), ("--osc %d %s"):format(port, RECORDED))
    local client <close>, sender = site:connect(), osc.connect(port)
    local function assert_sent(...)
      local message = assert(desk:receive(10), ...)
      assert.are.same({ ... }, { message.address, table.unpack(message.values) })
    end
    await_tiles(client, "lamp spot")
    client:send("set", "/lamp", 0.25)
    assert_sent("/desk/lamp", 0.25)
    sender:send("/desk/lamp", 0.75)
    client:await_value("/lamp", 0.75)
    client:send("set", "/spot/x", 0.125)
    assert_sent("/desk/spot", 0.125, 0.5) -- and no echo of 0.75 before it

    sender:send("/widgets/add", "Knob", "haze", "max", 10, "label", "Haze", "target", "/desk/haze")
    sender:send("/widgets/add", "Knob", "bad", "on_change", "os.exit()")
    local knob = await_tiles(client, "lamp spot haze")[3]
    assert.are.same({ "Knob", "Haze", 10 }, { knob.kind, knob.label, knob.max })
    client:send("set", "/haze", 7)
    assert_sent("/desk/haze", 7)
    sender:send("/widgets/move", "haze", 0, 0, 0.25, 1)
    assert.are.same({ 0, 0, 0.25, 1 }, await_tiles(client, "lamp spot haze")[3].place)
    sender:send("/widgets/remove", "lamp")
    await_tiles(client, "spot haze")
    sender:close()
    assert.matches("/widgets/add: unknown field [\"']on_change", site:log())
    assert_replays(site)
  end)
end)

describe("the streams of --web #threads", function()
  local site, client, feeds

  lazy_setup(function()
    site = web.play [[
      local tone, motion = Sine(1000, 0.5), Accelerometer { name = "phone", min = -20, max = 20 }
      for _, kind in ipairs { "waveform", "signal", "spectrum" } do Display(tone, { kind = kind, name = kind }) end
      Display(tone >> Analysis "slice:Rms", { name = "rms" }) -- it must not run the tone a second time
      Display(tone * 2, { name = "twice" }) -- nor may this run of it be heard by the others
      Display(motion >> Analysis("Magnitude", { rate = 50, normalize = false }), { name = "effort" })
      local pushed = Analysis("scale", { outmax = 10 }):open { rate = 100, columns = 1 }
      Slider { name = "bow", on_change = function(value) pushed:push(value) end }
      Display(pushed, { name = "pushed" })
      return tone | Sine(500, 0.25)]]
    client, feeds = site:connect(), {}
    for _, tile in ipairs(await_tiles(client, "phone waveform signal spectrum rms twice effort bow pushed")) do
      feeds[tile.name] = tile.settings.feed
    end
    await_time(client, 0.2)
  end)

  lazy_teardown(function()
    local _ <close> = site -- either is nil if the setup failed
    local _ <close> = client
  end)

  it("carry a signal's extremes and level, its samples, and its spectrum", function()
    local least, greatest, mean, level = table.unpack(client:await_row(feeds.waveform))
    assert.near(-0.5, least, 0.002)
    assert.near(0.5, greatest, 0.002)
    assert.near(0, mean, 0.002)
    assert.near(0.5 / math.sqrt(2), level, 0.002)
    assert.near(1000, sound.pitch(client:await_row(feeds.signal)), 0.1)
    local bands = client:await_row(feeds.spectrum)
    local band = math.floor(#bands * math.log(1000 / 30, 20000 / 30)) + 1
    assert.near(0.5, math.max(bands[band - 1], bands[band], bands[band + 1]), 0.05)
    assert.is_true(bands[band - 20] < 0.001 and bands[band + 20] < 0.001)
  end)

  it("take one browser's motion through an analysis to another", function()
    local phone <close> = site:connect()
    for axis, value in pairs { x = 3, y = -4, z = 12 } do
      phone:send("set", "/phone/" .. axis, value)
    end
    local row = client:await_row(feeds.effort, function(values)
      return math.abs(values[1] - 13) < 1e-4
    end)
    assert.are.equal(1, #row)
  end)

  it("carry the frames of a stream that is fed by hand", function()
    client:send("set", "/bow", 0.25)
    assert.are.same({ 2.5 }, client:await_row(feeds.pushed))
  end)

  it("carry the meters and the load", function()
    local tick = client:await("tick", function(message)
      return message.load and message.peaks[2]
    end)
    assert.are.same({ 0.5, 0.25 }, tick.peaks)
    assert.is_true(tick.load > 0 and tick.load < 1.5, tick.load)
  end)

  it("carry the output, with no gap, to a browser that listens", function()
    local listener <close>, left, right = site:connect(), {}, {}
    listener:send("listen", 1)
    listener:await("stream", function(message)
      for at = 9, ("f"):unpack(message.bytes) == 0 and #message.bytes or 0, 4 do
        left[#left + 1], right[#right + 1] = ("i2i2"):unpack(message.bytes, at)
      end
      return #left > 12000
    end)
    assert.near(0.5, sound.component(left, 1000) / 32767, 1e-4)
    assert.near(0.25, sound.component(right, 500) / 32767, 1e-4)
    for index = 97, #right do
      assert.near(right[index - 96], right[index], 1)
    end
  end)
end)
