local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

--- What a script sends, as "frame kind values" lines, the same at every block size.
local function sent(code, options)
  local folder <close> = shell.folder()
  options = options or {}
  options.duration = options.duration or 5
  options.rate = 8000
  local _, events = sound.at_any_block(folder:write("a.lua", "local out = MidiOut()\n" .. code), options)
  local lines = {}
  for _, event in ipairs(events) do
    lines[#lines + 1] = event:find "/midi/out" and event:gsub(" message /midi/out/", " "):gsub(" $", "") or nil
  end
  return table.concat(lines, ", ")
end

describe("MidiOut", function()
  it("sends each note on its frame, and on a tie the note-off first", function()
    assert.are.equal(
      "0 note 60 1.0 1, 4000 note 60 0 1, 4000 note 60 1.0 1, 8000 note 60 0 1, 8000 note 55 1.0 1, 16000 note 55 0 1",
      sent 'return Pattern(out, "60*2 55", { times = 1 })'
    )
    assert.are.equal(
      "0 note 60 1.0 1, 4000 note 60 0 1, 4000 note 62 1.0 1, 8000 note 62 0 1",
      sent "return out + Seq { target = out, values = { 60, 62 }, times = 1 }"
    )
  end)

  it("sends a note of 10 frames, or of none, as on and then off", function()
    assert.are.equal(
      "0 note 60 1.0 1, 0 note 61 1.0 3, 1 note 61 0 3, 10 note 60 0 1",
      sent "out:note(60, 1, samples(10)) out:note { 61, 1, 0, channel = 3 } return out"
    )
  end)

  it("lifts a key before it strikes it again, and lifts it once", function()
    assert.are.equal(
      "0 note 60 1.0 1, 8000 note 60 0 1, 8000 note 60 1.0 1, 24000 note 60 0 1",
      sent "out:note(60, 1, 2) future(1, function() out:note(60, 1, 2) end) return out"
    )
  end)

  it("ends a long note once, when it is stopped, cut or triggered away", function()
    local long, ended = "function() out:note(60, 1, 4) end", "^0 note 60 1.0 1, 80%d%d note 60 0 1$"
    assert.matches(ended, sent(("play(out) task(%s) future(1, function() stop(out) end)"):format(long)))
    assert.matches(ended, sent(("play(out) task(%s) future(1, hush)"):format(long)))
    assert.matches(ended, sent(("return Interval { duration = 1, out, %s }"):format(long)))
    local waiting = "Control '/go' return Interval { trigger = '/go', %s }"
    assert.matches(ended, sent(waiting:format("out, " .. long), { cues = { { 1, "/go" } } }))
    assert.matches(ended, sent(waiting:format "Pattern(out, '60/2')", { cues = { { 1, "/go" } } }))
    local held = "return out + Interval { duration = 1, function() out:note(60) end }"
    assert.matches("^0 note 60 1.0 1, 8%d%d%d note 60 0 1$", sent(held))
  end)

  it("gives every note one note-off when its voices are stolen", function()
    local text = sent([[
      every(0.005, function(n) out:note { n % 100, 1, 9, channel = 1 + n // 100 } return n < 600 end)
      return out:cut(0, 4)]])
    assert.are.equal(600, select(2, text:gsub("note %d+ 1.0", "")))
    assert.are.equal(600, select(2, text:gsub("note %d+ 0 ", "")))
  end)

  it("sends nothing of the 100 bars that a seek skips", function()
    assert.are.equal(
      "1608000 note 62 1.0 1, 1616000 note 62 0 1, 1616000 note 60 1.0 1",
      sent('return Pattern(out, "60 62")', { from = 200.5, duration = 2 })
    )
  end)

  it("sends the last program, controllers and bend that a seek skips, before its first note", function()
    local code = [[local function control(number, value, beat)
        return { kind = "control", number = number, value = value, beat = beat }
      end
      return Pattern(out, MidiFile {
        control(7, 0, 0), { kind = "program", number = 3, beat = 0 }, control(123, 0, 0),
        { kind = "program", number = 40, beat = 1 }, { kind = "program", number = 71, beat = 1, channel = 2 },
        control(7, 1, 2), { kind = "bend", value = 0.5, beat = 3.99 },
        control(10, 0, 4), { 60, 1, beat = 4 }, control(7, 0, 4.01),
      })]]
    assert.are.equal(
      "16000 program 40 1, 16000 program 71 2, 16000 cc 7 1.0 1, 16000 bend 0.5 1, "
        .. "16000 cc 10 0.0 1, 16000 note 60 1.0 1, 16040 cc 7 0.0 1, 20000 note 60 0 1",
      sent(code, { from = 2 })
    )
  end)

  it("sends each parameter and program after what selected it, after a seek to a name", function()
    local code = [[local second = MidiOut { port = 2 }
      local function set()
        for _, each in ipairs { { 101, 0 }, { 100, 0 }, { 6, 0 }, { 6, 1 }, { 100, 1 }, { 6, 0 }, { 0, 1 } } do
          out:cc(each[1], each[2])
        end
        out:program(5) out:cc(0, 0) second:program(9)
      end
      return Interval { out, second, Interval { duration = 1, set } .. Interval { name = "b", duration = 1 } }]]
    assert.are.equal(
      "cc 101 0.0 1, cc 100 0.0 1, cc 6 1.0 1, cc 100 1.0 1, cc 6 0.0 1, cc 0 1.0 1, program 5 1, cc 0 0.0 1, "
        .. "message /midi/out2/program 9 1",
      (sent(code, { from = "b", duration = 0.1 }):gsub("8000 ", ""))
    )
  end)

  it("sends all of 500 messages on one frame", function()
    local text = sent("for n = 0, 499 do out:cc(n % 100, 1, 1 + n // 100) end return out", { duration = 0.1 })
    assert.are.equal(500, select(2, text:gsub("0 cc", "")))
  end)

  it("sends controllers, bends and programs, before the notes of their frame", function()
    assert.are.equal(
      "0 program 5 1, 0 cc 7 1.0 2, 0 bend -0.5 1, 0 pressure 0.0 1, 0 note 60 1.0 1, 8000 note 60 0 1",
      sent "out:note(60, 1, 1) out:program(5) out:cc(7, 1, 2) out:bend(-0.5) out:pressure(0) return out"
    )
    sound.refuses(function()
      F.MidiOut():cc(7, 100)
    end, "output_spec.lua:", "from 0 to 1")
  end)

  it("lifts a pedal that a MIDI file lifts on its last tick", function()
    assert.are.equal(
      "0 note 60 1.0 1, 3984 cc 64 0.0 1, 4000 note 60 0 1",
      sent 'return Pattern(out, MidiFile { { 60, 1 }, { kind = "control", number = 64, value = 0 } })'
    )
  end)

  it("plays a MIDI file with its channels and controllers", function()
    assert.are.equal(
      "0 cc 64 1.0 5, 0 note 60 1.0 5, 4000 note 60 0 5",
      sent [[local pedal = { kind = "control", number = 64, value = 1, channel = 5 }
        return Pattern(out, MidiFile { pedal, { 60, 1, channel = 5 } })]]
    )
  end)
end)

describe("MidiClock", function()
  it("sends start, 24 ticks a beat, and stop", function()
    local expected = { "0 start" }
    for tick = 0, 47 do
      expected[#expected + 1] = tick * 200 .. " clock"
    end
    assert.are.equal(
      table.concat(expected, ", ") .. ", 9600 stop",
      sent "return Interval { tempo = 100, duration = beats(2), MidiClock() }"
    )
  end)

  it("sends its position after a seek, and continues from there", function()
    assert.matches(
      "^81000 position 20.25, 81000 continue, 81000 clock, 81167 clock",
      sent("return MidiClock()", { from = 10.05, duration = 0.2 })
    )
  end)
end)
