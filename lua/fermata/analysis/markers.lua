--- Marker files: Audacity labels, times one a line, or a table whose header names a start and an end.
local check = require "fermata.check"
local csv = require "fermata.analysis.csv"
local duration = require "fermata.duration"
local row = require "fermata.grammar.row"
local rows = require "fermata.io.rows"

local ROLES = { start = "start", begin = "start", onset = "start", position = "start" }
ROLES["end"], ROLES.stop, ROLES.offset, ROLES.duration, ROLES.length = "stop", "stop", "stop", "length", "length"

local markers = {}

--- The columns that a header names, each with its units in a second; nil if it names no start.
---@param names string[]
---@return table<string, { at: integer, per_second: number }>?
local function columns_of(names)
  local columns, time_at, per_second = {}, csv.time_column(names)
  for at, name in ipairs(names) do
    local word, unit = name:lower():match "^(%a*)(.*)"
    local role = ROLES[word]
    if role and not columns[role] then
      local is_own = name == "Duration" and time_at -- as in frames, where it counts milliseconds
      columns[role] = { at = at, per_second = is_own and 1000 or select(2, csv.time_column { "t" .. unit }) or 1 }
    end
  end
  if time_at and not (columns.start and columns.stop) then
    return { start = { at = time_at, per_second = per_second }, length = columns.length, stop = columns.stop }
  end
  return columns.start and columns or nil
end

--- Seconds, from a number or from such as 1:02.5.
---@param field string?
---@return number?
local function clock_time(field)
  local time = field and field:find "^%d+:[%d:.,]+$" and duration.of((field:gsub(",", ".")))
  return time and time.seconds or nil
end

--- Whether a line above the first marker is a title or a header, and not a marker with a mistake.
---@param fields string[]
---@param separator string
---@return boolean
local function is_heading(fields, separator)
  for index, field in ipairs(fields) do
    if (index == 1 or separator ~= " ") and (row.number(field) or clock_time(field)) then
      return false
    end
  end
  return not (fields[1] or ""):find "^%d"
end

---@param path string
---@return number[][] spans Each a start and an end.
function markers.read(path)
  local file <close> = rows.open(path)
  local spans, columns, parted, title = {}, nil, nil, nil
  for line, place in file.line, file do
    local separator = parted or line:match "^(\t)[^\t]+\t" or row.separator(line:match "^[^\t]*\t[^\t]*" or line)
    local fields = row.fields(line, separator)
    local function time_in(column, is_needed)
      local field = column and fields[column.at] or ""
      local number = row.number(field) and file:number(field, place, separator)
      local time = number and number / column.per_second or clock_time(field)
      if not time and (is_needed or field ~= "" and columns) then
        error(("%s: a marker's times are in seconds, as in 62.5 or 1:02.5, got %s"):format(place, check.show(field)), 0)
      end
      return time
    end
    if not spans[1] and is_heading(fields, separator) and not row.failure(line) then
      columns, title = columns_of(fields) or columns, title or place
      parted = columns and (parted or separator ~= " " and separator) or nil
    elseif fields[1] ~= "\\" then -- Audacity's line of frequencies
      local layout = columns or { start = { at = 1, per_second = 1 }, stop = { at = 2, per_second = 1 } }
      local start = time_in(layout.start, true)
      local stop = time_in(layout.stop) or start + (time_in(layout.length) or 0)
      if stop < start then
        error(("%s: this marker ends at %s, before its start at %s"):format(place, stop, start), 0)
      end
      spans[#spans + 1] = { start, stop }
    end
  end
  if title and not spans[1] and not columns then
    error(title .. ": there is no marker here; each is a line that starts with its time in seconds", 0)
  end
  return spans
end

return markers
