--- Cue files: a performance as text.
local check = require "fermata.check"
local duration = require "fermata.duration"
local grammar = require "fermata.grammar.cue"
local row = require "fermata.grammar.row"
local text = require "fermata.io.text"

---@class fermata.Cue
---@field time fermata.Duration
---@field address string
---@field values (number|string)[]
---@field place string "file:line: "

local MOST_VALUES = 8192
local TRUTHS = { ["true"] = 1, ["false"] = 0 }

--- Turns a decimal comma into a point, unless it might as well part thousands.
---@param word string
---@param place string
---@return string
local function with_point(word, place)
  if word:find "^[+-]?[1-9]%d?%d?,[%d,]*%d%d%d%.%d" then
    return (word:gsub(",", ""))
  elseif word:find "^[+-]?[1-9]%d?%d?,%d%d%d%f[%D]" then
    local advice = "%sin '%s' the comma could part decimals or thousands; write %s or %s"
    error(advice:format(place, word, word:gsub(",", ".", 1), (word:gsub(",", ""))), 0)
  end
  return (word:gsub("^([+-]?[%d:]*),(%d)", "%1.%2"))
end

---@param field fermata.CueField
---@param place string
---@param in_columns? boolean Whether quotes may only protect the cell.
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

--- If the line is a table's header: its separator, and where the time, the address and the values are.
---@param line string
---@return { separator: string, [integer]: integer }?
local function columns_of(line)
  local columns, found = { 0, 0, separator = line:match "[,;|\t]" }, 0
  for index, cell in ipairs(columns.separator and grammar.cells(line, columns.separator) or {}) do
    local title = cell[1]:lower()
    local column = title:find "^time" and 1 or title:find "^address" and 2
    if column and columns[column] == 0 then
      columns[column], found = index, found + 1
    elseif title:find "^val" or title:find "^arg" then
      columns[#columns + 1] = index
    elseif not (title:find "^note" or title:find "^comment" or title:find "^remark") and #columns == 2 then
      columns.other = columns.other or found == 2 and index or nil
    end
  end
  columns[3] = columns[3] or columns.other
  return found == 2 and columns or nil
end

--- A row's fields in the usual order; nil if it does not keep to the header.
---@param line string
---@param columns table
---@return fermata.CueField[]?
local function row_of(line, columns)
  local cells, fields = grammar.cells(line, columns.separator), {}
  for index, column in ipairs(columns) do
    fields[index] = cells[column]
  end
  local is_usual = columns[1] == 1 and columns[2] == 2 and (#cells <= #columns or #columns == 2 or line:find "#")
  return not is_usual and not line:find "^%s*#" and fields[1] and fields[2] and fields[2][1]:find "^/" and fields or nil
end

---@param line string
---@param place string
---@param begun boolean Whether a cue came before.
---@param columns table? As a header gave them.
---@return fermata.Cue?
local function cue_of(line, place, begun, columns)
  local failure = line:find "[,;|\t]" and row.failure(line)
  if failure then
    error(("%s'%s' is a spreadsheet's error, and not a time"):format(place, failure), 0)
  end
  local ordered = columns and row_of(line, columns)
  local fields, words = ordered or grammar.fields(line), {}
  while fields[#words + 1] and fields[#words + 1][1]:sub(1, 1) ~= "/" do
    words[#words + 1] = fields[#words + 1][1]
  end
  fields = table.move(fields, #words + 1, #fields, 1, {})
  local written, has_address = table.concat(words, " "), fields[1] and fields[1][1]:find "^/%S"
  if not fields[1] and not written:find "[^%s,;|]" or not (begun or has_address or written:find "^[%s+.-]*%d") then
    return nil -- an empty row, a title or a header
  elseif not fields[1] or not words[1] then
    error(("%sa cue is TIME ADDRESS [VALUE...], as in 2.5 /pedal 1, got %s"):format(place, check.show(line)), 0)
  end
  local time = duration.of((with_point(written, place):gsub("^%+", "")))
  if not (time and check.is_finite(duration.seconds(time))) or duration.seconds(time) > 1e9 then
    error(("%s'%s' is not a time; write seconds from 0, or such as 250ms, 1:30 or 480smp"):format(place, written), 0)
  end
  local cue = { time = time, address = fields[1][1], values = {}, place = place }
  local in_columns = ordered or fields[1].quoted or line:find "^[^#]-[,;|\t] *[\"']?/"
  if #fields > MOST_VALUES + 1 then
    error(("%sa cue may have %d values, and this has %d"):format(place, MOST_VALUES, #fields - 1), 0)
  end
  for index = 2, #fields do
    cue.values[#cue.values + 1] = fields[index][1] ~= "" and value_of(fields[index], place, in_columns and true) or nil
  end
  return cue
end

--- Western words have few accents in a row, so such a run shows that the code page was another.
---@param cue fermata.Cue
local function refuse_garbled(cue)
  for _, word in ipairs { cue.address, table.unpack(cue.values) } do
    if tostring(word):find(("[\xC2-\xF4][\x80-\xBF]+"):rep(3)) then
      error(("%s'%s' is in an unknown code page; save the file as UTF-8"):format(cue.place, word), 0)
    end
  end
end

local cues = {}

---@param content string
---@param name string The file's, for messages.
---@return fermata.Cue[]
function cues.parse(content, name)
  local list, lines, count, passed, columns = {}, content:gmatch "([^\n]*)\n?", 0, nil, nil
  local function next_line()
    count = count + 1
    return lines(), count
  end
  for line, number in row.joined(next_line, name) do
    local cue = cue_of(line, check.place(name, number), #list > 0, columns)
    list[#list + 1] = cue
    if not cue and #list == 0 and line:find "^%s*[^%s#]" then
      passed, columns = passed or { line = line, number = number }, columns or columns_of(line)
    end
  end
  if passed and #list == 0 and not columns and not passed.line:lower():find "time.*address" then
    cue_of(passed.line, check.place(name, passed.number), true)
  end
  return list
end

---@param path string
---@return fermata.Cue[]
function cues.read(path)
  local content, problem, guessed = text.read(path)
  local list = cues.parse(content or error(problem, 0), path)
  for _, cue in ipairs(guessed and list or {}) do
    refuse_garbled(cue)
  end
  return list
end

--- Cues from a list of `{ time, address, value... }`.
---@param rows table[]
---@return fermata.Cue[]
function cues.from_rows(rows)
  local list = {}
  for index = 1, check.fields("cues", rows, {}) do
    local given, what = rows[index], "cue " .. index
    if type(given) ~= "table" then
      check.fail('%s must be { time, address, value }, as in { 2.5, "/pedal", 1 }, got %s', what, check.show(given))
    end
    list[index] = {
      time = duration.check(what .. ": its time", given[1]),
      address = check.text(what .. ": its address", given[2]),
      values = { table.unpack(given, 3) },
      place = what .. ": ",
    }
  end
  return list
end

return cues
