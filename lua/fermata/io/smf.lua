--- Standard MIDI Files, to and from tracks of events. It knows bytes and ticks, and nothing of notes.
local smf = {}

---@class fermata.SmfEvent
---@field tick integer
---@field status integer 0xFF for a meta event.
---@field meta? integer Its type.
---@field data string

---@class fermata.Smf
---@field format integer
---@field division integer Ticks a beat; negative for a frame rate in its high byte, and ticks a frame in its low.
---@field is_cut? boolean The file ends inside a track.
---@field flaws? string[] What is irregular in a file that was read.
---@field [integer] fermata.SmfEvent[]

local END_OF_TRACK = 0x2F
local MOST_BEFORE = 4096 -- bytes of a wrapper, before the header

--- Data bytes after a status, by its high half; and after those system messages that have any.
local SIZES = { [0x8] = 2, [0x9] = 2, [0xA] = 2, [0xB] = 2, [0xC] = 1, [0xD] = 1, [0xE] = 2 }
local SYSTEM_SIZES = { [0xF1] = 1, [0xF2] = 2, [0xF3] = 1 }

local CUT = {} -- raised where the bytes end inside an event

---@class fermata.SmfReading
---@field events fermata.SmfEvent[]
---@field after integer The first byte that it did not read.
---@field has_end? boolean
---@field high_byte? integer Where a data byte was first above 127.
---@field problem? string Why it could not go on.

