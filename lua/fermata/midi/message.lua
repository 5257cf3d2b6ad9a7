--- MIDI messages as addresses and values. Channels count from 1, and amounts run from 0 to 1.
local message = {}

local TRANSPORT = { [0xF8] = "clock", [0xFA] = "start", [0xFB] = "continue", [0xFC] = "stop" }

--- A message's name and values; nothing for a kind that has none.
---@param status integer
---@param first? integer
---@param second? integer
---@return string?
---@return number[]?
function message.read(status, first, second)
  local kind, channel = status & 0xF0, status % 16 + 1
  if TRANSPORT[status] then
    return TRANSPORT[status], {}
  elseif first and (kind == 0xC0 or kind == 0xD0) then
    return kind == 0xC0 and "program" or "pressure", { kind == 0xC0 and first or first / 127, channel }
  elseif not first or not second then
    return
  elseif kind == 0x80 or kind == 0x90 then
    return "note", { first, kind == 0x90 and second > 0 and second / 127 or 0, channel }
  elseif kind == 0xA0 or kind == 0xB0 then
    return kind == 0xA0 and "aftertouch" or "cc", { first, second / 127, channel }
  elseif kind == 0xE0 then
    return "bend", { ((second << 7 | first) - 8192) / 8192, channel }
  elseif status == 0xF2 then
    return "position", { (second << 7 | first) / 4 }
  end
end

---@param amount number From 0 to 1.
---@return integer
function message.seven_bits(amount)
  return math.floor(127 * math.min(math.max(amount, 0), 1) + 0.5)
end

return message
