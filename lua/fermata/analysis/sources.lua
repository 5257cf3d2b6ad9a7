--- Where frames come from, offline.
local check = require "fermata.check"
local core = require "fermata.native"
local frames = require "fermata.analysis.frames"
local session = require "fermata.session"

---@class fermata.Source
---@field input fermata.Attributes
---@field feed fun(runner: fermata.Runner): number?, number? Feeds a part. Returns the end time after the last,
--- and how far it is from 0 to 1.
---@field close? function
---@field warning? fun(): string? What was irregular in all that it has fed.

local TABLES = { csv = "csv", tsv = "csv", txt = "csv", json = "json" }

local sources = {}

---@param sound userdata
---@param rate integer
---@param total integer
---@return fermata.Source
local function of_sound(sound, rate, total)
  local index = 0
  return {
    input = { rate = rate, rows = 1, columns = 1, labels = { "" } },
    feed = function(runner)
      local _, count = runner:call("read", sound, index)
      index = index + count
      return count == 0 and index / rate or nil, index / math.max(total, 1)
    end,
  }
end

---@param path string
---@param given table
---@param is_sound? boolean It was opened as a Sound, which has told what it found irregular.
---@return fermata.Source
local function of_file(path, given, is_sound)
  local kind = TABLES[(path:match "%.(%w+)$" or ""):lower()]
  session.reads(path)
  if kind then
    local tables = require "fermata.analysis.tables"
    return tables.source(tables[kind](path), given, ("'%s'"):format(path))
  end
  local sound, rate, total = core.analysed_sound(path)
  local source = of_sound(sound or check.fail("%s", rate), rate, total)
  function source.warning()
    local warning = core.sound_warning(sound)
    return warning ~= "" and not (is_sound and session.current.warned[warning]) and warning or nil
  end
  function source.close()
    local _ <close> = sound
  end
  return source
end

--- Nil for a signal that has to be rendered.
---@param source any
---@param given table Attributes, for a source that does not know its own.
---@return fermata.Source?
function sources.open(source, given)
  local props = core.props(source)
  if type(source) == "string" and source:find "^osc://" then
    return require("fermata.analysis.osc").source(source, given)
  elseif type(source) == "string" then
    return of_file(session.resolve(check.text("run: the path", source)), given)
  elseif props and props.samples and props[1] == 1 and not given.rate and props.path then
    return of_file(props.path, given, true)
  elseif props and props.label == "Buffer" and props.samples and props[1] == 1 and not given.rate then
    return of_sound(props.samples, source.rate, #source)
  elseif type(source) == "table" and (getmetatable(source) or frames.Frames) == frames.Frames then
    local tables = require "fermata.analysis.tables"
    return tables.source(tables.list(source), given, "the table")
  elseif not props then
    check.fail("run: the source must be a path, a signal or a table of frames, got %s", check.show(source))
  end
end

--- The starts and ends of segments: from a file, from frames, or from a list of times or of pairs.
---@param markers string|table
---@return number[] starts
---@return number[] ends
---@return string? warning
function sources.markers(markers)
  local spans, warning = {}, nil
  if type(markers) == "string" and markers:lower():find "%.json$" then
    markers = require("fermata.analysis").public.Analysis("_"):run(markers)
  end
  if type(markers) == "string" then
    session.reads(session.resolve(markers))
    spans, warning = require("fermata.analysis.markers").read(session.resolve(markers))
  elseif type(markers) ~= "table" then
    check.fail("Analysis: markers must be a path, a list of times, an address or a signal, got %s", check.show(markers))
  else
    local length, per_second = require("fermata.analysis.files").duration_column { labels = markers.labels or {} }
    for index, item in ipairs(markers) do
      local span = type(item) ~= "table" and { item }
        or item.time and {
          item.time,
          length
            and check.number("Analysis: a marker", item.time)
              + check.number("Analysis: its length", item[length]) / per_second,
        }
        or item
      spans[index] =
        { check.number("Analysis: a marker", span[1]), check.number("Analysis: a marker's end", span[2] or span[1]) }
    end
  end
  table.sort(spans, function(a, b)
    return a[1] < b[1] or a[1] == b[1] and a[2] < b[2]
  end)
  local starts, ends = {}, {}
  for index, span in ipairs(spans) do
    starts[index], ends[index] = span[1], span[2]
  end
  return starts, ends, warning
end

return sources
