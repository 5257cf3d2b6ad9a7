--- `MidiFile`: notes, controllers and a tempo map, read from a Standard MIDI File or to be saved as one.
local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"
local harmony = require "fermata.music.harmony"
local message = require "fermata.midi.message"
local midi_notes = require "fermata.music.midi_notes"
local output = require "fermata.io.output"
local session = require "fermata.session"
local smf = require "fermata.io.smf"
local text = require "fermata.io.text"

local NAME, END_OF_TRACK, TEMPO, METER = 0x03, 0x2F, 0x51, 0x58
local DIVISION, LAST_TICK = 960, (1 << 28) - 1

--- The events that are not notes: their status, and the fields that their data bytes fill.
local KINDS = {
  aftertouch = { 0xA0, "pitch", "value" },
  control = { 0xB0, "number", "value" },
  program = { 0xC0, "number" },
  pressure = { 0xD0, "value" },
  bend = { 0xE0 },
}
local KIND_OF = {}
for name, kind in pairs(KINDS) do
  KIND_OF[kind[1]] = name
end

---@class fermata.MidiNote
---@field pitch integer
---@field velocity number From 0 to 1.
---@field time number In seconds, as is `duration`.
---@field duration number
---@field beat number In beats, as is `beats`.
---@field beats number
---@field channel integer From 1.
---@field track integer From 1.

---@class fermata.MidiFile
---@field notes fermata.MidiNote[] By time.
---@field events table[] By time: `{ kind, time, beat, channel, track, number, value }`.
---@field tempos { beat: number, time: number, tempo: number }[] The first is at beat 0.
---@field meters { beat: number, [1]: integer, [2]: integer }[]
---@field tracks { name: string? }[]
---@field length number In seconds.
---@field beats number
local MidiFile = { __name = "fermata.MidiFile" }
MidiFile.__index = MidiFile

local midi_file = { public = {}, MidiFile = MidiFile }

--- Sorts by a field, and keeps the order of equals.
---@param list table[]
---@param field string
function midi_file.sort(list, field)
  local places = {}
  for index, item in ipairs(list) do
    places[item] = index
  end
  table.sort(list, function(a, b)
    return a[field] < b[field] or a[field] == b[field] and places[a] < places[b]
  end)
end

--- The last change of tempo whose `field` is not above `value`.
---@param tempos table[]
---@param field "beat"|"time"
---@param value number
---@return table
local function tempo_at(tempos, field, value)
  local low, high = 1, #tempos
  while low < high do
    local middle = (low + high + 1) // 2
    low, high = table.unpack(tempos[middle][field] <= value and { middle, high } or { low, middle - 1 })
  end
  return tempos[low]
end

--- The time of a beat, in seconds, through the tempo map.
---@param beat number
---@return number
function MidiFile:seconds(beat)
  check.method(self, MidiFile, "seconds", "file:seconds(4)")
  local change = tempo_at(self.tempos, "beat", check.number("seconds: the beat", beat))
  return change.time + (beat - change.beat) * 60 / change.tempo
end

