--- Analysis: graphs of operators over streams of frames, offline and live.
local check = require "fermata.check"
local core = require "fermata.native"
local frames = require "fermata.analysis.frames"
local graph = require "fermata.analysis.graph"
local roll = require "fermata.analysis.roll"
local runner = require "fermata.analysis.runner"
local sinks = require "fermata.analysis.sinks"
local sources = require "fermata.analysis.sources"
local Effect = require("fermata.signal.parameter").Effect

---@class fermata.Analysis: fermata.Effect
---@field text string
---@field nodes fermata.Graph
---@field given { rate?: number, labels?: string[] } What it is told of its input.
---@field taps? string|fermata.Signal
---@field sinks fermata.Sink[]
---@field runs fermata.Roll Those that changes must reach.
---@field warn fun(message: string)
local Analysis = {}

local OPTIONS = check.set("rate", "labels", "markers", "on_warning")
local RUN_OPTIONS = check.set(frames.ATTRIBUTES, "duration", "cues", "input", "seed", "block")
local OPEN_OPTIONS = check.set(frames.ATTRIBUTES, "osc")

--- It counts as an effect, so that it can follow `>>` and join a chain.
local metatable = { __index = Analysis, __metatable = Effect, __name = "fermata.Analysis" }
for name, method in pairs(Effect) do
  metatable[name] = metatable[name] or method
end

function metatable:__tostring()
  return ("Analysis %q"):format(self.text)
end

---@param ... table
---@return table
local function merged(...)
  local all = {}
  for _, fields in ipairs { ... } do
    for key, value in pairs(fields) do
      all[key] = value
    end
  end
  return all
end

--- Whether frames can get from one analysis to another.
---@param from any
---@param to fermata.Analysis
---@return boolean
local function reaches(from, to)
  for other in pairs(type(from) == "table" and rawget(from, "feeds") or {}) do
    if reaches(other, to) then
      return true
    end
  end
  return rawequal(from, to)
end

--- A runner that writes to its sinks.
---@param self fermata.Analysis
---@param input fermata.Attributes
---@param more? fermata.Sink[]
---@param call_back? function
---@return fermata.Runner
local function start(self, input, more, call_back)
  local started = runner.open(self.nodes, input)
  for _, warning in ipairs(started.warnings) do
    self.warn(warning)
  end
  started.sinks = sinks.new(started.output)
  started.sinks.call_back = call_back or started.sinks.call_back
  local opened, problem = pcall(function()
    started.sinks:add(self.sinks)
    started.sinks:add(more or {})
  end)
  if not opened then
    started:close()
    error(problem, 0)
  end
  return started
end

