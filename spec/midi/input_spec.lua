local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local LOOKAHEAD = 0.02

--- The level of a script's output at each of some times, and what it reported.
local function levels(code, cues, times)
  local folder <close> = shell.folder()
  local prelude = "local inst = Instrument(function(note) return note.gate * note.pitch * note.velocity end)\n"
  local said, heard = {}, {}
  local buffer = sound.perform(folder:write("a.lua", prelude .. code), {
    cues = cues,
    duration = 1,
    on_problem = function(message)
      said[#said + 1] = message
    end,
  })
  for index, time in ipairs(times) do
    heard[index] = ("%g"):format(buffer:get(math.floor((time + LOOKAHEAD) * sound.RATE + 0.5) + 1, 1))
  end
  return table.concat(heard, " "), said
end

describe("MidiIn", function()
  it("plays the notes of its channel, one lookahead after they come", function()
    local cues = {
      { 0.1, "/midi/note", 60, 0.5, 2 },
      { 0.2, "/midi/note", 10, 1, 3 },
      { 0.2, "/midi/note", "word" },
      { 0.3, "/midi/note", 60, 0, 2 },
    }
    local heard, said = levels("return MidiIn { inst, channel = 2 }", cues, { 0.1 - 1 / sound.RATE, 0.1, 0.2, 0.3 })
    assert.are.same({ "0 30 30 0", {} }, { heard, said })
  end)

  it("holds notes under the pedal, strikes a key once, and obeys all-notes-off", function()
    local cues = {
      { 0.1, "/midi/cc", 64, 1 },
      { 0.1, "/midi/note", 60, 1 },
      { 0.2, "/midi/note", 60, 0 },
      { 0.3, "/midi/note", 60, 1 },
      { 0.3, "/midi/note", 7, 1 },
      { 0.4, "/midi/note", 60, 0 },
      { 0.5, "/midi/cc", 64, 0 },
      { 0.6, "/midi/cc", 123, 0 },
    }
    assert.are.equal("60 67 67 7 0", (levels("return inst + MidiIn(inst)", cues, { 0.2, 0.3, 0.4, 0.5, 0.6 })))
  end)

  local function note(time, pitch, velocity, channel)
    return { time, "/midi/note", pitch, velocity, channel }
  end
  local function cc(time, number, value, channel)
    return { time, "/midi/cc", number, value, channel }
  end

  it("keeps the keys and the pedal of each channel apart", function()
    local cues = {
      note(0.1, 60, 1, 2),
      note(0.2, 60, 0.5, 3),
      cc(0.2, 64, 1, 2),
      note(0.3, 60, 0, 3), -- the newer of the two
      note(0.4, 60, 0, 2),
      cc(0.5, 64, 0, 3),
      cc(0.6, 64, 0, 2),
    }
    assert.are.equal("90 60 60 60 0", (levels("return MidiIn(inst)", cues, { 0.2, 0.3, 0.4, 0.5, 0.6 })))
  end)

  -- 1 is held by the pedal and 2 by a finger; 4 is on another channel.
  for number, expected in pairs {
    [120] = "4 4 4",
    [121] = "6 6 4",
    [122] = "7 6 4",
    [123] = "7 4 4",
    [124] = "7 4 4",
    [125] = "7 4 4",
    [126] = "6 4 4",
    [127] = "7 4 4",
  } do
    it("obeys controller " .. number .. " on its channel alone", function()
      local cues = {
        cc(0.1, 64, 1),
        note(0.1, 1, 1),
        note(0.1, 1, 0),
        note(0.1, 2, 1),
        note(0.1, 4, 1, 2),
        cc(0.2, number, 0),
        cc(0.3, 64, 0),
        note(0.4, 2, 0),
      }
      assert.are.equal(expected, (levels("return MidiIn(inst)", cues, { 0.25, 0.35, 0.45 })))
    end)
  end

  it("cuts the tails of released notes at all-sound-off, and plays on", function()
    local code = "return MidiIn(Instrument(function(note) return Constant(note.pitch, 2) end, { voices = 2 }))"
    local cues = { note(0.1, 1, 1), note(0.1, 2, 1, 2), note(0.2, 1, 0), cc(0.3, 120, 0), note(0.4, 4, 1) }
    assert.are.equal("3 2 6", (levels(code, cues, { 0.25, 0.31, 0.45 })))
  end)

  it("holds with the sostenuto pedal only the keys that were down", function()
    local cues = { note(0.1, 1, 1), cc(0.2, 66, 1), note(0.2, 2, 1), cc(0.2, 66, 0.9) }
    table.move({ note(0.3, 1, 0), note(0.3, 2, 0), cc(0.4, 66, 0) }, 1, 3, 5, cues)
    assert.are.equal("3 1 0", (levels("return MidiIn(inst)", cues, { 0.2, 0.3, 0.4 })))
  end)

  it("goes back to the key that is still down, with one voice or in mono mode", function()
    local function heard(code, mode)
      local cues = {
        cc(0, mode, 0),
        note(0.1, 10, 0.5),
        note(0.2, 20, 1),
        note(0.3, 40, 1),
        note(0.4, 20, 0),
        note(0.5, 40, 0),
        note(0.6, 10, 0),
      }
      return (levels(code, cues, { 0.25, 0.35, 0.45, 0.55, 0.65 }))
    end
    local single = "return MidiIn(Instrument(function(n) return %s end, { voices = 1 }))"
    assert.are.equal("20 40 40 5 0", heard(single:format "n.gate * n.pitch * n.velocity", 127))
    assert.are.equal("20 40 40 5 0", heard("return MidiIn(inst)", 126))
    assert.are.equal("25 65 45 5 0", heard("return MidiIn(inst)", 127))
    assert.are.equal("20 40 0 0 0", heard(single:format "Constant(n.pitch, 0.08)", 127)) -- a drum is not struck again
  end)

  it("takes a Monosynth back to the pitch of the held key", function()
    local folder <close> = shell.folder {
      ["a.lua"] = 'return MidiIn { Monosynth { waveform = "sine", amp2 = 0, amp3 = 0, sustain = 0.8 } }',
    }
    local cues = { note(0.1, 57, 0.8), note(0.2, 64, 0.8), note(0.3, 64, 0) }
    assert.is_near(220, sound.pitch(sound.samples(folder:file "a.lua", 33600, { cues = cues }), 24000), 0.5)
  end)

  it("reads a pair of controllers as 14 bits, unless each has a target", function()
    local code = [[
      local a, b = Control("/a", { min = 0, max = 16383 }), Control "/b"
      return a + b + MidiIn { controls = { [1] = a, [%d] = b } }]]
    local cues = { cc(0.1, 1, 64 / 127), cc(0.1, 33, 5 / 127), cc(0.8, 33, 6 / 127), cc(0.9, 1, 65 / 127) }
    assert.are.equal("8197 8198 8320", (levels(code:format(2), cues, { 0.1, 0.8, 0.9 })))
    assert.are.equal("16383.5", (levels(code:format(33), { cc(0.1, 1, 1), cc(0.1, 33, 0.5) }, { 0.1 })))
  end)

  it("puts the bend and the wheel to rest at reset-all-controllers, and leaves the volume", function()
    local code = [[
      local bend, wheel = Control("/b", { min = -8, max = 8 }), Control "/w"
      local volume = Control("/v", { min = 0, max = 2 })
      return bend + wheel + volume + MidiIn { controls = { bend = bend, [1] = wheel, [7] = volume } }]]
    local cues = { { 0.1, "/midi/bend", 0.5 }, cc(0.1, 1, 1), cc(0.1, 7, 1), cc(0.2, 121, 0, 2), cc(0.3, 121, 0) }
    assert.are.equal("7 7 2", (levels(code, cues, { 0.1, 0.2, 0.3 })))
  end)

  it("releases what it holds when its interval ends", function()
    local code = "return inst + Interval { duration = 0.5, MidiIn(inst) }"
    assert.are.equal(
      "60 0",
      (levels(code, { { 0.1, "/midi/note", 60, 1 }, { 0.6, "/midi/note", 9, 1 } }, { 0.4, 0.7 }))
    )
  end)

  it("sets controls across their ranges and curves", function()
    local code = [[
      local cutoff = Control("/cutoff", { min = 100, max = 10000, scale = "log" })
      local bend = Control("/bend", { min = -2, max = 2 })
      return cutoff + bend + MidiIn { controls = { [74] = "/cutoff", bend = bend } }]]
    local cues = { { 0.1, "/midi/cc", 74, 0.5 }, { 0.2, "/midi/cc", 1, 1 }, { 0.3, "/midi/bend", -0.5 } }
    assert.are.equal("100 1000 1000 999", (levels(code, cues, { 0, 0.1, 0.2, 0.3 })))
  end)
end)

describe("learn", function()
  it("gives each target the next controller that moves, and can learn again", function()
    local code = [[
      local a, b = Control("/a", { min = 0, max = 100 }), Control "/b"
      learn(a) learn "/b"
      future(0.45, function() learn(a) end)
      return a + b]]
    local cues = {
      { 0.1, "/midi/cc", 20, 0.5 },
      { 0.2, "/midi/cc", 20, 0.25 },
      { 0.3, "/midi/cc", 21, 0.5 },
      { 0.4, "/midi/cc", 22, 1 },
      { 0.5, "/midi/cc", 22, 1 },
      { 0.6, "/midi/cc", 20, 0 },
    }
    local heard, said = levels(code, cues, { 0.1, 0.2, 0.3, 0.4, 0.5, 0.6 })
    assert.are.equal("50 25 25.5 25.5 100.5 100.5", heard)
    assert.are.equal("controller 21 on channel 1 now sets /b", said[2])
  end)

  local TWO = [[
    local a, b = Control("/a", { min = 0, max = 16383 }), Control "/b"
    learn(a) learn(b)
    return a + b]]

  it("takes controllers 1 and 33 as one of 14 bits, whichever comes first, and no channel mode", function()
    for _, order in ipairs { { 1, 33 }, { 33, 1 } } do
      local heard, said = levels(TWO, {
        { 0.05, "/midi/cc", 123, 0 },
        { 0.1, "/midi/cc", order[1], 64 / 127 },
        { 0.1, "/midi/cc", order[2], 64 / 127 },
        { 0.8, "/midi/cc", 33, 1 / 127 },
        { 0.9, "/midi/cc", 2, 0.5 },
      }, { 0.8, 0.9 })
      assert.are.same({ "8193 8193.5", 2, "controller 2 on channel 1 now sets /b" }, { heard, #said, said[2] })
    end
  end)

  it("takes controller 33 for one of its own if it never comes with 1", function()
    assert.are.equal("16383.5", (levels(TWO, { { 0.1, "/midi/cc", 1, 1 }, { 0.9, "/midi/cc", 33, 0.5 } }, { 0.9 })))
  end)
end)
