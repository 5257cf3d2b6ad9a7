local F = require "fermata"
local osc = require "fermata.osc"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"
local support = require "spec.faults.support"

describe("a JACK server that goes away #unsanitized", function()
  --- A second of what fermata sends to the server's first output.
  local function capture(folder)
    local jack = support.jack(folder)
    assert.matches("fermata:out_0", (folder:run(jack .. " jack_lsp -c system:playback_1")))
    folder:run(jack .. " jack_rec -f jack.wav -d 1 -b 32 -B 1000000 fermata:out_0")
    local captured = F.Buffer(folder:file "jack.wav")
    return sound.list(captured), captured.rate
  end

  it("is played to again when it returns, at any rate and width, and the files miss nothing", function()
    local folder <close> = shell.folder {
      ["s.lua"] = [[local x = Control "/x"
        on("/x", function(value) io.stderr:write("heard ", value, "\n") end)
        return Sine(1000, 0.4) + Input(1) * 0.5 | Sine(1000, 0.2) + x * 0.125]],
    }
    local server, port = support.server(folder), support.free_port()
    local audited = support.jack(folder) .. (" LD_PRELOAD='%s/lib/audit.so'"):format(shell.BUILD)
    local player = support.play(folder, "--record r.wav --journal j --osc " .. port, audited)
    player:says "48000 Hz, 2 channels"
    support.play_on(folder, 0.1)

    server:finish "KILL"
    local noticed = pcall(player.says, player, "'system' has gone away")
    server = support.server(folder, "-r 44100 -P 1 -C 1")
    assert.is_true(noticed, player:log())
    player:says "'system' is back at [%d.]+ s, resampled to 44100 Hz, with 1 of 2 outputs\n"
    local samples, rate = capture(folder)
    assert.are.equal(44100, rate)
    assert.near(1000, sound.pitch(samples, 0, 40000, rate), 0.001)
    local level, phase = sound.component(samples, 1000, 0, 40000, rate)
    assert.near(0.3, level, 1e-4)
    sound.follows(samples, function(frame)
      return level * math.cos(2 * math.pi * 1000 * frame / rate + phase)
    end, 1e-5)

    server:finish "TERM"
    player:says("has gone away", 2)
    local sender <close> = osc.connect(port)
    sender:send("/x", 1)
    player:says "heard 1"
    assert.are.equal(1, player:finish "TERM")
    assert.matches("played.*audit: %d+ pulls, 0 violations", player:log())

    folder:fermata "render s.lua --cues j -o again.wav"
    assert.are.equal(0, sound.difference(F.Sound(folder:file "r.wav"), F.Sound(folder:file "again.wav")))
    assert.are.equal(#F.Sound(folder:file "r.wav"), support.journalled(folder))
  end)

  it("is waited for while it hangs, with the live input resampled after it has changed its rate", function()
    local folder <close> = shell.folder { ["s.lua"] = "return Input(1)", ["tone.lua"] = "return Sine(1000)" }
    local server, jack = support.server(folder), support.jack(folder)
    local player = support.play(folder, "--record r.wav --journal j", jack)
    support.play_on(folder, 0.1)
    server:signal "STOP"
    local noticed = pcall(player.says, player, "has gone away")
    server:signal "CONT"
    assert.is_true(noticed, player:log())
    player:says "is back"

    server:finish "TERM"
    support.server(folder, "-r 96000")
    player:says "resampled to 96000 Hz"
    support.start(folder, ("%s %s play tone.lua"):format(jack, shell.FERMATA))
    shell.await(function()
      return select(2, folder:run(jack .. " jack_connect fermata-01:out_0 fermata:in_0")) == 0
    end)
    support.play_on(folder, 1)
    player:finish "TERM"
    local recording = F.Sound(folder:file "r.wav")
    local last = sound.samples(recording:cut(F.samples(#recording - 15000)), 14000)
    assert.are.equal(48000, recording.rate)
    assert.near(1000, sound.pitch(last), 0.001)
  end)

  it("takes MIDI ports with it, which are used again, and no note stays on", function()
    local folder <close> = shell.folder {
      ["s.lua"] = [[local out = MidiOut()
        on("/midi/note", function(key, velocity) return velocity > 0 and out:note(key + 1, 1, 0.01) end)
        return out + MidiIn(Instrument(function(note) return note.gate * 0.25 end)) + Sine(100, 0)]],
    }
    local jack, server = support.jack(folder), support.server(folder)
    local keys, listener = support.client(folder, "faults/keys", "60 1"), support.client(folder, "midi/listener")
    local player = support.play(folder, "--midi keys,listener --journal j --record r.wav", jack)
    listener:says "903d7f"

    server:finish "TERM"
    keys:finish "KILL"
    listener:finish "KILL"
    player:says "the MIDI input 'keys:out' has gone away"
    shell.await(function()
      local recording = F.Buffer(folder:file "r.wav")
      return recording:get(#recording, 1) == 0 and sound.peak(sound.list(recording)) >= 0.25
    end)

    -- jackd 1.9.21 may stall for good when other programs come and go while one opens several clients.
    player:signal "STOP"
    support.server(folder)
    support.client(folder, "faults/keys", "70 1")
    listener = support.client(folder, "midi/listener")
    player:signal "CONT"
    listener:says "90477f"
    player:says "'system' is back"
    player:finish "TERM"
    assert.matches("played", player:log())
  end)
end)

describe("a JACK server with another rate and fewer channels #unsanitized", function()
  it("gets the score at its pitch and length, and the recording keeps every channel", function()
    local folder <close> = shell.folder { ["s.lua"] = "return (Sine(1000) | Sine(500) | Sine(250)):cut(0, 0.5)" }
    support.server(folder, "-r 32000 -P 1")
    local output, status = folder:fermata("play s.lua --record r.wav", support.jack(folder))
    assert.are.equal(0, status, output)
    assert.matches("has 1 outputs, and the score 3 channels.*runs at 32000 Hz", output)
    local recording = F.Sound(folder:file "r.wav")
    assert.are.same({ 32000, 16000, 3 }, { recording.rate, #recording, recording.width })
    assert.near(250, sound.pitch(sound.list(recording, 3), 0, 16000, 32000), 0.001)
  end)
end)

describe("an ALSA card that goes away #unsanitized", function()
  it("is played to again when it returns", function()
    -- The card writes to a pipe. It takes sound as fast as that is read, and fails when the reader ends.
    local folder <close> = shell.folder {
      ["s.lua"] = "return Constant(0.5)",
      ["alsa.conf"] = 'pcm.!default { type file slave.pcm { type null } file "pipe" format raw }',
      ["read.lua"] = [[local pipe = io.open("pipe", "r+b")
        io.stderr:write "ready\n"
        while true do
          if pipe:read(8192):find(("f"):pack(0.5), 1, true) then io.stderr:write "sound\n" end
          os.execute "sleep 0.02"
        end]],
    }
    folder:run "mkfifo pipe"
    local reader = support.start(folder, "lua5.4 read.lua")
    reader:says "ready"
    local player = support.play(folder, "--device default", "JACK_DEFAULT_SERVER=absent ALSA_CONFIG_PATH=alsa.conf")
    reader:says "sound"
    reader:finish "KILL"
    player:says "'default' has gone away"
    support.start(folder, "lua5.4 read.lua"):says "sound"
    player:says "'default' is back"
    player:finish "TERM"
    assert.matches("played", player:log())
  end)
end)
