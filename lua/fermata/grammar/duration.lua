--- Durations as text: "250ms", "1.5s", "1:30", "3 beats", "1/8 beat", "2 bars", "480smp", "1 bar + 2 beats".
local lpeg = require "lpeg"

local P, R, S, C = lpeg.P, lpeg.R, lpeg.S, lpeg.C

--- For each unit, the part of a duration that it counts, and how many of it make one of that part.
---@type table<string, { part: string, per: number }>
local UNITS = {}
for words, unit in pairs {
  ["s sec secs second seconds"] = { part = "seconds", per = 1 },
  ["ms"] = { part = "seconds", per = 1000 },
  ["min mins minute minutes"] = { part = "seconds", per = 1 / 60 },
  ["h hour hours"] = { part = "seconds", per = 1 / 3600 },
  ["smp sample samples frame frames"] = { part = "samples", per = 1 },
  ["beat beats"] = { part = "beats", per = 1 },
  ["bar bars"] = { part = "bars", per = 1 },
} do
  for word in words:gmatch "%a+" do
    UNITS[word] = unit
  end
end

local space = S " \t" ^ 0
local digits = R "09" ^ 1
local decimal = digits * (P "." * R "09" ^ 0) ^ -1 + P "." * digits
local number = C(decimal * (P "e" * S "+-" ^ -1 * digits) ^ -1) / tonumber

local amount = (number * (space * "/" * space * number) ^ -1) / function(top, bottom)
  return top / (bottom or 1)
end

local counted = lpeg.Cmt(amount * space * C(R "az" ^ 0), function(_, _, count, word)
  local unit = UNITS[word == "" and "s" or word]
  return unit ~= nil, unit and { unit.part, unit.per < 1 and count * (1 / unit.per) or count / unit.per }
end)

local clock = ((digits / tonumber * ":") ^ 1 * (C(decimal) / tonumber))
  / function(...)
    local seconds = 0
    for _, field in ipairs { ... } do
      seconds = seconds * 60.0 + field
    end
    return { "seconds", seconds }
  end

local term = clock + counted
local grammar = space * lpeg.Ct(term * (space * "+" * space * term) ^ 0) * space * -1

local parser = {}

--- The amounts of seconds, samples, beats and bars; nil if the text is no duration.
---@param text string
---@return table<string, number>?
function parser.parse(text)
  local terms = grammar:match(text:lower())
  if not terms then
    return nil
  end
  local parts = {}
  for _, found in ipairs(terms) do
    parts[found[1]] = (parts[found[1]] or 0) + found[2]
  end
  return parts
end

return parser
