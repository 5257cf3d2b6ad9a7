--- One line of a table of numbers, as spreadsheets and loggers save them.
local lpeg = require "lpeg"

local P, S, C, Cs, Ct = lpeg.P, lpeg.S, lpeg.C, lpeg.Cs, lpeg.Ct

local blank = S " \t" + "\u{A0}" + "\u{202F}"

---@param separator any
---@param padding any
---@return any
local function fields_by(separator, padding)
  local ending = padding * (separator + -P(1))
  local bare = (-ending * ((blank - separator) ^ 1 + 1)) ^ 0
  local field = padding * ('"' * Cs((P '""' / '"' + (1 - P '"')) ^ 0) * '"' * #ending + C(bare)) * padding
  return Ct(field * (separator * field) ^ 0)
end

local PATTERNS = { [" "] = blank ^ 0 * fields_by(blank ^ 1, P(true)) }
for separator in (",;|\t"):gmatch "." do
  PATTERNS[separator] = fields_by(P(separator), (blank - separator) ^ 0)
end

local parting, inside = S ",;\t", (P '""' + (1 - P '"')) ^ 0
local closed = inside * '"' * #(P " " ^ 0 * (parting + -1))
local cell = P " " ^ 0 * ('"' * closed * P " " ^ 0 + -S '"#' * (1 - parting - " #") ^ 0)
local LEFT_OPEN = (cell * parting) ^ 0 * P " " ^ 0 * '"' * inside * -1
local MOST_JOINED = 100 -- lines

local row = {}

--- Makes one line of a row in which a quoted cell holds line breaks; they become spaces.
---@param next_line fun(): string?, integer?
---@param name string The file's, for messages.
---@return fun(): string?, integer?
function row.joined(next_line, name)
  return function()
    local line, number = next_line()
    for joined = 0, line and line:find('"', 1, true) and MOST_JOINED or -1 do
      if not LEFT_OPEN:match(line) then
        break
      end
      local more = joined < MOST_JOINED and next_line()
      if not more or not (closed + inside * -1):match(more) then
        error(("%s:%d: a quote is left open"):format(name, number), 0)
      end
      line = line .. " " .. more
    end
    return line, number
  end
end

--- The spreadsheet's error, such as #DIV/0!, with which a line or a cell starts.
---@param line string
---@return string?
function row.failure(line)
  return (line .. ","):match "^(#[%u/0]+[!?])[,;|\t]" or (line .. ","):match "^(#N/A)[,;|\t]"
end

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

local digit = lpeg.R "09"

--- A number with `mark` before its decimals, whose thousands may be parted; it captures the form that Lua reads.
---@param mark string
---@param other string The mark of thousands, besides spaces and apostrophes.
local function number_with(mark, other)
  local group = (P(other) + blank + "'" + "’") / "" * digit * digit * digit
  local whole = lpeg.R "19" * digit ^ -2 * group ^ 1 + digit ^ 0
  local sign = S "+-" + P "\u{2212}" / "-"
  return Cs(sign ^ -1 * whole * (P(mark) / "." * digit ^ 0) ^ -1 * (S "eE" * S "+-" ^ -1 * digit ^ 1) ^ -1) * -1
end

local WITH_POINT, WITH_COMMA = number_with(".", ","), number_with(",", ".")

--- A field's finite number; its decimal mark, if it shows one; and whether that might as well part thousands.
---@param field string?
---@return number?
---@return string?
---@return boolean?
function row.number(field)
  local number, mark = field and not field:find "[xX]" and tonumber(field), "."
  if field and not number then
    number, mark = tonumber(WITH_COMMA:match(field) or ""), ","
    if not number then
      number, mark = tonumber(WITH_POINT:match(field) or ""), "."
    end
  end
  if number and number - number == 0 then
    ---@cast field string
    return number, field:find(mark, 1, true) and mark or nil, field:find "^[^%d.,]*[1-9]%d?%d?[.,]%d%d%d$" ~= nil
  end
end

return row
