local F = require "fermata"
local osc = require "fermata.osc"
local recordings = require "spec.support.recordings"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"
local support = require "spec.faults.support"

describe("kill -9 #unsanitized", function()
  it("leaves a recording and a journal that open, and lack less than a second", function()
    local folder <close>, port =
      shell.folder { ["s.lua"] = 'return Sine(440, 0.5) * Control "/x"' }, support.free_port()
    local player = support.play(folder, "--device null --record r.wav --journal j --osc " .. port)
    local sender <close> = osc.connect(port)
    support.play_on(folder, 0.1)
    sender:send("/x", 0.5)
    support.play_on(folder, 1)
    player:finish "KILL"
    local output, status = folder:fermata "render s.lua --cues j -o again.wav"
    assert.are.equal(0, status, output)
    local recording, again = F.Sound(folder:file "r.wav"), F.Sound(folder:file "again.wav")
    assert.near(#recording, #again, 48000)
    local shared = F.samples(math.min(#recording, #again))
    assert.are.equal(0, sound.difference(F.render(recording:cut(0, shared)), (F.render(again:cut(0, shared)))))
    assert.near(0.25, sound.peak(sound.list(again)), 1e-3)
    assert.near(#recording, tonumber((folder:run "soxi -V0 -s r.wav")), 0)
  end)

  it("does so in every format", function()
    local folder <close> = shell.folder { ["s.lua"] = 'return arg[1] == "ogg" and Noise(0.3) or Sine(440, 0.5)' }
    local players = {}
    for _, kind in ipairs { "rf64", "w64", "aiff", "caf", "au", "flac", "ogg", "opus", "mp3" } do
      players[kind] =
        support.play(folder, ("--device null --record r.%s --journal %s.j -- %s"):format(kind, kind, kind))
    end
    for kind, player in pairs(players) do
      local function opens() -- with all but half a second of the journal's count, itself that old at most
        local counted = support.journalled(folder, kind .. ".j")
        folder:run(("cp r.%s copy.%s"):format(kind, kind))
        local opened, copy = pcall(F.Buffer, folder:file("copy." .. kind))
        return counted > 90000 and opened and #copy > counted - 24000 and #copy
      end
      local seen, frames = pcall(shell.await, opens, 30)
      player:finish "KILL"
      assert.is_true(seen and #F.Buffer(folder:file("r." .. kind)) >= frames, kind)
    end
  end)
end)

describe("a full disk", function()
  --- Runs fermata where no file can grow past so many blocks of 512 bytes.
  local function cramped(folder, blocks, arguments)
    return folder:run(("ulimit -f %d; timeout 120 %s %s"):format(blocks, shell.FERMATA, arguments))
  end

  it("fails a render with the reason, and leaves the good file and no other", function()
    local folder <close> = shell.folder { ["s.lua"] = "return Noise(0.3):cut(0, 1)" }
    for _, name in ipairs { "a.wav", "a.flac", "a.ogg", "a.opus", "a.mp3" } do
      F.render(F.Noise(0.3):cut(0, 1), { path = folder:file(name) })
      local good = folder:read(name)
      -- The second limit is met only by what is written on closing.
      for _, blocks in ipairs { 2, (#good - 1) // 512 } do
        local output, status = cramped(folder, blocks, "render s.lua -o " .. name)
        assert.are.same({ 1, ("fermata: cannot write '%s': File too large\n"):format(name) }, { status, output })
        assert.is_true(good == folder:read(name), name)
      end
    end
    assert.are.equal("a.flac\na.mp3\na.ogg\na.opus\na.wav\ns.lua\n", (folder:run "ls"))
  end)

  it("stops a recording, once and readably, and the score plays to its end #threads", function()
    local folder <close> = shell.folder { ["s.lua"] = 'return Interval { name = "all", duration = 0.6, Sine(440) }' }
    local output, status = cramped(folder, 64, "play s.lua --device null --record r.wav --journal j --trace t")
    assert.are.equal(1, status)
    assert.are.equal(1, select(2, output:gsub("cannot write 'r.wav': File too large", "")), output)
    assert.matches("played 0.600 s", output)
    assert.matches('"frame":28800,"event":"stop"', folder:read "t")
    assert.matches("# frames 28800\n", folder:read "j")
    assert.is_true(#F.Sound(folder:file "r.wav") > 7000)
    assert.are.equal(0, support.departure(folder:file "r.wav", F.Sine(440)))
  end)

  it("stops a journal and a trace, and the recording goes on", function()
    local folder <close> = shell.folder { ["s.lua"] = 'return Interval { name = "all", duration = 0.2, Sine(440) }' }
    local output, status =
      folder:fermata "play s.lua --device null --record r.wav --journal /dev/full --trace /dev/full"
    assert.are.equal(1, status)
    assert.matches("the journal has stopped, and the sound goes on: No space left", output)
    assert.matches("the trace [^\n]*No space left.*played 0.200 s", output)
    assert.are.equal(9600, #F.Sound(folder:file "r.wav"))
  end)

  it("is like a closed pipe, which does not end the performance", function()
    local folder <close> = shell.folder {
      ["s.lua"] = 'return Loop { times = 8, Interval { name = "beat", duration = 0.05, Sine(440) } }',
    }
    folder:run(("%s play s.lua --device null --record r.wav --trace - | true"):format(shell.FERMATA))
    assert.are.equal(19200, #F.Sound(folder:file "r.wav"))
  end)
end)

describe("a long file that streams", function()
  local folder, path, whole

  lazy_setup(function()
    folder = shell.folder()
    path = recordings.long(folder:file "long.wav")
    whole = F.Buffer(path)
  end)

  lazy_teardown(function()
    folder:__close()
  end)

  local function copy(name)
    folder:run("cp long.wav " .. name)
    return folder:file(name)
  end

  --- Does something to the file once it sounds.
  local function meanwhile(line)
    return function(event)
      return event.name == "then" and event.event == "start" and folder:run(line)
    end
  end

  local function with_moment(signal)
    return F.Timeline { signal, F.Interval { name = "then", at = 0.05, duration = 0.01 } }
  end

  it("plays to its end though it is deleted, or replaced", function()
    for _, line in ipairs { "rm gone.wav", "echo junk > other && mv other gone.wav" } do
      local played, _, report = sound.perform(with_moment(F.Sound(copy "gone.wav")), { on_event = meanwhile(line) })
      assert.are.same({}, report.faults)
      assert.are.equal(0, sound.difference(whole, played))
    end
  end)

  it("goes silent alone, with one report, if it is emptied during play #threads", function()
    local function score()
      return with_moment(F.Sound(copy "emptied.wav"):pick(1) | F.Sine(440))
    end
    local played, report =
      recordings.live(score, { duration = 2.5, on_event = meanwhile ": > emptied.wav", on_problem = tostring })
    assert.are.equal(1, #report.faults)
    assert.matches("Sound went silent: its file has been cut short", report.faults[1])
    assert.are.equal(0, played:get(#played, 1))
    assert.are.equal(0, sound.difference(F.render(F.Sine(440):cut(0, 2.5)), (F.render(played:pick(2)))))
  end)

  it("can stand in for the input, live, offline and after a seek, at any rate #threads", function()
    for _, rate in ipairs { 48000, 44100 } do
      local options = { input = path, from = 45.7, duration = 0.4, rate = rate }
      local expected = F.render(F.Sound(path) + F.Silence(), { from = 45.7, duration = 0.4, rate = rate })
      assert.are.equal(0, sound.difference(expected, (F.render(F.Input(1, 2), options))))
      assert.are.equal(0, sound.difference(expected, (recordings.live(F.Input(1, 2), options))))
    end
  end)

  it("is not loaded whole for that, and is reported if it is cut short", function()
    local played, _, report = sound.perform(with_moment(F.Input(1, 2)), {
      input = copy "input.wav",
      duration = 8,
      on_event = meanwhile("truncate -s " .. 44 + 4 * 48000 * 5 .. " input.wav"),
    })
    assert.are.equal(1, #report.faults)
    assert.matches("^the input went silent: its file has been cut short", report.faults[1])
    assert.are.equal(0, sound.difference(F.render(whole:cut(0, 5) .. F.Silence(3)), played))
  end)
end)
