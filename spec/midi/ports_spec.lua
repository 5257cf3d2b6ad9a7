local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local PERIOD = 512

describe("--midi, through JACK #unsanitized", function()
  local folder, jack

  lazy_setup(function()
    folder = shell.folder()
    jack = folder:jack(48000, PERIOD)
    assert.are.equal("", (folder:run(("cc '%s/spec/midi/listener.c' -ljack -o listener"):format(shell.ROOT))))
    folder:start(jack .. " ./listener", "heard")
    folder:start(jack .. " jack_midiseq keys 12000 0 60 3000 6000 67 3000")
    shell.await(function()
      return folder:read("heard"):find "ready" and folder:run(jack .. " jack_lsp"):find "keys:out"
    end)
  end)

  lazy_teardown(function()
    folder:__close()
  end)

  --- Starts a score; returns its id, and a function that gives what the listener has heard since.
  local function start(code, arguments)
    local before = #folder:read "heard"
    folder:write("a.lua", code)
    local id = folder:start(("%s %s play a.lua --lookahead 100ms %s"):format(jack, shell.FERMATA, arguments), "log")
    return id, function()
      return folder:read("heard"):sub(before + 1)
    end
  end

  local function await_end(id)
    shell.await(function()
      return not shell.is_running(id)
    end)
    assert.matches("played", folder:read "log")
  end

  it("is listed by `fermata devices`, and a wrong name is refused", function()
    local listed = folder:fermata("devices", jack)
    assert.matches("keys:out +JACK +yes +no", listed)
    assert.matches("listener:midi +JACK +no +yes", listed)
    folder:write("a.lua", "return Sine()")
    local output, status = folder:fermata("play a.lua --device null --midi nothing-such", jack)
    assert.are.same({ 1, true }, { status, output:find "no MIDI port matches 'nothing%-such'" ~= nil })
  end)

  it("plays the notes of a port on an instrument", function()
    local code = "return MidiIn(Instrument(function(note) return note.gate * note.pitch / 128 end))"
    await_end(start(code, "--device null --midi KEYS --duration 1 --record a.wav"))
    local seen, recording = {}, F.render(F.Sound(folder:file "a.wav"))
    for _, sample in ipairs(sound.list(recording)) do
      seen[sample * 128] = true
    end
    assert.is_true(seen[60] and seen[67])
    assert.is_nil(seen[120] or seen[134], "a note was not released")
  end)

  it("leaves no note, pedal or clock on when it is interrupted", function()
    local code = "local out = MidiOut(2) out:cc(64, 1) out:note(60, 1, 400) return out + MidiClock()"
    local id, heard = start(code, "--device null --midi listener")
    shell.await(function()
      return heard():find "913c7f\n.*f8"
    end)
    folder:stop(id, "INT")
    shell.await(function()
      return heard():find "fc"
    end)
    assert.are.equal("fa b1407f 913c7f 813c40 b14000 fc ", (heard():gsub("%d+ f8\n", ""):gsub("%d+ (%x+)\n", "%1 ")))
  end)

  it("aligns a note with a click that is dry, and one through a look-ahead, to within a period", function()
    local id, heard = start(
      [[local out = MidiOut()
        local click = Constant(0.2, samples(1)):every(0.125)
        return out + click + (click >> Limiter { lookahead = 0.05 }) + Pattern(out, "60*16", { legato = 0.5 })]],
      "--midi listener"
    )
    shell.await(function()
      return folder:run(jack .. " jack_connect fermata:out_0 listener:audio") == ""
    end)
    -- On a busy machine the server loses time, and the notes around each loss are early.
    local lags
    local aligned = pcall(shell.await, function()
      local text, in_a_row = heard(), 0
      lags = {}
      for click in text:gmatch "(%d+) click" do
        local nearest = math.huge
        for note in text:gmatch "(%d+) 903c" do
          nearest = math.abs(note - click) < math.abs(nearest) and note - click or nearest
        end
        lags[#lags + 1], in_a_row = nearest, nearest >= 0 and nearest <= PERIOD and in_a_row + 1 or 0
        if in_a_row == 6 then
          return true
        end
      end
    end, 40)
    folder:stop(id)
    assert.is_true(aligned, table.concat(lags, " "))
  end)

  it("makes ports for other programs to connect to", function()
    local code = [[local out = MidiOut()
      on("/midi/note", function(key, velocity) return velocity > 0 and out:note(key + 1, 1, 0.01) end)
      return out]]
    local id, heard = start(code, "--device null --midi virtual")
    for from, to in pairs { ["fermata-out:midi"] = "listener:midi", ["keys:out"] = "fermata-in:midi" } do
      shell.await(function()
        folder:run(("%s jack_connect %s %s"):format(jack, from, to))
        return folder:run(("%s jack_lsp -c %s"):format(jack, from)):find("   " .. to .. "\n", 1, true)
      end)
    end
    local echoed = pcall(shell.await, function()
      return heard():find "903d7f.*90447f"
    end)
    assert.is_true(echoed, folder:read "log" .. heard():sub(-400) .. folder:run(jack .. " jack_lsp -c"))
    folder:stop(id)
  end)
end)
