--- Stored frames: CSV and JSON files, and lists in Lua.
local check = require "fermata.check"
local csv = require "fermata.analysis.csv"
local frames = require "fermata.analysis.frames"
local json = require "fermata.grammar.json"
local row = require "fermata.grammar.row"
local text = require "fermata.io.text"

local LEAD = 1000 -- frames from which a rate is worked out

--- Frames one by one. After the last, `next` may give the end time.
---@class fermata.Table
---@field attributes table What it says of itself.
---@field next fun(): (number[]|number)?, number?, string? Values, a time if it has one, and their place.
---@field progress? fun(): number
---@field close? function

local tables = { csv = csv.read }

---@param value any A number, or what JSON files hold in its place: `true`, `false`, or a number in quotes.
---@return any
local function as_number(value)
  return type(value) == "boolean" and (value and 1 or 0) or type(value) == "string" and row.number(value) or value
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
  local keys = type(list[1]) == "table" and not list[1].data and list[1][0]
  local time_at, per_second = csv.time_column(keys or {})
  local time_key, names = time_at and table.remove(keys, time_at) or "time", keys and {} or nil
  for _, key in ipairs(keys or {}) do -- members that hold words are left out
    local value = list[1][key]
    names[#names + 1] = (type(as_number(value)) ~= "string" or #keys == 1) and key or nil
  end
  if type(attributes) ~= "table" or attributes == list then
    attributes = {}
  end
  attributes.labels = attributes.labels
    or names
    or type(attributes.description) == "table" and attributes.description[1] and attributes.description
    or nil
  return walk(list, attributes, path, function(item)
    if type(item) ~= "table" or item == json.NULL then
      return as_number(item)
    end
    local values = item[0] and item.data or {}
    local time
    if item[0] then
      time = as_number(item[time_key] or item[time_key] == nil and time_at and json.NULL or nil)
    else
      values, time = table.move(item, 2, #item, 1, {}), as_number(item[1] or json.NULL)
    end
    for index, name in ipairs(names and values ~= item.data and item[0] and names or {}) do
      values[index] = item[name] == nil and json.NULL or item[name]
    end
    for index, value in ipairs(type(values) == "table" and values or {}) do
      values[index] = as_number(value)
    end
    return values, type(time) == "number" and time / (per_second or 1) or time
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
