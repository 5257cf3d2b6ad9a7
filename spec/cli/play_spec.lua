local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local PIECE = [[
Control "/pedal"
local bus, voices = Bus(), 0
for i = 1, 20 do voices = voices + (Saw(50 * i, 0.02) >> Ladder(900 + Sine(i, 300), 0.5) >> Pan(i / 10 - 1)) end
return Sequence {
  name = "all",
  Silence(tonumber(arg[1] or 0)),
  Interval { name = "intro", trigger = "/pedal", Constant(0.25), Send(voices, bus), Return(bus) * 0.5 },
  Loop { times = 3, period = 0.1, Sound "/usr/share/sonic-pi/samples/bd_haus.flac",
    Automation { "/all/gain", { 0, 1 }, { 0.1, 0.5 } } },
  Interval { duration = 0.1, effects = Reverb(0), tail = 0.2, Noise(0.1) },
}]]

describe("fermata play", function()
  it("keeps real time on the null device, and records what render writes #threads", function()
    local folder <close> = shell.folder { ["s.lua"] = PIECE, ["c"] = "7777smp /pedal" }
    folder:fermata "render s.lua --cues c -o render.wav --trace render.jsonl --duration 0.8"
    local began = require("fermata.core").wall_time()
    local output, status =
      folder:fermata "play s.lua --device null --cues c --record play.wav --trace play.jsonl --duration 0.8"
    assert.are.equal(0, status, output)
    assert.is_true(require("fermata.core").wall_time() - began > 0.75)
    assert.are.equal(0, sound.difference(F.Sound(folder:file "render.wav"), F.Sound(folder:file "play.wav")))
    assert.are.equal(folder:read "render.jsonl", folder:read "play.jsonl")
  end)

  it("plays from a program, and abuts two halves of a sine as render does #threads", function()
    local folder <close> = shell.folder()
    local whole = F.Sine(440):cut(0, 0.1)
    local report = F.play(whole:cut(0, 0.0501) .. whole:cut(0.0501), { device = "null", record = folder:file "a.wav" })
    assert.are.equal(4800, report.frames)
    assert.are.equal(0, sound.difference(F.render(whole), F.Sound(folder:file "a.wav")))
  end)

  it("takes keys from a pipe, whose end does not stop it #threads", function()
    local folder <close> = shell.folder { ["s.lua"] = PIECE }
    local key = "timeout 60 sh -c 'until grep -qs intro: log; do sleep 0.05; done; printf 1'"
    local _, status =
      folder:run(key .. " | timeout 60 " .. shell.FERMATA .. " play s.lua --device null --trace t 2> log")
    assert.are.equal(0, status, folder:read "log")
    assert.matches('"stop","name":"all"', folder:read "t")
  end)

  it("never allocates, locks, waits or touches a file on the audio thread #unsanitized", function()
    local folder <close> = shell.folder { ["s.lua"] = PIECE, ["c"] = "0.1 /pedal\n0.2 /all/speed 2" }
    local line, audited =
      "play s.lua --device null --cues c --record r.wav --trace t", "LD_PRELOAD='" .. shell.BUILD .. "/lib/audit.so'"
    assert.matches("audit: %d%d+ pulls, 0 violations", (folder:fermata(line, audited)))
  end)

  it("says what to do when there is no sound card, and nothing else #unsanitized", function()
    local folder <close> = shell.folder { ["s.lua"] = "return Sine()", ["alsa.conf"] = "pcm.none { type hw card 31 }" }
    local output, status = folder:fermata("play s.lua", "JACK_DEFAULT_SERVER=absent ALSA_CONFIG_PATH=alsa.conf")
    assert.are.equal(1, status)
    assert.matches("^fermata: no sound card was found[^\n]*%-%-device null[^\n]*\n$", output)
  end)

  it("shows what plays and waits, fires triggers from keys, and stops cleanly on Ctrl-C #unsanitized", function()
    local score = [[Control "/pedal"
      return Sequence { Interval { name = "intro", trigger = "/pedal" }, Interval { name = "drone", Constant(1) } }]]
    local folder <close> = shell.folder { ["s.lua"] = score }
    local screen, press = folder:terminal(shell.FERMATA .. " play s.lua --device null --record r.wav")
    screen "waiting %[1%] intro: /pedal  |  playing intro"
    press "Space"
    screen "%d  playing drone"
    press "C-c"
    assert.matches("played [%d.]+ s.*exit 0", screen "\n echo")
    local samples = sound.list(F.Sound(folder:file "r.wav"))
    assert.are.equal(1, sound.peak(samples))
    assert.is_true(samples[#samples] < 0.01)
  end)

  describe("on a JACK server #unsanitized", function()
    local function await_port(folder, jack)
      shell.await(function()
        return folder:run(jack .. " jack_lsp -c system:playback_1"):find "fermata:out_0"
      end)
    end

    it("sends the server exactly what render writes", function()
      local folder <close> = shell.folder { ["s.lua"] = PIECE, ["c"] = "2.2 /pedal" }
      local jack = folder:jack()
      assert.matches("%* system +JACK", (folder:fermata("devices", jack)))
      folder:fermata "render s.lua --cues c -o render.wav --duration 3 -- 2"
      folder:start(("%s %s play s.lua --cues c --duration 10 -- 2"):format(jack, shell.FERMATA))
      await_port(folder, jack)
      folder:run(jack .. " jack_rec -f jack.wav -d 4 -b 32 -B 1000000 fermata:out_0 fermata:out_1")
      local captured, first = F.Sound(folder:file "jack.wav"), 0
      while captured:get(first + 1) == 0 do
        first = first + 1
      end
      local expected = F.render(F.Sound(folder:file "render.wav"):cut(2))
      -- The capture holds 32-bit integers, which round the smallest floats.
      assert.is_true(sound.difference(expected, F.render(captured:cut(F.samples(first)), { duration = 1 })) <= 2 ^ -30)
    end)

    it("hears its input, and takes the server's rate", function()
      local folder <close> = shell.folder { ["s.lua"] = "return Input(1) | Sine(1000)" }
      local jack = folder:jack(44100)
      folder:start(jack .. " jack_metro -b 600 -f 880 -D 50 -n metro")
      local id = folder:start(("%s %s play s.lua --record r.wav"):format(jack, shell.FERMATA), "log")
      await_port(folder, jack)
      shell.await(function()
        return select(2, folder:run(jack .. " jack_connect metro:600_bpm fermata:in_0 && sleep 0.6")) == 0
      end)
      folder:stop(id)
      local recording = F.Sound(folder:file "r.wav")
      assert.matches("runs at 44100 Hz", folder:read "log")
      assert.near(1000, sound.pitch(sound.list(recording, 2), 0, 20000, recording.rate), 0.01)
      assert.is_true(sound.peak(sound.list(recording, 1)) > 0.3)
    end)
  end)
end)
