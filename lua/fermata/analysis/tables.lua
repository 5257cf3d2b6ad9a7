--- Stored frames: CSV and JSON files, and lists in Lua.
local check = require "fermata.check"
local frames = require "fermata.analysis.frames"
local json = require "fermata.grammar.json"
local row = require "fermata.grammar.row"
local text = require "fermata.io.text"

local LEAD = 1000 -- frames from which a rate is worked out
local CHUNK = 65536 -- bytes
local PER_SECOND = { ms = 1e3, us = 1e6, ns = 1e9 }

--- Frames one by one. After the last, `next` may give the end time.
---@class fermata.Table
---@field attributes table What it says of itself.
---@field next fun(): (number[]|number)?, number?, string? Values, a time if it has one, and their place.
---@field progress? fun(): number
---@field close? function

local tables = {}

--- The lines of a text file, read piece by piece.
---@param path string
---@return fun(): string?, integer
---@return table file
local function lines_of(path)
  local file, problem = io.open(path, "rb")
  local first = file and (file:read(CHUNK) or select(2, file:read(0)) == nil and "")
  if not (file and first) then
    check.fail("%s", select(2, text.read(path)) or problem)
  end
  ---@cast file -nil
  local size, is_wide = file:seek "cur" and file:seek "end", first:find("\0", 1, true)
  file:seek("set", #first)
  local pending, number, done = first, 0, #first
  local line = (""):gmatch "x"
  local function next_line()
    local found = line()
    while not found and pending do
      local piece = pending .. (file:read(is_wide and "a" or "L") or "")
      pending = file:read(CHUNK)
      done = done + #(pending or "")
      line = text.decode(piece):gsub("[^\n]$", "%0\n"):gmatch "([^\n]*)\n"
      found = line()
    end
    number = number + 1
    return found, number
  end
  return next_line,
    {
      progress = function()
        return size and done / math.max(size, 1) or 0
      end,
      close = function()
        file:close()
      end,
    }
end

tables.lines = lines_of

--- The place of the time among named columns, and its units in a second.
---@param names string[]
---@return integer?
---@return number?
local function time_column(names)
  for place, name in ipairs(names) do
    local word, unit = name:lower():match "^(%a+)[%s_(%[]*(%a*)"
    if (word == "time" or word == "timestamp" or word == "seconds" or word == "t") and not name:find "%d" then
      return place, PER_SECOND[unit] or 1
    end
  end
end

--- A header names the columns. The time is the column called so; with no header, the first of several.
---@param path string
---@return fermata.Table
function tables.csv(path)
  local next_line, source = lines_of(path)
  local function next_row(separator)
    for line, number in next_line do
      local fields = not line:find "^%s*#" and row.fields(line, separator or row.separator(line)) or {}
      if fields[1] then
        return fields, number, line
      end
    end
  end
  local names, separator
  local fields, number, line = next_row()
  while fields and not (row.number(fields[1]) or names and #names > 1 and time_column(names) and #fields > 1) do
    names, separator = fields, row.separator(line)
    fields, number, line = next_row()
  end
  if not (fields or names and time_column(names)) then
    source.close()
    check.fail("'%s' has no rows of numbers", path)
  end
  separator = names and #names > 1 and separator or fields and row.separator(line)
  fields = fields and row.fields(line, separator)
  names = names and (#names > 1 or not fields or #fields == 1) and names or nil
  local width, time_at, per_second = #(names or fields), time_column(names or {})
  if not names and width > 1 then
    time_at, per_second = 1, 1
  end
  local labels = names and table.move(names, 1, width, 1, {})
  local _ = labels and time_at and table.remove(labels, time_at)
  source.attributes = { labels = labels, columns = width - (time_at and 1 or 0) }
  function source.next()
    if not fields then
      return nil
    end
    local values, place = {}, ("%s:%d"):format(path, number)
    if #fields ~= width then
      error(("%s: this row has %d fields, and the table has %d columns"):format(place, #fields, width), 0)
    end
    for index, field in ipairs(fields) do
      values[index] = row.number(field)
        or error(("%s: column %d must be a finite number, got %s"):format(place, index, check.show(field)), 0)
    end
    fields, number = next_row(separator)
    return values, time_at and table.remove(values, time_at) / per_second, place
  end
  return source
end

---@param list table
---@param what string
---@param split fun(item: any): any, any From an item to its values and its time.
---@return fermata.Table
local function walk(list, attributes, what, split)
  local index = 0
  return {
    attributes = attributes,
    progress = function()
      return index / math.max(#list, 1)
    end,
    next = function()
      index = index + 1
      if list[index] == nil then
        return nil, attributes.duration
      end
      local values, time = split(list[index])
      return values, time, ("%s: frame %d"):format(what, index)
    end,
  }
end

--- Frames with or without times, or bare samples. The list's other fields are attributes.
---@param list table
---@return fermata.Table
function tables.list(list)
  return walk(list, list, "the table", function(item)
    return item, type(item) == "table" and item.time or nil
  end)
end

--- What `files.lua` writes; or a list of [time, value...], of { time, data }, or of objects whose
--- members are columns.
---@param path string
---@return fermata.Table
function tables.json(path)
  local source, problem = text.read(path)
  local document, mistake, line = json.parse(source or check.fail("%s", problem))
  if mistake then
    error(("%s:%d: this is not JSON: %s"):format(path, line, mistake), 0)
  end
  local list = type(document) == "table" and (document[0] and document.frames or not document[0] and document)
  if type(list) ~= "table" or list[0] then
    error(('%s: expected a list of frames, or an object with one under "frames"'):format(path), 0)
  end
  local attributes = document.streamParams or document
  local names = type(list[1]) == "table" and not list[1].data and list[1][0]
  local time_at, per_second = time_column(names or {})
  local time_key = time_at and table.remove(names, time_at) or "time"
  if type(attributes) ~= "table" or attributes == list then
    attributes = {}
  end
  attributes.labels = attributes.labels
    or names
    or type(attributes.description) == "table" and attributes.description[1] and attributes.description
    or nil
  return walk(list, attributes, path, function(item)
    if type(item) ~= "table" then
      return item
    elseif not item[0] then
      return table.move(item, 2, #item, 1, {}), item[1] or false
    end
    local values = item.data or {}
    for index, name in ipairs(names or {}) do
      values[index] = item[name] or false
    end
    return values, type(item[time_key]) == "number" and item[time_key] / (per_second or 1) or item[time_key]
  end)
end

--- The rate that a list of times shows, and whether they are uneven.
---@param times number[]
---@return number?
---@return boolean
local function rate_of(times)
  local span = #times > 1 and times[#times] - times[1] or 0
  if span <= 0 then
    return #times > 0 and 1 or nil, true
  end
  local mean, uneven = span / (#times - 1), false
  for index = 2, #times do
    local step = times[index] - times[index - 1]
    uneven = uneven or math.abs(step - mean) > mean / 2
  end
  return tonumber(("%.7g"):format(1 / mean)), uneven
end

--- A source that feeds a table's frames in batches.
---@param stored fermata.Table
---@param given table Attributes that replace its own.
---@param what string
---@return fermata.Source
function tables.source(stored, given, what)
  local lead, times, duration = {}, {}, nil
  local count, last = 0, nil
  local function read()
    local values, time, place = stored.next()
    if values ~= nil and time ~= nil then
      time = check.is_finite(time) and time
        or error(("%s: its time must be a number, got %s"):format(place, check.show(time)), 0)
      if last and time < last then
        error(("%s: times must not fall, but %s follows %s"):format(place, time, last), 0)
      end
      last = time
    end
    duration = values == nil and check.is_finite(time) and time or duration
    return values ~= nil and { values, time, place } or nil
  end
  for item in read do
    lead[#lead + 1], times[#times + 1] = item, item[2]
    if #lead == LEAD then
      break
    end
  end
  local rate, uneven = rate_of(times)
  local first = lead[1] and lead[1][1]
  local usual = {
    rate = rate or given.rate or not first and 1 or nil,
    irregular = uneven and rate,
    columns = type(first) == "table" and #first or 1,
  }
  local input = frames.attributes(what, given, frames.attributes(what, stored.attributes, usual))
  local stop = 0
  local function feed(runner)
    local batch = {}
    for item in
      function()
        count = count + 1
        return lead[count] or #lead == LEAD and read() or nil
      end
    do
      local time = item[2] or (count - 1) / input.rate

      batch[#batch + 1], stop = frames.pack(item[3], input, item[1], time), time + 1 / input.rate
      if #batch == LEAD then
        break
      end
    end
    runner:write(table.concat(batch))
    return #batch < LEAD and (duration or stop) or nil, stored.progress()
  end
  return { input = input, feed = feed, close = stored.close }
end

return tables
