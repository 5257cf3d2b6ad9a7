local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local function bytes_of(format, division, ...)
  local bytes = (">c4I4I2I2i2"):pack("MThd", 6, format, select("#", ...), division)
  for _, track in ipairs { ... } do
    bytes = bytes .. (">c4s4"):pack("MTrk", track)
  end
  return bytes
end

local function read(bytes)
  local folder <close> = shell.folder { ["a.mid"] = bytes }
  return F.MidiFile(folder:file "a.mid")
end

local function saved(file)
  local folder <close> = shell.folder()
  file:save(folder:file "a.mid")
  return folder:read "a.mid"
end

local END = "\0\xFF\x2F\0"
local SLOWING = bytes_of(
  1,
  96,
  "\0\xFF\x51\3\x07\xA1\x20\x60\xFF\x51\3\x0F\x42\x40" .. END, -- 120, and 60 from beat 1
  "\0\xFF\3\4Obo\xE9\x30\x91\60\127\x60\60\0\0\62\64\0\xE1\0\0\x81\x40\x81\62\0" .. END
)

describe("a MIDI file", function()
  it("is timed through its tempo map", function()
    local file = read(SLOWING)
    assert.are.same({
      { pitch = 60, velocity = 1, beat = 0.5, beats = 1, time = 0.25, duration = 0.75, channel = 2, track = 2 },
      { pitch = 62, velocity = 64 / 127, beat = 1.5, beats = 2, time = 1, duration = 2, channel = 2, track = 2 },
    }, file.notes)
    assert.are.same({ { kind = "bend", value = -1, beat = 1.5, time = 1, channel = 2, track = 2 } }, file.events)
    assert.are.same({ 3, "Oboé" }, { file.length, file.tracks[2].name })
    assert.are.same(file, read(saved(file)))
  end)

  it("may have a longer header, longer meta events and other chunks than are known", function()
    local track = "\0\xFF\x51\4\x0F\x42\x40\7\0\xFF\x60\1\1\0\x90\60\1\96\x80\60\0" .. END
    local file = read((">c4s4c4s4c4s4"):pack("MThd", "\0\0\0\1\0\96\1\2", "XFIH", "abc", "MTrk", track))
    assert.are.same({ 60, 1 }, { file.tempos[1].tempo, file.notes[1].duration })
  end)

  it("may be timed in frames of film, and ends a note that is never released", function()
    local file = read(bytes_of(0, -25 * 256 + 4, "\100\x90\60\1\50\xFF\x2F\0"))
    assert.are.same({ 1, 0.5 }, { file.notes[1].time, file.notes[1].duration })
  end)

  it("is written with the note-off first on a tie", function()
    assert.are.equal(
      bytes_of(0, 960, "\0\xFF\x51\3\x0F\x42\x40\0\x90\60\127\x87\x40\x80\60\64\0\x90\60\102\x83\x60\x80\60\64" .. END),
      saved(F.MidiFile { tempo = 60, { "c4", 1 }, { pitch = 60, duration = 0.5 } })
    )
  end)

  it("takes times in seconds or beats, under changing tempos", function()
    local file = read(saved(F.MidiFile {
      tempo = { { 0, 120 }, { 3, 60 } },
      meter = { 3, 4 },
      { pitch = "e4", time = F.bars(1), duration = 2, track = 2 },
      { pitch = "g4", time = 2.5, duration = 0 },
      { kind = "control", number = 64, value = 1, time = 0 },
    }))
    assert.are.same(
      { 1.5, 2, 4, 0 },
      { file.notes[1].time, file.notes[1].beats, file.notes[2].beat, file.notes[2].beats }
    )
    assert.are.same({ 3, 4, 64 }, { file.meters[1][1], file.meters[1][2], file.events[1].number })
  end)

  it("is refused in words, however it is damaged", function()
    for length = 0, #SLOWING - 1, 5 do
      sound.refuses(function()
        read(SLOWING:sub(1, length))
      end, "MidiFile: cannot read")
    end
    math.randomseed(2)
    local folder <close> = shell.folder()
    for _ = 1, 400 do
      local at = math.random(#SLOWING)
      local path =
        folder:write("a.mid", SLOWING:sub(1, at - 1) .. string.char(math.random(0, 255)) .. SLOWING:sub(at + 1))
      local passed, problem = pcall(F.MidiFile, path)
      assert(passed or problem:find "MidiFile: cannot read", problem)
    end
  end)

  it("agrees with the counts of the public test files #conformance", function()
    local folder, count = shell.SHARED .. "/data/midi-files/", 0
    for line in io.lines(folder .. "SOURCES.md") do
      local name, format, tracks, division, notes, ticks = line:match("^| `(.-)` |.-|" .. (" (%d+) |"):rep(5))
      if name then
        local file = F.MidiFile(folder .. name)
        assert.are.same({ tonumber(tracks), tonumber(notes) }, { #file.tracks, #file.notes }, name)
        assert.is_near(ticks / division * (format == "2" and tracks or 1), file.beats, 1e-9, name)
        for index, note in ipairs(read(saved(file)).notes) do
          assert.are.equal(file.notes[index].pitch, note.pitch)
          assert.is_near(file.notes[index].duration, note.duration, 1e-3)
        end
        count = count + 1
      end
    end
    assert.are.equal(12, count)
  end)
end)