--- Times in samples or milliseconds, taken for seconds, would give no rows and no word.
---@param self fermata.Analysis
---@param time number Where the source ends.
local function warn_of_late_markers(self, time)
  local starts, late = rawget(self, "marker_starts") or {}, 0
  for _, at in ipairs(starts) do
    late = late + (at > time + 1e-3 and 1 or 0)
  end
  if late > 0 then
    local text = "%d of %d markers start after the end, at %.3f s, and give nothing; are their times in seconds?"
    self.warn(text:format(late, #starts, time))
  end
end

--- Analyses a source to its end, in constant memory, and keeps nothing: the frames go to its sinks.
---@param source any As for `run`.
---@param options? table
---@param targets? any[] More sinks, for this run alone.
---@param on_progress? fun(fraction: number?)
function Analysis:stream(source, options, targets, on_progress)
  check.fields("run", options or {}, RUN_OPTIONS, "option")
  local given = merged(self.given, options or {})
  local opened = not (self.taps and core.props(source)) and sources.open(source, given)
  if not opened then
    local settings =
      { duration = given.duration, cues = given.cues, input = given.input, seed = given.seed, block = given.block }
    settings.rate, settings.on_problem = not self.given.rate and given.rate or nil, function() end
    local _, report = require("fermata").render(self.apply(source):to(table.unpack(targets or {})), settings)
    return report.faults[1] and error(report.faults[1], 0)
  end
  local _ <close> = opened.close and setmetatable({}, { __close = opened.close })
  if self.taps then
    check.fail "run: taps need an engine, so give a signal, such as Sound(path), and cues"
  end
  local started <close> = start(self, opened.input, sinks.extend({}, targets or {}))
  local time, fraction
  repeat
    time, fraction = opened.feed(started)
    local _ = on_progress and on_progress(fraction)
  until time
  local warning = opened.warning and opened.warning()
  if warning then
    self.warn(warning)
  end
  warn_of_late_markers(self, time)
  started:finish(time)
end

--- Analyses a sound file, a CSV or JSON file, a signal, a Buffer or a table, and returns the frames.
---@param source any
---@param options? table The attributes that a table lacks, such as `rate`; for a signal, `duration` and `cues`.
---@return fermata.Frames
function Analysis:run(source, options)
  local collected = {}
  self:stream(source, options, { collected })
  return collected
end

--- A stream to push frames into.
---@param options? table The attributes of its input, such as `rate` and `labels`; `osc` feeds it from there.
---@return fermata.Stream
function Analysis:open(options)
  check.fields("open", options or {}, OPEN_OPTIONS, "option")
  return require("fermata.analysis.stream").new(self, merged(self.given, options or {}))
end

--- Adds sinks to every run: functions, tables, paths, "log", or other analyses.
---@return fermata.Analysis
function Analysis:to(...)
  for _, target in ipairs { ... } do
    if reaches(target, self) then
      check.fail "to: an analysis cannot feed itself"
    end
  end
  local added = sinks.extend(self.sinks, table.pack(...))
  for _, target in ipairs { ... } do
    self.feeds[target] = true
  end
  for _, run in ipairs(self.runs:list()) do
    run:add(added)
  end
  return self
end

--- Changes a parameter, here and wherever the graph runs.
---@param address string Such as "onseg.threshold".
---@param value any
function Analysis:set(address, value)
  local nodes, change = graph.with(self.nodes, address, value)
  for _, run in ipairs(self.runs:list()) do
    if not run.closed then
      run:change(run.nodes and graph.with(run.nodes, address, value) or nodes, change)
    end
  end
  self.nodes = nodes
end

--- A parameter's value.
---@param address string
---@return any
function Analysis:get(address)
  return graph.get(self.nodes, address)
end

for _, name in ipairs { "stream", "run", "open", "to", "set", "get" } do
  local method = Analysis[name]
  Analysis[name] = core.public(function(self, ...)
    local _ = type(self) == "table" and rawget(self, "nodes")
      or check.fail("%s is a method: call it with a colon", name)
    return method(self, ...)
  end, method)
end

--- Markers from outside become taps, or an operator at the head of the graph.
---@param self fermata.Analysis
---@param markers any
local function take_markers(self, markers)
  local declared = require("fermata.session").current.addresses[markers]
  local props = core.props(declared or markers)
  if props then
    self.taps = props.is_control and props.name or markers
    return
  end
  local starts, ends, warning = sources.markers(markers)
  if warning then
    self.warn(warning)
  end
  rawset(self, "marker_starts", type(markers) == "string" and starts or nil)
  local node = graph.with(graph.with(graph.parse "markers", "starts", starts), "ends", ends)[1]
  table.insert(self.nodes, 1, node)
end

local public = {}

--- A graph of analysis operators, such as "slice<yin,fft<sum:scale,moments>>". `:run` analyses a file
--- or a table; after `>>` it runs live, and a column's label, capitalised, is a mapping.
---@param text string The graph. `fermata help operators` lists what it can hold.
---@param settings? table Parameters, such as ["slice.size"] = 1024; and rate, labels, markers and on_warning.
---@return fermata.Analysis
function public.Analysis(text, settings)
  settings = settings or {}
  if type(settings) ~= "table" or getmetatable(settings) or settings[1] ~= nil then
    check.fail('Analysis: its settings are a table, as in { ["slice.size"] = 1024 }, got %s', check.show(settings))
  end
  local self = setmetatable({
    label = "Analysis",
    text = text,
    nodes = graph.parse(check.text("Analysis: the graph", text)),
    given = { rate = settings.rate, labels = settings.labels },
    sinks = {},
    feeds = {},
    runs = roll.new(),
    warn = settings.on_warning or sinks.warn,
  }, metatable)
  frames.attributes("Analysis", self.given, { rate = 1 })
  for _, key in ipairs(check.keys(settings)) do
    self.nodes = OPTIONS[key] and self.nodes or graph.with(self.nodes, key, settings[key])
  end
  if settings.markers ~= nil then
    take_markers(self, settings.markers)
  end
  function self.apply(input)
    return require("fermata.analysis.live").attach(self, input)
  end
  function self.open_sink(input, call_back)
    local started = start(self, input, nil, call_back)
    self.runs:add(started)
    return started
  end
  return self
end

--- One analysis operator alone, fed by hand with `:push`, which returns the frames that come out.
---@param name string
---@param options? table Its parameters; and the attributes of its input, such as rate and labels.
---@return fermata.Stream
function public.Operator(name, options)
  local analysis, given = public.Analysis(check.text("Operator: the name", name)), {}
  local params = {}
  for _, param in ipairs(#analysis.nodes == 1 and analysis.nodes[1].operator.params or {}) do
    params[param.name] = true
  end
  if type(options or {}) ~= "table" then
    check.fail("Operator: its options are a table, got %s", check.show(options))
  end
  for _, key in ipairs(check.keys(options or {})) do
    if OPEN_OPTIONS[key] and not params[key] then
      given[key] = options[key]
    else
      analysis:set(key, options[key])
    end
  end
  return analysis:open(given)
end

return { public = public }
