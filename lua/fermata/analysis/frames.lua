--- Frames as Lua sees them. Between C and the sinks they travel in batches, which are strings.
local check = require "fermata.check"
local core = require "fermata.native"

--- What is known of a stream before its first frame.
---@class fermata.Attributes
---@field rate number Frames a second; if it is irregular, the highest expected.
---@field rows integer
---@field columns integer
---@field labels string[] One for each column; "" if it has none.
---@field domain? number The extent of the rows: seconds for a slice, Hz for a spectrum.
---@field offset? number Seconds by which values lag behind their time tags.
---@field latency? number The most seconds from a frame's time tag until it comes out.
---@field irregular? boolean
---@field variable_rows? boolean
---@field sliced? boolean The rows are successive samples.
---@field segmented? boolean
---@field [string] any

--- Its values row by row. A label, as a field, gives that column's first value.
---@class fermata.Frame
---@field time number Seconds.
---@field [integer|string] number

--- A list of frames, which also has the fields of their attributes.
---@class fermata.Frames: fermata.Attributes
---@field duration number When the stream ended.
---@field [integer] fermata.Frame
local Frames = { __name = "fermata.Frames" }
Frames.__index = Frames

local NUMBERS = { "rate", "source_rate", "domain", "offset", "latency" }
local FLAGS = { "irregular", "variable_rows", "sliced", "segmented" }
local MOST_VALUES = 1 << 22

local frames = { Frames = Frames }

--- The names of the attributes that users may give.
frames.ATTRIBUTES =
  check.set("rows", "columns", "labels", "burst", check.set(table.unpack(NUMBERS)), table.unpack(FLAGS))

--- Checked attributes: those that `given` has, and otherwise those of `usual`.
---@param what string
---@param given table
---@param usual table
---@return fermata.Attributes
function frames.attributes(what, given, usual)
  local function field(key)
    if given[key] == nil then
      return usual[key]
    end
    return given[key]
  end
  local stream = { labels = {} }
  for _, key in ipairs(NUMBERS) do
    stream[key] = field(key) and check.number(what .. ": " .. key, field(key), key ~= "offset" and 0 or nil) or nil
  end
  for _, key in ipairs(FLAGS) do
    stream[key] = field(key) and true or false
  end
  if (stream.rate or 0) <= 0 then
    check.fail("%s needs a rate above 0, in frames a second, as in { rate = 100 }", what)
  elseif given.labels ~= nil and type(given.labels) ~= "table" then
    check.fail("%s: labels must be a list of strings, got %s", what, check.show(given.labels))
  end
  local columns = given.columns or given.labels and #given.labels or usual.columns or 1
  stream.columns = check.integer(what .. ": columns", columns, 0, MOST_VALUES)
  stream.rows = check.integer(what .. ": rows", field "rows" or 1, 0, MOST_VALUES // math.max(stream.columns, 1))
  if stream.rows * stream.columns == 0 then
    stream.rows, stream.columns = 0, 0
  end
  stream.burst = given.burst and check.integer(what .. ": burst", given.burst, 1, 65536)
  local labels = given.labels or stream.columns == usual.columns and usual.labels or {}
  for column = 1, stream.columns do
    stream.labels[column] = (labels[column] or "") ~= "" and check.text(what .. ": a label", labels[column]) or ""
  end
  return stream
end

--- A name for each value of a frame: its label or c0, c1..., and its row if there are several.
---@param stream fermata.Attributes
---@return string[]
function frames.headings(stream)
  local headings = {}
  for row = 0, stream.rows - 1 do
    for column, label in ipairs(stream.labels) do
      headings[#headings + 1] = (label ~= "" and label or "c" .. column - 1) .. (stream.rows > 1 and "_" .. row or "")
    end
  end
  return headings
end

--- A label as the name of a property: "rms" is `Rms`.
---@param label string
---@return string
function frames.capitalised(label)
  return (label:gsub("^%l", string.upper))
end

--- The place in a frame, from 1, of a column given by its label or by that place.
---@param what string
---@param stream fermata.Attributes
---@param column any
---@return integer
function frames.place(what, stream, column)
  if type(column) ~= "string" then
    return check.integer(what .. ": a column", column, 1, stream.rows * stream.columns)
  end
  local known, alike = {}, nil
  for _, names in ipairs { stream.labels, frames.headings(stream) } do
    for index, label in ipairs(names) do
      if label == column then
        return index
      end
      alike = alike or frames.capitalised(label) == column and index or nil
      known[frames.capitalised(label)] = label ~= "" or nil
    end
  end
  return alike or check.fail("%s has no column '%s'%s", what, column, check.hint(column, check.keys(known)))
end

--- Returns a function that adds a batch's frames to a list, or makes one of them.
---@param stream fermata.Attributes
---@return fun(batch: string, list?: table): fermata.Frame[]
function frames.reader(stream)
  local places = {}
  for column = #stream.labels, 1, -1 do
    places[frames.capitalised(stream.labels[column])], places[stream.labels[column]] = column, column
  end
  local metatable = { __name = "fermata.Frame" }
  function metatable.__index(frame, key)
    return places[key] and rawget(frame, places[key])
  end
  return function(batch, list)
    return core.unpack_frames(batch, list or {}, metatable)
  end
end

--- A batch of one frame.
---@param what string
---@param stream fermata.Attributes
---@param values number|number[]
---@param time number
---@return string
function frames.pack(what, stream, values, time)
  values = type(values) == "number" and { values } or values
  if type(values) ~= "table" then
    check.fail("%s must be a list of numbers, got %s", what, check.show(values))
  end
  local rows = stream.variable_rows and math.min(#values // math.max(stream.columns, 1), stream.rows) or stream.rows
  if #values ~= rows * stream.columns then
    check.fail("%s has %d values, but the stream has %d a frame", what, #values, stream.rows * stream.columns)
  end
  local batch, bad = core.pack_frame(
    check.is_finite(time) and time or check.number(what .. ": its time", time),
    values,
    rows,
    stream.columns
  )
  return batch or check.fail("%s: value %d must be a finite number, got %s", what, bad, check.show(values[bad]))
end

--- One column as a list.
---@param column string|integer A label, or a place from 1.
---@return number[]
function Frames:column(column)
  check.method(self, Frames, "column", "frames:column(1)")
  local place, list = frames.place("the stream", self, column), {}
  for index, frame in ipairs(self) do
    list[index] = frame[place] or 0
  end
  return list
end

--- Writes them as CSV, JSON, Audacity labels (.txt) or an SVG plot.
---@param path string
function Frames:save(path)
  check.method(self, Frames, "save", 'frames:save "out.csv"')
  require("fermata.analysis").public.Analysis("_"):stream(self, {}, { check.text("save: the path", path) })
end

Frames.column, Frames.save = core.public(Frames.column), core.public(Frames.save)

return frames
