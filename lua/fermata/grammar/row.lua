--- One line of a table of numbers, as spreadsheets and loggers save them.
local lpeg = require "lpeg"

local P, S, C, Cs, Ct = lpeg.P, lpeg.S, lpeg.C, lpeg.Cs, lpeg.Ct

local blank = S " \t" + "\u{A0}" + "\u{202F}"

---@param separator any
---@param padding any
---@return any
local function fields_by(separator, padding)
  local ending = padding * (separator + -P(1))
  local field = padding * ('"' * Cs((P '""' / '"' + (1 - P '"')) ^ 0) * '"' * #ending + C((1 - ending) ^ 0)) * padding
  return Ct(field * (separator * field) ^ 0)
end

local PATTERNS = { [" "] = blank ^ 0 * fields_by(blank ^ 1, P(true)) }
for separator in (",;|\t"):gmatch "." do
  PATTERNS[separator] = fields_by(P(separator), (blank - separator) ^ 0)
end

local row = {}

--- What parts the fields of this line. A comma comes last, as it may be a decimal one.
---@param line string
---@return string
function row.separator(line)
  line = line:gsub('"[^"]*"', ""):match "^%s*(.*%S)" or ""
  return line:match ";" or line:match "|" or line:match "[^,]\t" and "\t" or line:match "," or " "
end

--- The fields, without empty ones at the end.
---@param line string
---@param separator string
---@return string[]
function row.fields(line, separator)
  local fields = PATTERNS[separator]:match(line)
  while fields[#fields] == "" do
    fields[#fields] = nil
  end
  return fields
end

--- A field's finite number, with a decimal point or comma.
---@param field string?
---@return number?
function row.number(field)
  local number = field and (tonumber(field) or tonumber((field:gsub(",", ".", 1):gsub("^\u{2212}", "-"))))
  return number and number - number == 0 and number or nil
end

return row
