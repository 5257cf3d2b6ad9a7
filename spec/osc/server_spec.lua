local F = require "fermata"
local core = require "fermata.core"
local osc = require "fermata.osc"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local function free_port()
  local receiver <close> = osc.listen(0)
  return receiver.port
end

--- Plays `a.lua` until /end comes, and meanwhile calls `perform` with a sender and the port. Returns the log.
local function play(folder, arguments, perform)
  local port = free_port()
  local line = "%s play a.lua --device null --osc %d --record a.wav --trace a.trace %s"
  local id = folder:start(line:format(shell.FERMATA, port, arguments), "log")
  shell.await(function()
    return (folder:read "a.trace" or ""):find "start" or not shell.is_running(id)
  end)
  local sender <close> = osc.connect(port)
  perform(sender, port)
  shell.await(function()
    sender:send "/end"
    return not shell.is_running(id)
  end)
  return folder:read "log"
end

local function score(content)
  return shell.folder {
    ["a.lua"] = ('Control "/end"\nreturn Interval { name = "all", trigger = "/end", %s }'):format(content),
  }
end

--- The frames on which a recording rises, and the levels that it rises to.
local function rises(folder, channel)
  local frames, levels, before = {}, {}, 0
  for frame, sample in ipairs(sound.list(F.render(F.Sound(folder:file "a.wav")), channel)) do
    if sample > before then
      frames[#frames + 1], levels[#levels + 1] = frame - 1, sample
    end
    before = sample
  end
  return frames, levels
end

--- The median error of the gaps between frames: a busy machine may stall the device for a few of them.
local function usual_error(frames, gap_of)
  local errors = {}
  for index = 2, #frames do
    errors[index - 1] = math.abs(frames[index] - frames[index - 1] - gap_of(index))
  end
  table.sort(errors)
  return errors[#errors // 2 + 1]
end

describe("--osc #threads", function()
  it("sets controls and named parameters from oscsend, and a pattern sets all on one frame", function()
    local folder <close> = score [[
      Interval { name = "one", gain = 0, Constant(1) }
        | Interval { name = "two", gain = 0, Constant(2) } | Control "/x"]]
    local log = play(folder, "", function(_, port)
      for _, message in ipairs { "/x f 0.25", "/X i 3", "'/{one,two}/g*' d 0.5", "/one/gian f 1", "/x f nan" } do
        assert.are.equal("", (shell.run(("oscsend 127.0.0.1 %d %s; sleep 0.03"):format(port, message))))
      end
      core.sleep(0.1)
    end)
    assert.are.same({ 0.25, 3 }, select(2, rises(folder, 3)))
    local one, two = { rises(folder, 1) }, { rises(folder, 2) }
    assert.are.same({ one[1], { 0.5 }, { 1 } }, { two[1], one[2], two[2] })
    assert.matches("/one/gain", log)
    assert.matches("finite numbers", log)
  end)

  it("lands time tags on their frames, in whatever order they are sent", function()
    local folder <close> = score 'Control "/x"'
    play(folder, "--block 1024", function(sender)
      local start = osc.now() + 0.5
      for step = 20, 1, -1 do
        sender:send_packet(osc.bundle(start + step * 1001 / 48000, { osc.message("/x", { step }) }))
      end
      core.sleep(1.1)
    end)
    local frames, levels = rises(folder)
    assert.are.equal(20, levels[#levels])
    assert.is_true(frames[1] > 24000)
    assert.are.equal(
      0,
      usual_error(frames, function()
        return 1001
      end)
    )
  end)

  it("keeps the spacing of messages 10 ms apart under --latency, with blocks of 1024", function()
    local function error_with(arguments)
      local folder <close>, times = score 'Control "/x"', {}
      play(folder, "--block 1024 " .. arguments, function(sender)
        for step = 1, 30 do
          core.sleep(0.01)
          times[step] = osc.now()
          sender:send("/x", step)
        end
        core.sleep(0.15)
      end)
      local frames, levels = rises(folder)
      return usual_error(frames, function(index)
        return (times[levels[index]] - times[levels[index - 1]]) * 48000
      end)
    end
    assert.is_true(error_with "--latency 100ms" < 8)
    assert.is_true(error_with "" > 16)
  end)

  it("runs no code, and plays on unchanged through a flood of good and bad packets", function()
    local folder <close> = score 'Sine(440, 0.5), Control "/x" * 0'
    local log = play(folder, "", function(sender)
      sender:send("/fermata/eval", "io.open('ran', 'w')")
      sender:send_packet "/midi/x\n0 /y\0\0\0\0,\0\0\0"
      local good =
        osc.bundle(nil, { osc.message("/x", { 1 }), osc.message("/?", { 0 }), osc.message("/y/" .. ("*a"):rep(99)) })
      for count = 1, 20000 do
        sender:send_packet(count % 2 == 0 and good or good:sub(1, count % #good))
        sender:send("/unknown/" .. count)
      end
      core.sleep(0.2)
    end)
    assert.is_nil(folder:read "ran")
    assert.matches("not taken from the network", log)
    assert.matches("played", log)
    assert.is_true(select(2, log:gsub("\n", "")) < 30, log)
    local recorded = F.Sound(folder:file "a.wav")
    local span = F.samples(#F.render(recorded) - 300) -- less its release
    assert.are.equal(0, sound.difference(F.render(recorded:cut(0, span)), (F.render(F.Sine(440, 0.5):cut(0, span)))))
  end)

  it("says so when its port is taken, at the address that --listen gives", function()
    local taken <close> = osc.listen(0)
    local folder <close> = score "Sine()"
    local line = "play a.lua --device null --duration 0.01 --osc " .. taken.port
    local output, status = folder:fermata(line)
    assert.are.equal(1, status)
    assert.matches("cannot listen for OSC on port %d+ of 127.0.0.1", output)
    assert.matches("played", (folder:fermata(line .. " --listen 127.0.0.2")))
  end)
end)

describe("the device's clock", function()
  it("is tracked to within 1.5 ms for an hour, 800 ppm fast or slow, through late pulls", function()
    math.randomseed(8)
    for _, drift in ipairs { 800e-6, 0, -800e-6 } do
      local observe, worst = core.timekeeper(48000), 0
      for frame = 0, 3600 * 48000, 1024 do
        local truth = 1000 + frame / (48000 * (1 + drift))
        local origin = observe(frame, truth + 0.02 * math.random() ^ 8)
        worst = frame > 48000 and math.max(worst, math.abs(origin + frame / 48000 - truth)) or 0
      end
      assert.is_true(worst < 0.0015, worst)
    end
  end)
end)
