--- OSC packets. liblo codes each message; bundles are walked here, as liblo would open a socket to do it.
local check = require "fermata.check"
local core = require "fermata.native"

local BUNDLE, AT_ONCE, DEEPEST = "#bundle\0", 1, 8
local FROM_1900 = 2208988800 -- seconds to 1970

---@class fermata.OscMessage
---@field address string
---@field values (number|string|boolean)[]
---@field types? string A letter for each value: i, h, f, d, s, b, T or F.
---@field time? number Seconds since 1970, from the bundle around it; none for "at once".

local codec = {}

--- For each type, whether it can hold a value.
---@type table<string, fun(value: any): any>
local HOLDS = {
  i = function(value)
    return type(value) == "number" and value % 1 == 0 and value >= -(1 << 31) and value < 1 << 31
  end,
  h = function(value)
    return type(value) == "number" and math.tointeger(value)
  end,
  f = function(value)
    return type(value) == "number" and not (check.is_finite(value) and math.abs(value) > 3.4e38)
  end,
  d = function(value)
    return type(value) == "number"
  end,
  s = function(value)
    return type(value) == "string" and not value:find("\0", 1, true)
  end,
  b = function(value)
    return type(value) == "string"
  end,
  T = function(value)
    return value == true
  end,
  F = function(value)
    return value == false
  end,
}

---@param value any
---@return string?
local function usual_type(value)
  for letter in (type(value) == "number" and math.type(value) == "integer" and "ih" or "fdsbTF"):gmatch "." do
    if HOLDS[letter](value) then
      return letter
    end
  end
end

---@param address string
---@param values? any[]
---@param types? string By default, whole numbers go as i and others as f, unless they are too large for it.
---@return string
function codec.message(address, values, types)
  check.address("OSC: the address", address)
  local letters = {}
  values = values or {}
  for index = 1, math.max(values.n or #values, #(types or "")) do
    local value, letter = values[index], types and types:sub(index, index)
    letters[index] = letter or usual_type(value)
    if not HOLDS[letters[index]] or value == nil or not HOLDS[letters[index]](value) then
      local wanted = letter and ("of type '%s'"):format(letter) or "a number, a string or a boolean"
      check.fail("OSC: value %d for %s must be %s, got %s", index, address, wanted, check.show(value))
    end
  end
  return core.osc_encode(address, table.concat(letters), values)
end

---@param time number? Seconds since 1970; nil for "at once".
---@param packets string[] Messages and bundles.
---@return string
function codec.bundle(time, packets)
  local tag, parts = AT_ONCE, {}
  if time then
    check.number("OSC: the time of a bundle", time, 0, 1 << 32)
    tag = (math.floor(time) + FROM_1900) << 32 | math.floor(time % 1 * 2 ^ 32)
  end
  for index, packet in ipairs(packets) do
    parts[index] = (">s4"):pack(packet)
  end
  return BUNDLE .. (">i8"):pack(tag) .. table.concat(parts)
end

--- The shortest decimal that is the same 32-bit float, so that 0.8 arrives as 0.8.
---@param value number
---@return number
local function as_written(value)
  for digits = 6, check.is_finite(value) and math.abs(value) < 1e38 and 8 or 0 do
    local short = tonumber(("%." .. digits .. "g"):format(value)) + 0.0
    if ("f"):unpack(("f"):pack(short)) == value then
      return short
    end
  end
  return value
end

--- Rewrites what OSC 1.0 allows and liblo does not know: a colour becomes its 32 bits, and an array its items.
---@param packet string
---@return string
local function in_known_types(packet)
  local from, tags, to = packet:match "^[^\0]*\0+(),([^\0]*)()"
  if not tags or not tags:find "[r[%]]" then
    return packet
  end
  local known = "," .. tags:gsub("[[%]]", ""):gsub("r", "i")
  return packet:sub(1, from - 1) .. known .. ("\0"):rep(4 - #known % 4) .. packet:sub(to + 4 - (#tags + 1) % 4)
end

---@param packet string
---@param time number?
---@param depth integer
---@param messages fermata.OscMessage[]
---@return boolean
local function gather(packet, time, depth, messages)
  if packet:sub(1, 8) ~= BUNDLE then
    local is_bare = packet:find "^/[^\0]*\0+$" -- the oldest senders write no type tags
    local address, values, types = core.osc_decode(is_bare and packet .. ",\0\0\0" or in_known_types(packet))
    for index in (types or ""):gmatch "()f" do
      values[index] = as_written(values[index])
    end
    messages[#messages + 1] = { address = address, values = values, types = types, time = time }
    return address ~= nil and address:sub(1, 1) == "/"
  elseif #packet < 16 or depth == DEEPEST then
    return false
  end
  local seconds, fraction, at = (">I4I4"):unpack(packet, 9)
  if seconds > 0 or fraction > AT_ONCE then -- the count of seconds goes round in 2036
    time = math.max(time or 0, (seconds - FROM_1900) % (1 << 32) + fraction / 2 ^ 32)
  end
  while at + 3 <= #packet do
    local size = (">I4"):unpack(packet, at)
    if at + 3 + size > #packet or not gather(packet:sub(at + 4, at + 3 + size), time, depth + 1, messages) then
      return false
    end
    at = at + 4 + size
  end
  return at == #packet + 1
end

--- A packet's messages, in order; nil if any part of it is malformed.
---@param packet string
---@return fermata.OscMessage[]?
function codec.decode(packet)
  local messages = {}
  return gather(packet, nil, 0, messages) and messages or nil
end

return codec
