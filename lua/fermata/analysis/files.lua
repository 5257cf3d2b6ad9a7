--- Frames written to files: CSV, JSON, Audacity labels and SVG plots.
local check = require "fermata.check"
local core = require "fermata.native"
local frames = require "fermata.analysis.frames"
local json = require "fermata.io.json"
local output = require "fermata.io.output"
local session = require "fermata.session"

local files = {}

--- A CSV field that a spreadsheet shows as it is.
---@param text string
---@return string
function files.csv_field(text)
  text = text:gsub("^[=+@\t\r-]", "'%0")
  return text:find '[%s",;|]' and '"' .. text:gsub('"', '""') .. '"' or text
end

--- The members of a JSON object that hold a stream's attributes.
---@param stream fermata.Attributes
---@return string
function files.json_attributes(stream)
  local members = {}
  for _, key in ipairs {
    "rate",
    "source_rate",
    "rows",
    "columns",
    "domain",
    "offset",
    "irregular",
    "variable_rows",
    "sliced",
  } do
    members[#members + 1] = stream[key] and ('"%s":%s'):format(key, json.scalar(stream[key])) or nil
  end
  return table.concat(members, ",") .. ',"labels":' .. json.list(stream.labels)
end

--- Each returns the text that comes first, a function from a batch to text, and perhaps one from the
--- end time to the text that comes last. `name` is that of the input, where several share a file.
---@type table<string, fun(stream: fermata.Attributes, name: string?): string, function, function?>
local formats = {}

function formats.csv(stream, name)
  local headings = { name and "file,time" or "time" }
  for index, heading in ipairs(frames.headings(stream)) do
    headings[index + 1] = files.csv_field(heading):gsub("[\r\n]", " ")
  end
  local before = name and files.csv_field(name) .. "," or ""
  return table.concat(headings, ",") .. "\n",
    function(batch)
      return core.format_frames(batch, before, "\n", stream.rows * stream.columns)
    end
end

function formats.json(stream, name)
  local skipped = 1 -- the first frame has no comma before it
  local function body(batch)
    local text = core.format_frames(batch, ",\n[", "]", 0):sub(1 + skipped)
    skipped = 0
    return text
  end
  local head = (name and '{"file":' .. json.scalar(name) .. "," or "{") .. files.json_attributes(stream)
  return head .. ',"frames":[', body, function(time)
    return ('\n],"duration":%s}\n'):format(json.scalar(time))
  end
end

--- The place of a segment's length among the columns, and its units in a second.
---@param stream fermata.Attributes
---@return integer?
---@return number?
function files.duration_column(stream)
  for place, label in ipairs(stream.labels) do
    if label == "Duration" or label == "duration" then
      return place, label == "Duration" and 1000 or 1
    end
  end
end

function formats.txt(stream)
  local read, headings, count = frames.reader(stream), frames.headings(stream), 0
  local length, per_second = files.duration_column(stream)
  return "",
    function(batch)
      local lines = {}
      for index, frame in ipairs(read(batch)) do
        local words = {}
        for place, value in ipairs(frame) do
          words[#words + 1] = place ~= length and ("%s=%.6g"):format(headings[place]:gsub("%c", " "), value) or nil
        end
        count = count + 1
        local stop = frame.time + (length and (frame[length] or 0) / per_second or 0)
        lines[index] = ("%.6f\t%.6f\t%s\n"):format(frame.time, stop, words[1] and table.concat(words, " ") or count)
      end
      return table.concat(lines)
    end
end

function formats.svg(stream)
  local plot, read = require("fermata.analysis.plot").new(stream), frames.reader(stream)
  local function body(batch)
    for _, frame in ipairs(read(batch)) do
      plot:add(frame)
    end
    return ""
  end
  return "", body, function(time)
    return plot:document(time)
  end
end

--- The format that a path's extension names; standard output takes CSV.
---@param path string
---@return string
function files.format_of(path)
  local format = (path == "-" or path:find "^/dev/") and "csv" or (path:match "%.(%w+)$" or ""):lower()
  return formats[format] and format
    or check.fail("cannot write frames to '%s': its name must end in .csv, .json, .svg or .txt (Audacity labels)", path)
end

---@param path string
---@param format? string
---@param name? string The input's, to go with every frame.
---@return fermata.Sink
function files.sink(path, format, name)
  format = format or files.format_of(path)
  return function(stream)
    session.guard(path)
    local head, body, tail = formats[format](stream, name)
    local file, is_open = output.open(path), true
    file:write(head)
    return {
      fixed = true,
      write = function(_, batch)
        return is_open and file:write(body(batch))
      end,
      finish = function(_, time)
        if is_open then
          is_open = false
          file:write(tail and tail(time) or "")
          file:commit()
        end
      end,
      close = function()
        local _ <close> = file
      end,
    }
  end
end

return files