--- Reads events up to an end of track, or else up to byte `last`.
---@param bytes string
---@param at integer
---@param last integer
---@return fermata.SmfReading
local function read_events(bytes, at, last)
  local reading, tick, running = { events = {} }, 0, nil
  local function take(count)
    if at + count - 1 > last then
      error(CUT)
    end
    at = at + count
    return bytes:sub(at - count, at - 1)
  end
  local function quantity()
    local value = 0
    for _ = 1, 4 do
      local byte = take(1):byte()
      value = value << 7 | byte & 0x7F
      if byte < 0x80 then
        return value
      end
    end
    error(("a number is longer than 4 bytes, at byte %d"):format(at - 1), 0)
  end
  local function read_event()
    tick = tick + quantity()
    local event = { tick = tick, status = take(1):byte() }
    if event.status < 0x80 then
      event.status, at = running or error(("an event has no status, at byte %d"):format(at - 1), 0), at - 1
    end
    if event.status == 0xFF or event.status == 0xF0 or event.status == 0xF7 then
      event.meta = event.status == 0xFF and take(1):byte() or nil
      event.data = take(quantity())
    else
      event.data = take(SIZES[event.status >> 4] or SYSTEM_SIZES[event.status] or 0)
      running = event.status < 0xF0 and event.status or running
      if event.data:find "[\x80-\xFF]" then
        event.data, reading.high_byte = event.data:gsub("[\x80-\xFF]", "\x7F"), reading.high_byte or at - 1
      end
    end
    return event
  end
  local passed, problem = pcall(function()
    while at <= last and not reading.has_end do
      local event = read_event()
      reading.events[#reading.events + 1], reading.has_end = event, event.meta == END_OF_TRACK
    end
  end)
  reading.after, reading.problem = at, not passed and problem ~= CUT and problem or nil
  return reading
end

--- Where a chunk that is no track ends, if one starts at `at`.
---@param bytes string
---@param at integer
---@return integer? after
local function skip_chunk(bytes, at)
  local after = bytes:find("^%w[ -~][ -~][ -~]....", at) and at + 8 + (">I4"):unpack(bytes, at + 4)
  return after and after <= #bytes + 1 and after or nil
end

--- Adds the track whose chunk starts at `at`. Its end-of-track event counts for more than its stated length.
---@param file fermata.Smf
---@param bytes string
---@param at integer
---@param flaw fun(format: string, ...: any)
---@return integer after
local function read_track(file, bytes, at, flaw)
  local number, first = #file + 1, at + 8
  local stated = first + (">I4"):unpack(bytes:sub(at + 4, at + 7) .. "\0\0\0\0")
  local fits = stated == #bytes + 1 or bytes:find("^MTrk", stated) or skip_chunk(bytes, stated)
  local limit = fits and stated or bytes:find("MTrk", first, true) or #bytes + 1
  local reading = read_events(bytes, first, limit - 1)
  if not reading.has_end and stated < limit then
    limit, reading = stated, read_events(bytes, first, stated - 1)
  end
  if reading.problem then
    error(("in track %d, %s"):format(number, reading.problem), 0)
  elseif not reading.has_end and stated > #bytes + 1 and limit > #bytes then
    flaw("it is cut short in track %d, of which %d bytes are missing", number, stated - limit)
    file.is_cut = true
  elseif not reading.has_end then
    flaw("track %d stops without an end-of-track event, at byte %d", number, limit - 1)
  elseif reading.after ~= stated then
    flaw("track %d states %d bytes, but ends after %d", number, stated - first, reading.after - first)
  end
  if reading.high_byte then
    flaw("a data byte above 127, near byte %d, was taken as 127", reading.high_byte)
  end
  file[number] = reading.events
  return reading.has_end and reading.after or limit
end

---@param file fermata.Smf
---@return boolean
local function has_notes(file)
  for _, events in ipairs(file) do
    for _, event in ipairs(events) do
      if event.status & 0xF0 == 0x90 then
        return true
      end
    end
  end
  return false
end

--- Raises a reason if the bytes cannot be read. A RIFF wrapper and unknown chunks are passed over.
--- No count or length in a header is trusted.
---@param bytes string
---@return fermata.Smf
function smf.decode(bytes)
  local is_riff, at = bytes:find "^RIFF....RMID", bytes:find("MThd", 1, true)
  if not at or not is_riff and at > 1 and (at > MOST_BEFORE or not bytes:find("^MThd\0\0\0\6", at)) then
    error("it does not start as a MIDI file does", 0)
  elseif #bytes < at + 13 then
    error("it is cut short in its header", 0)
  end
  local size, format, count, division = (">I4I2I2i2"):unpack(bytes, at + 4)
  if division == 0 or division < 0 and division & 0xFF == 0 then
    error("its header gives 0 ticks to a beat or a frame", 0)
  end
  local file = { format = format > 2 and 1 or format, division = division, flaws = {} }
  local function flaw(text, ...)
    table.insert(file.flaws, text:format(...))
  end
  if at > 1 and not is_riff then
    flaw("%d bytes before its header were passed over", at - 1)
  end
  if format > 2 then
    flaw("its format, %d, was taken as 1", format)
  end
  if size ~= 6 and (size < 6 or at + 7 + size > #bytes or bytes:find("^MTrk", at + 14)) then
    flaw("its header states %d bytes, and has 6", size)
    size = 6
  end
  at = at + 8 + size
  while at <= #bytes do
    local after = bytes:find("^MTrk", at) and read_track(file, bytes, at, flaw) or skip_chunk(bytes, at)
    if not after then
      after = bytes:find("MTrk", at, true) or #bytes + 1
      if not is_riff or after <= #bytes then
        flaw("%d bytes that are in no track were passed over, from byte %d", after - at, at)
      end
    end
    at = after
  end
  if (file.is_cut or #file < count) and not has_notes(file) then
    error(("it is cut short after %d bytes, before its first note"):format(#bytes), 0)
  elseif #file ~= count then
    flaw("its header states %d tracks, and it has %d", count, #file)
  end
  return file
end

---@param value integer Below 2^28.
---@return string
local function quantity(value)
  local bytes = string.char(value & 0x7F)
  while value > 0x7F do
    value = value >> 7
    bytes = string.char(value & 0x7F | 0x80) .. bytes
  end
  return bytes
end

--- Each track must be in order, and close with its end.
---@param file fermata.Smf
---@return string
function smf.encode(file)
  local chunks = { (">c4I4I2I2i2"):pack("MThd", 6, file.format, #file, file.division) }
  for _, track in ipairs(file) do
    local parts, tick = {}, 0
    for index, event in ipairs(track) do
      local head = string.char(event.status) .. (event.meta and string.char(event.meta) or "")
      local length = (event.meta or event.status == 0xF0 or event.status == 0xF7) and quantity(#event.data) or ""
      parts[index], tick = quantity(event.tick - tick) .. head .. length .. event.data, event.tick
    end
    chunks[#chunks + 1] = (">c4s4"):pack("MTrk", table.concat(parts))
  end
  return table.concat(chunks)
end

return smf
