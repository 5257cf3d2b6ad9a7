local F = require "fermata"
local core = require "fermata.native"
local osc = require "fermata.osc"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"
local support = require "spec.faults.support"

describe("a flood", function()
  it("of OSC, with damaged packets and new words, changes no sample and keeps no memory #threads", function()
    local folder <close> = shell.folder {
      ["s.lua"] = [[Control "/x"
        on("/weigh", function() collectgarbage() io.stderr:write(("%d KB\n"):format(collectgarbage "count" // 1)) end)
        return Sine(440)]],
    }
    local port = support.free_port()
    local player = support.play(folder, "--device null --record r.wav --osc " .. port)
    local sender <close> = osc.connect(port)
    local function weight()
      local before = #player:log()
      return shell.await(function()
        sender:send "/weigh"
        return tonumber(player:log():match("(%d+) KB\n", before + 1))
      end, 60)
    end
    local before = weight()
    math.randomseed(10)
    for count = 1, 8000 do
      local packet = osc.bundle(nil, { osc.message("/x", { ("w"):rep(990) .. count, 0.5 }) })
      local at = math.random(30)
      sender:send_packet(packet)
      sender:send_packet(packet:sub(1, at - 1) .. string.char(math.random(0, 255)) .. packet:sub(at + 1, at + 20))
      core.sleep(count % 40 == 0 and 0.004 or 0)
    end
    local grown = weight() - before
    player:finish "TERM"
    assert.is_true(grown < 2500, grown)
    assert.matches("malformed.*played", player:log())
    assert.are.equal(0, support.departure(folder:file "r.wav", F.Sine(440)))
  end)

  it("of MIDI is told, changes no other sample, and leaves no note on #unsanitized", function()
    local folder <close> = shell.folder {
      ["s.lua"] = "return Sine(440) | MidiIn(Instrument(function(note) return note.gate * 1 end, { voices = 8 }))",
    }
    local jack = support.jack(folder)
    support.server(folder)
    local keys = support.client(folder, "faults/keys", "60 1000") -- 187,500 messages a second
    local player = support.play(folder, "--device null --midi keys --record r.wav --journal j", jack)
    support.play_on(folder, 0.5)
    keys:finish "TERM"
    player:says "MIDI came too fast"
    local recording
    shell.await(function()
      recording = F.Buffer(folder:file "r.wav")
      return recording:get(#recording, 2) == 0
    end)
    player:finish "TERM"
    assert.is_true(sound.peak(sound.list(recording, 2)) >= 1)
    assert.are.equal(0, sound.difference(F.render(recording:pick(1)), (F.render(F.Sine(440):cut(0, recording.length)))))
  end)

  it("of orders fills the command ring, and every one still lands, in order #threads", function()
    local function score()
      local level = F.Constant(0)
      local function burst()
        for value = 1, 40000 do
          level.value = value
        end
        F.wait(0.3)
        level.value = -1
      end
      return F.Interval { level, burst }
    end
    for _, block in ipairs { 64, 4096 } do
      local samples = sound.samples(score(), 19200, { block = block })
      assert.are.same({ 40000, -1 }, { samples[4800], samples[14401] })
    end
    local folder <close> = shell.folder()
    local level = F.Constant(0)
    local function burst()
      for value = 1, 40000 do
        level.value = value
        if value == 20000 then -- more than the ring holds; a slow build would end a task that never waits
          F.wait(F.samples(1))
        end
      end
    end
    F.play(
      F.Interval { trigger = level:above(39999.5), release = 0, level, burst },
      { device = "null", record = folder:file "r.wav", on_problem = tostring }
    )
    local values = sound.list(F.Buffer(folder:file "r.wav"))
    for index = 2, #values do
      assert.is_true(values[index] >= values[index - 1])
    end
    assert.are.equal(40000, values[#values])
  end)

  it("of events, faster than Lua can follow, is told, and inputs and stopping still work #threads", function()
    local folder <close> = shell.folder {
      ["s.lua"] = [[local lines = { Sine(440) }
        for i = 1, 4 do lines[i + 1] = Loop { Interval { name = "n" .. i, duration = samples(1) } } end
        on("/ping", function(n) io.stderr:write("pong ", n, "\n") end)
        on("/hang", function() local stop = os.clock() + 0.3 repeat until os.clock() > stop end)
        return Interval(lines)]],
    }
    local port = support.free_port()
    local player = support.play(folder, "--device null --record r.wav --osc " .. port)
    local sender <close> = osc.connect(port)
    player:says "48000 Hz"
    sender:send "/hang"
    for count = 1, 600 do -- more than may be on their way at once
      sender:send("/ping", count)
    end
    player:says "pong 600"
    player:says "events come faster than they can be followed"
    assert.are.equal(1, player:finish "TERM")
    assert.are.equal(600, select(2, player:log():gsub("pong", "")))
    assert.are.equal(0, support.departure(folder:file "r.wav", F.Sine(440)))
  end)

  it("of events loses none from a render, however long its blocks", function()
    local score = F.Loop { times = 30000, F.Interval { name = "n", duration = F.samples(2) } }
    local count = 0
    local _, report = F.render(score, {
      block = 1 << 20,
      on_event = function()
        count = count + 1
      end,
    })
    assert.are.same({ 60000, {} }, { count, report.faults })
  end)
end)