--- Dates the tempo map, in which the last of several changes on one beat holds.
---@param self fermata.MidiFile
local function settle_tempos(self)
  local changes = self.tempos
  midi_file.sort(changes, "beat")
  self.tempos = { { beat = 0, time = 0, tempo = 120 } }
  for _, change in ipairs(changes) do
    change.time = self:seconds(change.beat)
    self.tempos[#self.tempos + (change.beat > self.tempos[#self.tempos].beat and 1 or 0)] = change
  end
end

--- Puts everything in order, and gives it its seconds.
---@param self fermata.MidiFile
---@return fermata.MidiFile
local function settle(self)
  for _, list in ipairs { self.notes, self.events, self.meters } do
    midi_file.sort(list, "beat")
    for _, item in ipairs(list) do
      item.time = self:seconds(item.beat)
      item.duration = item.beats and self:seconds(item.beat + item.beats) - item.time
      self.beats = math.max(self.beats, item.beat + (item.beats or 0))
    end
  end
  self.length = self:seconds(self.beats)
  return self
end

---@return fermata.MidiFile
local function empty()
  return setmetatable({ notes = {}, events = {}, tempos = {}, meters = {}, tracks = {}, beats = 0 }, MidiFile)
end

---@param self fermata.MidiFile
---@param event fermata.SmfEvent
---@param beat number
---@param file fermata.Smf
local function read_meta(self, event, beat, file)
  local data, track = event.data, self.tracks[#self.tracks]
  -- The format lets a meta event grow; what follows the known part is passed over.
  if event.meta == TEMPO and #data >= 3 and (">I3"):unpack(data) > 0 then
    self.tempos[#self.tempos + 1] = file.division > 0 and { beat = beat, tempo = 6e7 / (">I3"):unpack(data) } or nil
  elseif event.meta == METER and #data >= 2 and data:byte(1) > 0 and data:byte(2) < 8 then
    table.insert(self.meters, { data:byte(1), 1 << data:byte(2), beat = beat })
  elseif event.meta == TEMPO or event.meta == METER then
    local what = event.meta == TEMPO and "tempo" or "meter"
    table.insert(file.flaws, ("an impossible %s at beat %g was passed over"):format(what, beat))
  elseif event.meta == NAME then
    track.name = track.name or text.decode(data)
  end
end

---@param self fermata.MidiFile
---@param events fermata.SmfEvent[]
---@param beat_of fun(tick: integer): number
---@param file fermata.Smf
---@return fermata.KeyTrack
local function read_track(self, events, beat_of, file)
  local track, strokes = #self.tracks + 1, { ending = beat_of(events[1] and events[#events].tick or 0) }
  self.tracks[track], self.beats = {}, math.max(self.beats, strokes.ending)
  for _, event in ipairs(events) do
    local status, first, second = event.status & 0xF0, event.data:byte(1, 2)
    local item = { beat = beat_of(event.tick), channel = event.status % 16 + 1, track = track }
    if status == 0x80 or status == 0x90 then
      item.pitch, item.velocity = first, status == 0x90 and second / 127 or 0
      strokes[#strokes + 1] = item
    elseif KIND_OF[status] then
      item.kind = KIND_OF[status]
      for index = 2, #KINDS[item.kind] do
        local field = KINDS[item.kind][index]
        item[field] = field == "value" and event.data:byte(index - 1) / 127 or event.data:byte(index - 1)
      end
      item.value = item.kind == "bend" and ((second << 7 | first) - 8192) / 8192 or item.value
      self.events[#self.events + 1] = item
    elseif event.meta then
      read_meta(self, event, item.beat, file)
    end
  end
  return strokes
end

---@param path string
---@return fermata.MidiFile
local function read(path)
  local bytes, problem = text.bytes(path)
  local decoded, file = pcall(smf.decode, bytes or "")
  if not decoded then
    check.fail("MidiFile: cannot read '%s': %s", path, problem or file)
  end
  session.reads(path)
  local self, division, tracks = empty(), file.division, {}
  if division < 0 then -- timed in frames of film: its beats are taken as half seconds
    local frames = -(division // 256)
    division = (frames == 29 and 30000 / 1001 or frames) * (division & 0xFF) / 2
  end
  for index, events in ipairs(file) do
    local origin = file.format == 2 and self.beats or 0 -- independent tracks follow one another
    tracks[index] = read_track(self, events, function(tick)
      return origin + tick / division
    end, file)
  end
  self.notes = midi_notes.pair(tracks, self.events)
  if file.flaws[1] then
    local more = #file.flaws > 3 and ("; and %d more"):format(#file.flaws - 3) or ""
    local flaws = table.concat(file.flaws, "; ", 1, math.min(#file.flaws, 3))
    session.warn(("MidiFile: '%s' is irregular: %s%s"):format(path, flaws, more))
  end
  settle_tempos(self)
  return settle(self)
end

--- The beat that lies `time` after another.
---@param self fermata.MidiFile
---@param beat number
---@param time fermata.Duration
---@return number
local function beat_after(self, beat, time)
  local meter = self.meters[1] or { 4, 4 }
  beat = beat + time.beats + time.bars * 4 * meter[1] / meter[2]
  if time.seconds == 0 and time.samples == 0 then
    return beat
  end
  local seconds = self:seconds(beat) + time.seconds + time.samples / 48000
  local change = tempo_at(self.tempos, "time", seconds)
  return change.beat + (seconds - change.time) * change.tempo / 60
end

local NOTE_FIELDS = check.set("pitch", "velocity", "time", "duration", "beat", "beats", "channel", "track")
local EVENT_FIELDS = check.set("kind", "pitch", "number", "value", "time", "beat", "channel", "track")

--- Adds a note or an event. Without a time it follows the one before.
---@param self fermata.MidiFile
---@param what string
---@param given any
---@param beat number Where the one before ends.
---@return number
local function add(self, what, given, beat)
  given = type(given) == "table" and given or { pitch = harmony.check_note(what, given) }
  check.fields(what, given, given.kind and EVENT_FIELDS or NOTE_FIELDS)
  local item = {
    beat = given.beat and check.number(what .. ": beat", given.beat, 0)
      or given.time and beat_after(self, 0, duration.check(what .. ": time", given.time))
      or beat,
    channel = check.integer(what .. ": channel", given.channel or 1, 1, 16),
    track = check.integer(what .. ": track", given.track or 1, 1, 1000),
    kind = given.kind,
  }
  for track = #self.tracks + 1, item.track do
    self.tracks[track] = {}
  end
  if given.kind then
    local kind = KINDS[given.kind]
      or check.fail("%s: unknown kind '%s'%s", what, given.kind, check.hint(given.kind, check.keys(KINDS)))
    if given.kind ~= "program" then
      item.value = check.number(what .. ": value", given.value, given.kind == "bend" and -1 or 0, 1)
    end
    if kind[2] and kind[2] ~= "value" then
      item[kind[2]] = check.integer(what .. ": " .. kind[2], given[kind[2]], 0, 127)
    end
    table.insert(self.events, item)
    return item.beat
  end
  item.pitch = check.integer(what .. ": pitch", harmony.check_note(what .. ": pitch", given.pitch or given[1]), 0, 127)
  item.velocity = check.number(what .. ": velocity", given.velocity or given[2] or 0.8, 0, 1)
  local length = given.duration or given[3]
  item.beats = given.beats and check.number(what .. ": beats", given.beats, 0)
    or length and beat_after(self, item.beat, duration.check(what .. ": duration", length)) - item.beat
    or 1
  table.insert(self.notes, item)
  return item.beat + item.beats
end

---@param fields table
---@return fermata.MidiFile
local function compose(fields)
  local self, count, beat = empty(), check.fields("MidiFile", fields, check.set("tempo", "meter")), 0
  local tempos = type(fields.tempo) == "table" and fields.tempo or { { 0, fields.tempo or 120 } }
  for index, change in ipairs(tempos) do
    if type(change) ~= "table" then
      check.fail("MidiFile: tempo must be a number, or a list of { beat, tempo }, got %s in it", check.show(change))
    end
    self.tempos[index] = {
      beat = check.number("MidiFile: the beat of a tempo", change.beat or change[1], 0),
      tempo = check.number("MidiFile: tempo", change.tempo or change[2], 4, 100000),
    }
  end
  settle_tempos(self)
  local meter = fields.meter
  if meter ~= nil then
    if type(meter) ~= "table" or not check.set("1", "2", "4", "8", "16", "32", "64")[tostring(meter[2])] then
      check.fail("MidiFile: meter must be two numbers, the second a power of 2, as in { 3, 4 }")
    end
    self.meters[1] = { check.integer("MidiFile: the meter's upper number", meter[1], 1, 255), meter[2], beat = 0 }
  end
  for index = 1, count do
    beat = add(self, "MidiFile: item " .. index, fields[index], beat)
  end
  return settle(self)
end

--- Writes format 1, or 0 if there is one track, at 960 ticks a beat. On one tick, note-offs come first.
---@param path string
---@return fermata.MidiFile
function MidiFile:save(path)
  check.method(self, MidiFile, "save", 'file:save "tune.mid"')
  path = session.resolve(check.text("save: the path", path))
  session.guard(path)
  local file, ending = { division = DIVISION }, 0
  local function put(track, beat, rank, status, data, meta)
    local tick = math.floor(beat * DIVISION + 0.5)
    if tick > LAST_TICK then
      check.fail("save: beat %s is later than a MIDI file can hold", beat)
    end
    for missing = #file + 1, track do
      file[missing] = {}
    end
    ending = math.max(ending, tick)
    table.insert(file[track], { tick = tick, order = 4 * tick + rank, status = status, data = data, meta = meta })
    return tick
  end
  for track, about in ipairs(self.tracks) do
    local _ = about.name and put(track, 0, 0, 0xFF, about.name, NAME)
  end
  for _, change in ipairs(self.tempos) do
    put(1, change.beat, 0, 0xFF, (">I3"):pack(math.floor(6e7 / change.tempo + 0.5)), TEMPO)
  end
  for _, meter in ipairs(self.meters) do
    put(1, meter.beat, 0, 0xFF, string.char(meter[1], math.floor(math.log(meter[2], 2) + 0.5), 24, 8), METER)
  end
  for _, event in ipairs(self.events) do
    local kind, data = KINDS[event.kind], ""
    for index = 2, #kind do
      data = data .. string.char(kind[index] == "value" and message.seven_bits(event.value) or event[kind[index]])
    end
    if event.kind == "bend" then
      local bend = math.min(math.floor(event.value * 8192 + 8192.5), 16383)
      data = string.char(bend & 0x7F, bend >> 7)
    end
    put(event.track, event.beat, 2, kind[1] + event.channel - 1, data)
  end
  for index, note in ipairs(self.notes) do
    local key = check.integer(("save: the pitch of note %d"):format(index), note.pitch, 0, 127)
    local velocity =
      message.seven_bits(check.number(("save: the velocity of note %d"):format(index), note.velocity, 0, 1))
    local on = put(note.track, note.beat, 3, 0x8F + note.channel, string.char(key, math.max(velocity, 1)))
    local is_instant = math.floor((note.beat + note.beats) * DIVISION + 0.5) == on
    put(note.track, note.beat + note.beats, is_instant and 3 or 1, 0x7F + note.channel, string.char(key, 64))
  end
  for track, events in ipairs(file) do
    put(track, math.max(self.beats, ending / DIVISION), 3, 0xFF, "", END_OF_TRACK)
    midi_file.sort(events, "order")
  end
  file.format = #file > 1 and 1 or 0
  local saved <close> = output.open(path)
  saved:write(smf.encode(file))
  saved:commit()
  return self
end
MidiFile.save, MidiFile.seconds = core.public(MidiFile.save), core.public(MidiFile.seconds)

function MidiFile:__tostring()
  return ("MidiFile of %d notes, %.3f s"):format(#self.notes, self.length)
end

--- Reads a file, or makes one of a list of notes.
---@param source string|table
---@return fermata.MidiFile
function midi_file.public.MidiFile(source)
  return type(source) == "table" and compose(source) or read(session.resolve(check.text("MidiFile: the path", source)))
end

return midi_file
