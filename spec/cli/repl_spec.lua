local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

-- A long lookahead, so that a busy machine makes no event late.
local OPTIONS = " --device null --lookahead 300ms --socket socket --journal journal --record live.wav "

local function assert_replays(folder, script)
  local output, status = folder:fermata(("render %s --cues journal --run-code -o again.wav"):format(script or ""))
  assert.are.equal(0, status, output)
  assert.is_nil(folder:read("journal"):find "# late")
  local live = F.Sound(folder:file "live.wav")
  assert.are.equal(0, sound.difference(live, F.Sound(folder:file "again.wav")))
  return sound.list(live)
end

describe("fermata repl", function()
  it("takes piped lines in turn, keeps variables, prints values, and goes on after mistakes #threads", function()
    local folder <close> = shell.folder {
      lines = [[
local tone = Sine(440, 0.25)
play(tone)
for i = 1, 2 do
  wait(0.1)
end
tone.frequency = Sine(1, 0.5).Amp
tone.frequncy = 3
)
tone
{ 1, "a", b = { 2 } }, 1 + 1
wait(0.3)
]],
    }
    local output, status = folder:run(shell.FERMATA .. " repl" .. OPTIONS .. "< lines")
    assert.are.equal(0, status, output)
    assert.matches("repl:1: Sine: unknown parameter 'frequncy'; did you mean 'frequency'?", output, 1, true)
    assert.matches("unexpected symbol near ')'", output, 1, true)
    assert.matches("frequency = 632.456 (follows Sine.Amp, from 20.0 to 20000.0)", output, 1, true)
    assert.matches('{ 1, "a", b = { 2 } }\t2', output, 1, true)
    local samples = assert_replays(folder)
    assert.near(632.456, sound.pitch(samples, #samples - 6000, #samples - 1000), 0.01)
    assert.matches("add %-%-run%-code", (folder:fermata "render --cues journal -o again.wav"))
  end)

  it("edits lines in a terminal, completes, takes pastes and editors' blocks, and replays #unsanitized", function()
    local folder <close> = shell.folder {
      block = 'drum = Instrument(function(n) return Noise(0.2) * AD(0, 0.02) end)\nplay(drum)\nprint("sent")',
    }
    local screen, press = folder:terminal("FERMATA_HISTORY=history " .. shell.FERMATA .. " repl" .. OPTIONS)
    screen "\nfermata>"
    press "'tone = play(Tria' Tab ' { freq' Tab '220, amp = 0.2 })' Enter"
    screen "Triangle { frequency = 220"
    press "'tone.fre' Tab Enter"
    screen "\n220"
    assert.are.same({ "sent\n", 0 }, { folder:run(shell.FERMATA .. " send --socket socket < block") })
    assert.are.equal("600\n", (folder:run "stat -c %a socket"))
    assert.are.equal(1, select(2, folder:run("echo 'play(nothing)' | " .. shell.FERMATA .. " send --socket socket")))
    folder:run [[tmux -S tmux set-buffer 'every(0.05, function(count)
  drum:note()
  if count == 12 then print("twelve") end
end)' && tmux -S tmux paste-buffer -p]]
    press "Enter 'help(Ladd'"
    assert.matches("\ntwelve\nfermata> help%(Ladd", screen "\ntwelve")
    press "Tab ')' Enter"
    screen "resonant filter"
    press "'mistake'"
    screen "mistake"
    press "C-c"
    screen "fermata>%s*$"
    press "Up"
    screen "help%(Ladder%)%s*$"
    press "C-u C-d"
    assert.matches("exit 0", screen "\n echo")
    assert.matches("tone.frequency", folder:read "history")
    assert.is_nil(folder:read "socket")
    assert.is_true(sound.peak(assert_replays(folder)) > 0.25)
  end)

  it("limits the sound card, and not the recording #unsanitized", function()
    local folder <close> = shell.folder { lines = "play(Sine(440, 4))\nwait(30)\n" }
    local jack = folder:jack()
    local id = folder:start(("%s %s repl%s < lines"):format(jack, shell.FERMATA, (OPTIONS:gsub("%-%-device null", ""))))
    shell.await(function()
      return folder:run(jack .. " jack_lsp -c system:playback_1"):find "fermata:out_0"
    end)
    folder:run(jack .. " jack_rec -f card.wav -d 2 -b 32 -B 1000000 fermata:out_0")
    folder:stop(id)
    local card = sound.list(F.Sound(folder:file "card.wav"))
    assert.near(1, sound.component(card, 440, 72000), 0.01)
    assert.is_true(sound.component(card, 1320, 72000) < 0.001)
    assert.near(4, sound.peak(assert_replays(folder)), 0.001)
  end)
end)

describe("a journal", function()
  it("holds keys and live input, and gives the performance again #unsanitized", function()
    local folder <close> = shell.folder {
      ["s.lua"] = [[
Control "/pedal"
return Sequence { Interval { trigger = "/pedal", Input(1) >> Reverb(0) }, Noise(0.1):cut(0, 0.1) }]],
    }
    local jack = folder:jack(44100)
    folder:start(jack .. " jack_metro -b 600 -D 50 -n metro")
    local connect = "until " .. jack .. " jack_connect metro:600_bpm fermata:in_0 2>&-; do sleep 0.1; done; sleep 0.5"
    local line = "(%s; printf ' ') | timeout 60 %s %s play s.lua --seed 7 --journal journal --record live.wav"
    assert.are.equal(0, select(2, folder:run(line:format(connect, jack, shell.FERMATA))))
    assert.matches("\n%d+smp /fermata/fire 1\n", folder:read "journal")
    assert.is_true(sound.peak(assert_replays(folder, "s.lua")) > 0.2)
  end)

  it("of format 1 still opens", function()
    local buffer =
      F.render("spec/formats/journal-1.lua", { cues = "spec/formats/journal-1.journal", ["run-code"] = true })
    assert.are.same({ 8000, 2, 1000 }, { buffer.rate, buffer.width, #buffer })
    assert.are.same({ 0, 0.25, 0.25, 0.75 }, { buffer:get(100), buffer:get(101), buffer:get(360), buffer:get(500) })
  end)
end)

describe("--watch", function()
  it("takes up a saved script, and goes on with the old one after a bad save #threads", function()
    local folder <close> = shell.folder { ["s.lua"] = "return Constant(0.25)" }
    local id = folder:start(shell.FERMATA .. " play s.lua --watch" .. OPTIONS, "log")
    shell.await(function()
      return (folder:read "log" or ""):find "Hz"
    end)
    for _, save in ipairs { { "return Constant(", "goes on" }, { "return Constant(0.5)", "reloaded" } } do
      folder:write("s.lua", save[1])
      shell.await(function()
        return folder:read("log"):find(save[2])
      end)
    end
    require("fermata.core").sleep(0.6)
    folder:stop(id)
    local samples = assert_replays(folder, "s.lua")
    assert.are.same({ 0.25, 0.5 }, { samples[1], samples[#samples - 300] })
  end)
end)
