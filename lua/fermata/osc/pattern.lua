--- OSC address patterns. No wildcard but `//` crosses a slash. Every way of matching is followed
--- at once, so that no pattern takes longer than its length times the address's.
local pattern = {}

local LONGEST = 512

--- Marks where in `address` a match may be after this piece, if it was at `at` before.
---@alias fermata.OscPiece fun(address: string, at: integer, reached: table<integer, boolean>)

---@param words string[]
---@return fermata.OscPiece
local function one_of(words)
  return function(address, at, reached)
    for _, word in ipairs(words) do
      reached[at + #word] = reached[at + #word] or address:sub(at, at + #word - 1) == word or nil
    end
  end
end

---@param class string What stands between [ and ].
---@return fermata.OscPiece
local function character_in(class)
  local listed, is_negated = {}, class:sub(1, 1) == "!"
  local singles = class:sub(is_negated and 2 or 1):gsub("(.)%-(.)", function(low, high)
    for byte = low:byte(), high:byte() do
      listed[string.char(byte)] = true
    end
    return ""
  end)
  for single in singles:gmatch "." do
    listed[single] = true
  end
  return function(address, at, reached)
    local character = address:match("^[^/][\x80-\xBF]*", at)
    if character and (listed[character] or false) ~= is_negated then
      reached[at + #character] = true
    end
  end
end

---@type fermata.OscPiece
local function rest_of_segment(address, at, reached)
  while not reached[at] and at <= #address + 1 do
    reached[at] = true
    at = address:sub(at, at) == "/" and at or at + 1
  end
end

---@type fermata.OscPiece
local function any_depth(address, at, reached)
  for after in address:gmatch("/()", address:sub(at, at) == "/" and at or #address + 1) do
    reached[after] = true
  end
end

--- The piece at a position, and the position after it; nothing if a bracket is not closed.
---@param text string
---@param at integer
---@return fermata.OscPiece?, integer?
local function piece_at(text, at)
  local written = text:match("^//+", at)
    or text:match("^%*+", at)
    or text:match("^%?", at)
    or text:match("^%[[^]/]*%]", at)
    or text:match("^{[^}/]*}", at)
    or text:match("^/?[^*?[{/]*", at)
  local first, words = written:sub(1, 1), { written }
  if first == "{" then
    words = {}
    for word in written:gmatch("([^,}]*)[,}]", 2) do
      words[#words + 1] = word
    end
  end
  local piece = written:find "^//" and any_depth
    or first == "*" and rest_of_segment
    or first == "?" and character_in "!"
    or first == "[" and character_in(written:sub(2, -2))
    or one_of(words)
  return written ~= "" and piece or nil, at + #written
end

--- Whether an address has a wildcard.
---@param text string
---@return boolean
function pattern.is(text)
  return (text:find "[*?[{]" or text:find("//", 1, true)) ~= nil
end

--- A test of addresses. A malformed pattern matches none.
---@param text string
---@return fun(address: string): boolean
function pattern.compile(text)
  local pieces, next_at = {}, 1
  while next_at <= #text do
    local piece, after = piece_at(text, next_at)
    if not piece or #text > LONGEST then
      return function()
        return false
      end
    end
    pieces[#pieces + 1], next_at = piece, after
  end
  return function(address)
    local places = { true }
    for _, piece in ipairs(pieces) do
      local reached = {}
      for at in pairs(places) do
        piece(address, at, reached)
      end
      if not next(reached) then
        return false
      end
      places = reached
    end
    return places[#address + 1] == true
  end
end

return pattern
