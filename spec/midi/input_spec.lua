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
end)
