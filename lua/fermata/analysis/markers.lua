--- Marker files: Audacity labels, times one a line, or a table whose header names a start and an end.
local check = require "fermata.check"
local csv = require "fermata.analysis.csv"
local duration = require "fermata.duration"
local row = require "fermata.grammar.row"
local rows = require "fermata.io.rows"

local ROLES = { start = "start", begin = "start", onset = "start", position = "start" }
ROLES["end"], ROLES.stop, ROLES.offset, ROLES.duration, ROLES.length = "stop", "stop", "stop", "length", "length"

--- Units that only the program which wrote the file could turn into seconds.
local NOT_TIMES = check.set("bar", "bars", "beat", "beats", "measure", "measures", "tick", "ticks", "frame", "frames")
NOT_TIMES.sample, NOT_TIMES.samples = true, true

local IN_SECONDS = "%s: a marker's times are in seconds, as in 62.5 or 1:02.5, got %s"
local ASK_FOR_SECONDS = "; export the markers in seconds"

local markers = {}

--- How many of the unit that a header's cell, or the cell under it, names make a second.
---@param unit string Such as " (ms)".
---@param place string
---@return number
local function per_second_of(unit, place)
  local word = unit:lower():match "%a+" or ""
  if NOT_TIMES[word] then
    error(IN_SECONDS:format(place, word) .. ASK_FOR_SECONDS, 0)
  end
  return select(2, csv.time_column { "t " .. unit }) or 1
end

--- The columns that a header names, each with its units in a second; nil if it names no start.
---@param names string[]
---@param place string
---@return table<string, { at: integer, per_second: number }>?
local function columns_of(names, place)
  local columns, time_at = {}, csv.time_column(names)
  for at, name in ipairs(names) do
    local word, unit = name:lower():match "^(%a*)(.*)"
    local role = ROLES[word]
    if role and not columns[role] then
      local is_own = name == "Duration" and time_at -- as in frames, where it counts milliseconds
      columns[role] = { at = at, per_second = is_own and 1000 or per_second_of(unit, place) }
    end
  end
  if time_at and not (columns.start and columns.stop) then
    local per_second = per_second_of(names[time_at]:match "^%a*(.*)", place)
    return { start = { at = time_at, per_second = per_second }, length = columns.length, stop = columns.stop }
  end
  return columns.start and columns or nil
end

--- Seconds, from such as 1:02.5. A timecode, whose fourth part counts frames, is none.
---@param field string?
---@return number?
local function clock_time(field)
  local time = field and field:find "^%d+:%d*:?[%d.,]+$" and duration.of((field:gsub(",", ".")))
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

--- Takes a row of units under the header; false if it is none.
---@param columns table<string, { at: integer, per_second: number }>
---@param fields string[]
---@param place string
---@return boolean
local function take_units(columns, fields, place)
  if (fields[columns.start.at] or ""):find "%d" then
    return false
  end
  for _, role in ipairs(check.keys(columns)) do
    local per_second = per_second_of(fields[columns[role].at] or "", place)
    columns[role].per_second = per_second ~= 1 and per_second or columns[role].per_second
  end
  return true
end

--- Whether the second of two columns could number the markers: 1, 2, 3, or beats that start again in each bar.
---@param spans table[]
---@return boolean
local function counts(spans)
  local starts_low = false
  for index, span in ipairs(spans) do
    local before = spans[index - 1]
    if not span.number or before and (span[1] <= before[1] or span[2] ~= before[2] + 1 and span[2] > 1) then
      return false
    end
    starts_low = starts_low or span[2] <= 1
  end
  return starts_low and #spans > 1
end

--- Makes points of markers whose ends are rather their numbers.
---@param spans table[]
---@param path string
---@return string? warning If they could be either.
local function settle_numbers(spans, path)
  local is_backward, overlaps, has_fraction, are_bare = false, false, false, true
  for index, span in ipairs(spans) do
    is_backward, has_fraction = is_backward or span[2] < span[1], has_fraction or span[1] % 1 ~= 0
    are_bare = are_bare and span.number:find "^%d+$"
    overlaps = overlaps or index > 1 and span[1] < spans[index - 1][2]
  end
  local are_points = is_backward or overlaps and are_bare
  for _, span in ipairs(are_points and spans or {}) do
    span[2] = span[1]
  end
  local doubt = "%s: the second column could hold labels or ends, and is taken for %s; "
    .. "say which with a first line of start,label or start,end"
  local is_doubtful = not is_backward and (overlaps or has_fraction and are_bare)
  return is_doubtful and doubt:format(path, are_points and "labels" or "ends") or nil
end

---@param path string
---@return number[][] spans Each a start and an end.
---@return string? warning
function markers.read(path)
  local file <close> = rows.open(path)
  local spans, columns, parted, title, units = {}, nil, nil, nil, nil
  for line, place in file.line, file do
    local separator = parted or line:match "^(\t)[^\t]+\t" or row.separator(line:match "^[^\t]*\t[^\t]*" or line)
    local fields = row.fields(line, separator)
    local function time_in(column, is_needed)
      local field = column and fields[column.at] or ""
      local number = row.number(field) and file:number(field, place, separator)
      local time = number and number / column.per_second or clock_time(field)
      if not time and (is_needed or field ~= "" and columns) then
        error(IN_SECONDS:format(place, check.show(field)) .. (field:find "^%d+%p%d+%p%d" and ASK_FOR_SECONDS or ""), 0)
      end
      return time
    end
    local is_above = not spans[1] and is_heading(fields, separator) and not row.failure(line)
    local named = is_above and columns_of(fields, place)
    if named or is_above and not (columns and line:find "%w") then
      columns, title = named or columns, title or place
      parted = columns and (parted or separator ~= " " and separator) or nil
    elseif is_above and not units and take_units(columns, fields, place) then
      units = place
    elseif fields[1] ~= "\\" then -- Audacity's line of frequencies
      local layout = columns or { start = { at = 1, per_second = 1 }, stop = { at = 2, per_second = 1 } }
      local start = time_in(layout.start, true)
      local stop = time_in(layout.stop) or start + (time_in(layout.length) or 0)
      local number = not columns and #fields == 2 and row.number(fields[2]) and stop % 1 == 0 and fields[2]
      spans[#spans + 1] = { start, stop, place = place, number = number }
    end
  end
  if not spans[1] and (units or title and not columns) then
    error((units or title) .. ": there is no marker here; each is a line that starts with its time in seconds", 0)
  end
  local warning = counts(spans) and settle_numbers(spans, path) or not spans[1] and path .. " holds no marker" or nil
  for _, span in ipairs(spans) do
    if span[2] < span[1] then
      local hint = columns and "" or "; if that is its label, add a first line of start,label"
      error(("%s: this marker ends at %s, before its start at %s%s"):format(span.place, span[2], span[1], hint), 0)
    end
  end
  return spans, warning
end

return markers
