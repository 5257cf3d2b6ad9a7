local F = require "fermata"
local session = require "fermata.session"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local function bytes_of(format, division, ...)
  local bytes = (">c4I4I2I2i2"):pack("MThd", 6, format, select("#", ...), division)
  for _, track in ipairs { ... } do
    bytes = bytes .. (">c4s4"):pack("MTrk", track)
  end
  return bytes
end

--- The file at a path, and the warnings that it gave.
local function open(path)
  local own, warnings = session.new(), {}
  local _ <close> = session.enter(own)
  function own.tell(warning)
    warnings[#warnings + 1] = warning
  end
  return F.MidiFile(path), warnings
end

local function read(bytes)
  local folder <close> = shell.folder { ["a.mid"] = bytes }
  return open(folder:file "a.mid")
end

--- As "pitch from-to", in beats.
local function spans(file)
  local list = {}
  for index, note in ipairs(file.notes) do
    list[index] = ("%d %g-%g"):format(note.pitch, note.beat, note.beat + note.beats)
  end
  return table.concat(list, ", ")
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
    assert.are.same({ file, {} }, { read(saved(file)) })
  end)

  it("may have a longer header, longer meta events and other chunks than are known", function()
    local track = "\0\xFF\x51\4\x0F\x42\x40\7\0\xFF\x60\1\1\0\x90\60\1\96\x80\60\0" .. END
    local file, warnings = read((">c4s4c4s4c4s4"):pack("MThd", "\0\0\0\1\0\96\1\2", "XFIH", "abc", "MTrk", track))
    assert.are.same({ 60, 1, {} }, { file.tempos[1].tempo, file.notes[1].duration, warnings })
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

  local ON, OFF = "\x90\60\100", "\x80\60\0"

  it("ends a note that has no note-off when its key is struck again", function()
    local later = "\9" .. ON .. "\1" .. OFF .. "\9" .. END:sub(2)
    assert.are.equal("60 0-1, 60 10-11", spans(read(bytes_of(0, 1, "\0" .. ON .. "\0" .. ON .. "\1" .. OFF .. later))))
    assert.are.equal("60 0-9, 60 9-10", spans(read(bytes_of(0, 1, "\0" .. ON .. later))))
    local elsewhere = "\2" .. OFF .. END
    assert.are.equal("60 0-2, 60 9-10", spans(read(bytes_of(1, 1, "\0" .. ON .. later, elsewhere))))
  end)

  it("keeps notes that overlap on one key, if each has its note-off", function()
    local tied = "\0" .. ON .. "\2" .. ON .. "\0" .. OFF .. "\2" .. ON .. "\1" .. OFF .. "\2" .. OFF .. END
    assert.are.equal("60 0-2, 60 2-5, 60 4-7", spans(read(bytes_of(0, 1, tied))))
  end)

  it("ends a channel's notes at controllers 120 and 123 to 127, from any track", function()
    local notes = "\0" .. ON .. "\0\x91\64\100\2\x90\67\100\3" .. END:sub(2)
    for number = 120, 127 do
      local ending = (number == 121 or number == 122) and 5 or 2
      local file = read(bytes_of(1, 1, notes, "\2\xB0" .. string.char(number, 0) .. END))
      assert.are.equal(("60 0-%d, 64 0-5, 67 2-5"):format(ending), spans(file))
    end
  end)

  it("is read whole, with one warning, whatever its headers state", function()
    local first, second = "\0" .. ON .. "\1" .. OFF, "\1\x90\62\100\1\x80\62\0"
    local regular = bytes_of(1, 1, first .. END, second .. END)
    local function with(at, format, value)
      local bytes = format:pack(value)
      return regular:sub(1, at - 1) .. bytes .. regular:sub(at + #bytes)
    end
    for _, case in ipairs {
      { with(5, ">I4", 0), "header states 0 bytes" },
      { with(9, ">I2", 7), "format, 7," },
      { with(11, ">I2", 1), "states 1 tracks, and it has 2" },
      { with(11, ">I2", 3), "states 3 tracks, and it has 2" },
      { with(19, ">I4", 0), "track 1 states 0 bytes" },
      { with(19, ">I4", 7), "track 1 states 7 bytes" },
      { with(19, ">I4", 15), "track 1 states 15 bytes" },
      { with(19, ">I4", 32), "track 1 states 32 bytes" },
      { with(39, ">I4", 5), "track 2 states 5 bytes" },
      { with(39, ">I4", 13), "track 2 states 13 bytes" },
      { with(39, ">I4", 0xFFFFFFFF), "track 2 states 4294967295 bytes" },
      { regular:sub(1, -2), "cut short in track 2" },
      { bytes_of(1, 1, first, second), "track 1 stops without.*track 2 stops without" },
      { bytes_of(1, 1, first .. END, second) .. "\1\62\100", "3 bytes that are in no track" },
      { ("\0"):rep(128) .. regular, "128 bytes before its header" },
      { bytes_of(1, 1, "\0\xB0\7\x80" .. first .. END, "\0\xB0\7\xFF" .. second .. END), "above 127" },
      { bytes_of(1, 1, "\0\xFF\x51\3\0\0\0" .. first .. END, second .. END), "impossible tempo at beat 0" },
    } do
      local file, warnings = read(case[1])
      assert.are.same({ "60 0-1, 62 1-2", 1 }, { spans(file), #warnings }, case[2])
      assert.matches("midi_file_spec.lua:%d+: MidiFile: '.*a.mid' is irregular: .*" .. case[2], warnings[1])
    end
    local wrapped = ("<c4I4c4c4s4c4s4"):pack("RIFF", 0, "RMID", "data", regular, "LIST", "INFO")
    assert.are.same({ read(regular), {} }, { read(wrapped) })
  end)

  it("is never cut short in silence", function()
    local first_note = select(2, SLOWING:find("\x91\60\127", 1, true))
    for length = 0, #SLOWING - 1 do
      local passed, result, warnings = pcall(read, SLOWING:sub(1, length))
      assert.are.equal(length >= first_note, passed)
      assert.matches(
        passed and "a.mid' is irregular: it is cut short" or "cannot read '.*a.mid'",
        passed and warnings[1] or result
      )
    end
  end)

  it("is read or refused in words, however it is damaged", function()
    sound.refuses(function()
      read(bytes_of(0, 96, "\0\60\100" .. END))
    end, "a.mid': in track 1, an event has no status")
    math.randomseed(2)
    local folder <close> = shell.folder()
    for _ = 1, 400 do
      local at = math.random(#SLOWING)
      local path =
        folder:write("a.mid", SLOWING:sub(1, at - 1) .. string.char(math.random(0, 255)) .. SLOWING:sub(at + 1))
      local passed, problem = pcall(open, path)
      assert(passed or problem:find "MidiFile: cannot read", problem)
    end
  end)

  it("agrees with the counts of the public test files #conformance", function()
    local folder, count = shell.SHARED .. "/data/midi-files/", 0
    for line in io.lines(folder .. "SOURCES.md") do
      local name, format, tracks, division, notes, ticks = line:match("^| `(.-)` |.-|" .. (" (%d+) |"):rep(5))
      if name then
        local file, warnings = open(folder .. name)
        assert.are.same({}, warnings)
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
