--- Frames from a CSV file. A header names the columns. The time is the column called so; with no header, the
--- first of several. Columns of words are left out.
local check = require "fermata.check"
local row = require "fermata.grammar.row"
local rows = require "fermata.io.rows"

local LEAD = 100 -- rows that decide which columns hold numbers
local NUMERIC = check.set("true", "false", "nan", "inf", "infinity", "n/a")
local PER_SECOND = { ms = 1e3, us = 1e6, ns = 1e9, ["µs"] = 1e6, ["μs"] = 1e6, min = 1 / 60 }
PER_SECOND.msec, PER_SECOND.millis, PER_SECOND.milliseconds = 1e3, 1e3, 1e3
PER_SECOND.microseconds, PER_SECOND.nanoseconds = 1e6, 1e9

local csv = {}

--- The place of the time among named columns, and its units in a second.
---@param names string[]
---@return integer?
---@return number?
function csv.time_column(names)
  for place, name in ipairs(names) do
    local word, unit = name:lower():match "^(%a+)[%s_(%[]*([%a\x80-\xFF]*)"
    if (word == "time" or word == "timestamp" or word == "seconds" or word == "t") and not name:find "%d" then
      return place, PER_SECOND[unit] or 1
    end
  end
end

--- Whether a cell holds a number, or stands for one that is missing.
---@param field string
---@return any
local function is_numeric(field)
  local word = field:lower():gsub("^[+-]", "")
  return row.number(field) or row.failure(field) or NUMERIC[word]
end

---@param fields string[]
---@return boolean
local function has_number(fields)
  for _, field in ipairs(fields) do
    if row.number(field) then
      return true
    end
  end
  return false
end

--- Reads past titles, the header and a row of units.
---@param file fermata.Rows
---@return string[]? names
---@return string[]? units
---@return string? separator
---@return string? line The first row of values.
---@return string? place
local function read_head(file)
  local names, units, separator
  for line, place in file.line, file do
    local own = row.separator(line)
    local is_headed = names and #names > 1 and csv.time_column(names)
    local fields = row.fields(line, is_headed and separator or own)
    if row.number(fields[1]) or (is_headed or own ~= " " and names) and has_number(fields) or units then
      return names, units, names and #names > 1 and separator or own, line, place
    elseif is_headed and #fields > 1 and not csv.time_column(fields) then
      units = fields
    else
      names, separator = row.fields(line, own), own
    end
  end
  return names, units, separator
end

--- The columns that are values. Under a header, those without a number in the first rows are left out.
---@param lead { fields: string[] }[]
---@param width integer
---@param time_at? integer
---@param is_headed boolean
---@return integer[] kept
---@return table<integer, boolean> empty Those left out for holding nothing.
local function value_columns(lead, width, time_at, is_headed)
  local all, kept, empty = {}, {}, {}
  for column = 1, width do
    local numeric, filled = not is_headed, false
    for _, each in ipairs(lead) do
      local field = each.fields[column] or ""
      numeric, filled = numeric or is_numeric(field), filled or field ~= ""
    end
    if column ~= time_at then
      all[#all + 1], kept[#kept + 1], empty[column] = column, numeric and column or nil, not filled or nil
    end
  end
  return kept[1] and kept or all, kept[1] and is_headed and empty or {}
end

---@param file fermata.Rows
---@return fermata.Table
local function table_of(file)
  local names, units, separator, line, place = read_head(file)
  if not (line or names and csv.time_column(names)) then
    check.fail("'%s' has no rows of numbers", file.path)
  end
  ---@cast separator string
  local lead, taken = {}, 0
  while line do
    lead[#lead + 1], line = { fields = row.fields(line, separator), place = place }, nil
    if #lead < LEAD then
      line, place = file:line()
    end
  end
  names = names and (#names > 1 or not lead[1] or #lead[1].fields == 1) and names or nil
  local width, time_at, per_second = #(names or lead[1].fields), csv.time_column(names or {})
  if not names and width > 1 then
    time_at = 1
  end
  per_second = PER_SECOND[(units and units[time_at] or ""):match "[%a\x80-\xFF]+"] or per_second or 1
  local columns, empty = value_columns(lead, width, time_at, names ~= nil)
  local labels = names and {}
  for index, column in ipairs(names and columns or {}) do
    labels[index] = names[column]
  end

  local function number(fields, column, where)
    return file:number(fields[column], where, separator)
      or error(
        ("%s: column %d must be a finite number, got %s"):format(where, column, check.show(fields[column] or "")),
        0
      )
  end
  local function next_frame()
    taken = taken + 1
    local fields, where = (lead[taken] or {}).fields, (lead[taken] or {}).place
    if not fields then
      line, where = file:line()
      fields = line and row.fields(line, separator)
    end
    if not fields then
      return nil
    elseif #fields > width or #fields < (columns[#columns] or 0) then
      error(("%s: this row has %d fields, and the table has %d columns"):format(where, #fields, width), 0)
    end
    local values = {}
    for column in pairs(empty) do
      local _ = row.number(fields[column])
        and error(("%s: column %d has a number here, and none in the first %d rows"):format(where, column, LEAD), 0)
    end
    local time = time_at and number(fields, time_at, where) / per_second
    for index, column in ipairs(columns) do
      values[index] = number(fields, column, where)
    end
    return values, time, where
  end
  return {
    attributes = { labels = labels, columns = #columns },
    next = next_frame,
    progress = function()
      return file:progress()
    end,
    close = function()
      file:close()
    end,
  }
end

---@param path string
---@return fermata.Table
function csv.read(path)
  local file = rows.open(path)
  local read, result = pcall(table_of, file)
  if not read then
    file:close()
    error(result, 0)
  end
  return result
end

return csv
