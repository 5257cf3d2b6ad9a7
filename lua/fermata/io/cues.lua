--- Cue files: a performance as text.
local check = require "fermata.check"
local duration = require "fermata.duration"
local grammar = require "fermata.grammar.cue"
local text = require "fermata.io.text"

---@class fermata.Cue
---@field time fermata.Duration
---@field address string
---@field values (number|string)[]
---@field place string "file:line: "

local TRUTHS = { ["true"] = 1, ["false"] = 0 }

--- Turns a decimal comma into a point, unless it might as well part thousands.
---@param word string
---@param place string
---@return string
local function with_point(word, place)
  if word:find "^[+-]?[1-9]%d?%d?,%d%d%d%f[%D]" then
    local advice = "%sin '%s' the comma could part decimals or thousands; write %s or %s"
    error(advice:format(place, word, word:gsub(",", ".", 1), (word:gsub(",", ""))), 0)
  end
  return (word:gsub("^([+-]?[%d:]*),(%d)", "%1.%2"))
end

---@param field fermata.CueField
---@param place string
---@param in_columns boolean Whether quotes may only protect the cell.
---@return number|string
local function value_of(field, place, in_columns)
  local word = field[1]:gsub("^\u{2212}", "-")
  if field.quoted and not in_columns then
    return field[1]
  end
  local number = TRUTHS[word:lower()] or not word:find "^[+-]?0[xX]" and tonumber(with_point(word, place))
  if number and not check.is_finite(number) or word:lower():find "^[+-]?nan$" or word:lower():find "^[+-]?inf$" then
    error(("%sa value must be finite, got %s"):format(place, word), 0)
  elseif not number and not field.quoted and word:find "^[+-]?%.?%d[%d.,' ]*%%?$" then
    error(("%s'%s' is not a number; write it as in 1234.5, or put a word in quotes"):format(place, word), 0)
  end
  return number or field[1]
end

---@param line string
---@param place string
---@param begun boolean Whether a cue came before.
---@return fermata.Cue?
local function cue_of(line, place, begun)
  local fields, words = grammar.fields(line), {}
  while fields[1] and fields[1][1]:sub(1, 1) ~= "/" do
    words[#words + 1] = table.remove(fields, 1)[1]
  end
  local written = table.concat(words, " ")
  if
    not fields[1] and not written:find "[^%s,;|]"
    or not begun and not written:find "^[%s+.-]*%d" and (words[1] or not fields[1])
  then
    return nil -- an empty row, a title or a header
  elseif not fields[1] or not words[1] then
    error(("%sa cue is TIME ADDRESS [VALUE...], as in 2.5 /pedal 1, got %s"):format(place, check.show(line)), 0)
  end
  local time = duration.of((with_point(written, place):gsub("^%+", "")))
  if not time or not (duration.seconds(time) <= 1e9) then
    error(("%s'%s' is not a time; write seconds from 0, or such as 250ms, 1:30 or 480smp"):format(place, written), 0)
  end
  local cue, in_columns =
    { time = time, address = fields[1][1], values = {}, place = place }, line:find "^[^#]-[,;|\t] *[\"']?/"
  for index = 2, #fields do
    cue.values[#cue.values + 1] = fields[index][1] ~= ""
        and value_of(fields[index], place, in_columns or fields[1].quoted)
      or nil
  end
  return cue
end

local cues = {}

---@param content string
---@param name string The file's, for messages.
---@return fermata.Cue[]
function cues.parse(content, name)
  local list, number, passed = {}, 0, nil
  for line in content:gmatch "([^\n]*)\n?" do
    number = number + 1
    local cue = cue_of(line, check.place(name, number), #list > 0)
    list[#list + 1] = cue
    passed = passed or not cue and line:find "^%s*[^%s#]" and { line = line, number = number }
  end
  if passed and #list == 0 and not passed.line:lower():find "time.*address" then
    cue_of(passed.line, check.place(name, passed.number), true)
  end
  return list
end

---@param path string
---@return fermata.Cue[]
function cues.read(path)
  local content, problem = text.read(path)
  return cues.parse(content or error(problem, 0), path)
end

--- Cues from a list of `{ time, address, value... }`.
---@param rows table[]
---@return fermata.Cue[]
function cues.from_rows(rows)
  local list = {}
  for index = 1, check.fields("cues", rows, {}) do
    local row, what = rows[index], "cue " .. index
    if type(row) ~= "table" then
      check.fail('%s must be { time, address, value }, as in { 2.5, "/pedal", 1 }, got %s', what, check.show(row))
    end
    list[index] = {
      time = duration.check(what .. ": its time", row[1]),
      address = check.text(what .. ": its address", row[2]),
      values = { table.unpack(row, 3) },
      place = what .. ": ",
    }
  end
  return list
end

return cues
