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
---@field [integer] fermata.SmfEvent[]

local END_OF_TRACK = 0x2F

--- Data bytes after a status, by its high half; and after those system messages that have any.
local SIZES = { [0x8] = 2, [0x9] = 2, [0xA] = 2, [0xB] = 2, [0xC] = 1, [0xD] = 1, [0xE] = 2 }
local SYSTEM_SIZES = { [0xF1] = 1, [0xF2] = 2, [0xF3] = 1 }

---@param bytes string
---@param at integer
---@param last integer
---@return fermata.SmfEvent[]
local function read_track(bytes, at, last)
  local function take(count)
    if at + count - 1 > last then
      error(("a track ends in the middle of an event, at byte %d"):format(last), 0)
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
  local events, tick, running = {}, 0, nil
  while at <= last do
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
        error(("a data byte is above 127, at byte %d"):format(at - 1), 0)
      end
    end
    events[#events + 1] = event
    if event.meta == END_OF_TRACK then
      break
    end
  end
  return events
end

--- Raises a reason if the bytes are no MIDI file. A RIFF wrapper and unknown chunks are passed over.
---@param bytes string
---@return fermata.Smf
function smf.decode(bytes)
  local at = bytes:find "^MThd" or bytes:find "^RIFF....RMID" and bytes:find("MThd", 1, true)
  if not at or #bytes < at + 13 then
    error("it does not start as a MIDI file does", 0)
  end
  local size, format, count, division = (">I4I2I2i2"):unpack(bytes, at + 4)
  if size < 6 or format > 2 or division == 0 or division < 0 and division & 0xFF == 0 then
    error("its header is damaged", 0)
  end
  local file = { format = format, division = division }
  at = at + 8 + size
  while #file < count do
    local kind, length = (">c4I4"):unpack(bytes:sub(at, at + 7) .. ("\0"):rep(8))
    if at + 7 + length > #bytes then
      error(("it is cut short in track %d of %d"):format(#file + 1, count), 0)
    end
    file[#file + 1] = kind == "MTrk" and read_track(bytes, at + 8, at + 7 + length) or nil
    at = at + 8 + length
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
