--- `signal >> analysis`: a graph inside the engine. Operators in Lua, and all that follows them, run
--- on the control thread, and their results go back to the columns.
local check = require "fermata.check"
local columns = require "fermata.analysis.columns"
local core = require "fermata.native"
local frames = require "fermata.analysis.frames"
local graph = require "fermata.analysis.graph"
local object = require "fermata.signal.object"
local runner = require "fermata.analysis.runner"
local service = require "fermata.analysis.service"
local sinks = require "fermata.analysis.sinks"

--- The engine's rate is not known yet, and the labels are needed now.
local LIKELY_RATES = { 48000, 44100, 8000, 192000 }

---@class fermata.LiveAnalysis: fermata.Served
---@field analysis fermata.Analysis
---@field columns fermata.Columns
---@field split integer Nodes that run on the audio thread.
---@field own fermata.Sink[]
---@field targets table<any, fermata.Sink>
---@field sinks? fermata.Sinks While it plays.
---@field tail? fermata.Runner The rest of the graph, while it plays.
---@field feed_tail fun(batch: string)
---@field last? number The time of a recent frame.
---@field running? fermata.Performance
local Live = {}
Live.__index = Live

local live = {}

---@param nodes fermata.Graph
---@param split integer
---@return table[]
local function head_of(nodes, split)
  return graph.elements(split > 0 and table.move(nodes, 1, split, 1, {}) or graph.parse "_")
end

function Live:is_playing()
  return self.columns.probe:outcome() ~= nil
end

function Live:begin(served_by)
  local running = served_by.running
  local nodes, probe = self.analysis.nodes, self.columns.probe
  local output, warnings = probe:outcome()
  self.running = running
  if self.split < #nodes then
    self.tail = runner.open(table.move(nodes, self.split + 1, #nodes, 1, {}), output)
    output = self.tail.output
    table.move(self.tail.warnings, 1, #self.tail.warnings, #warnings + 1, warnings)
  end
  for _, warning in ipairs(warnings) do
    running:report(check.place(core.origin(self.columns.unit)) .. warning)
  end
  self.columns.output, self.sinks = output, sinks.new(output)
  self.sinks.guard, self.sinks.call_back = served_by.guard, served_by.call_back
  function self.feed_tail(batch)
    self:deliver((self.tail:call("feed", batch)))
  end
  self.sinks:add(self.analysis.sinks)
  self.sinks:add(self.own)
end

--- Passes on what came out of the engine, or out of the rest of the graph.
---@private
---@param batch string
function Live:deliver(batch)
  if self.tail then
    self.columns.probe:show(batch, service.due())
  end
  self.sinks:write(batch)
end

function Live:poll(before)
  local batch, lost = self.columns.probe:drain(before)
  self.last = batch ~= "" and ("d"):unpack(batch) or self.last
  if lost > 0 then
    self.running:report(
      check.place(core.origin(self.columns.unit)) .. "Analysis: frames came too fast for Lua, and some were lost",
      true
    )
  end
  if self.sinks and batch ~= "" and self.tail then
    self.sinks.call_back(self.feed_tail, batch)
  elseif self.sinks then
    self:deliver(batch)
  end
end

function Live:conclude()
  local time = self:is_playing() and self.columns.probe:finish() or self.last or 0
  self:poll(math.maxinteger)
  if self.sinks then
    self:deliver(self.tail and self.tail:finish(time) or "")
    self.sinks:finish(time)
  end
end

function Live:release()
  local _ <close> = self.tail
  local writers = self.sinks
  self.tail, self.sinks, self.running = nil, nil, nil
  return writers and writers:close()
end

--- For sinks that join it, or its Analysis.
---@param added fermata.Sink[]
function Live:add(added)
  self.columns.probe:hear(true)
  self.needs_lua = true
  return self.sinks and self.sinks:add(added)
end

---@param nodes fermata.Graph
---@param change fermata.GraphChange
function Live:change(nodes, change)
  if change.position <= self.split then
    local option = change.param.immediate and change.param.index
    local problem =
      self.columns.probe:change(head_of(nodes, self.split), service.due(), change.position - 1, option, change.value)
    return problem and check.fail("Analysis: %s", problem)
  elseif self.tail then
    local shifted = { position = change.position - self.split, param = change.param, value = change.value }
    self.tail:change(table.move(nodes, self.split + 1, #nodes, 1, {}), shifted)
  end
end

---@param signal any
---@return fermata.LiveAnalysis
local function live_of(signal)
  return (core.props(signal) or {}).live or check.fail "this is a method of a stream: call it with a colon"
end

local METHODS = object.methods {
  to = function(signal, ...)
    local self, targets = live_of(signal), table.pack(...)
    local added = sinks.extend(self.own, targets)
    for index, sink in ipairs(added) do
      self.targets[targets[index]] = sink
    end
    self:add(added)
    return signal
  end,
  detach = function(signal, target)
    local self = live_of(signal)
    local sink = self.targets[target] or check.fail("detach: %s is not a sink of this stream", check.show(target))
    for index = #self.own, 1, -1 do
      local _ = self.own[index] == sink and table.remove(self.own, index)
    end
    self.targets[target] = nil
    return self.sinks and self.sinks:remove(sink)
  end,
  column = function(signal, column)
    return live_of(signal).columns:get(column)
  end,
}

local READERS = setmetatable({}, {
  __index = function(_, key)
    return (type(key) == "string" and key:find "^%u" or nil)
      and function(_, props)
        return props.live.columns:get(key)
      end
  end,
})
for key in pairs(frames.ATTRIBUTES) do
  READERS[key] = function(_, props)
    return props.live.columns.output[key]
  end
end

--- A signal that is 1 for a sample whenever a control is pressed.
---@param address string
---@return fermata.Signal
local function presses_of(address)
  local F = require "fermata"
  return F.Sequence { F.Interval { trigger = address }, F.Loop { F.Interval { trigger = address, F.Buffer { 1 } } } }
end

---@param analysis fermata.Analysis
---@param input table
---@return fermata.Attributes
local function likely_output(analysis, input)
  local first_problem
  for _, rate in ipairs(LIKELY_RATES) do
    local opened, trial = pcall(runner.open, analysis.nodes, frames.attributes("Analysis", input, { rate = rate }))
    if opened then
      trial:close()
      return trial.output
    end
    first_problem = first_problem or trial
  end
  error(first_problem, 0)
end

---@param analysis fermata.Analysis
---@param signal fermata.Signal|number
---@return fermata.Signal
function live.attach(analysis, signal)
  local nodes, given, taps = analysis.nodes, analysis.given, analysis.taps
  local width = given.rate and type(signal) ~= "number" and signal.width or 1
  if given.labels and #given.labels ~= width then
    local hint = given.rate and "" or "; without a rate, the input is sound, mixed to one"
    check.fail("Analysis: there are %d labels for %d channels%s", #given.labels, width, hint)
  end
  local input = { rate = given.rate, rows = 1, columns = width, labels = given.labels, segmented = taps ~= nil }
  local split = graph.native_part(nodes)
  for index = split + 1, taps and #nodes or 0 do
    if nodes[index].operator and nodes[index].operator.gathers then
      check.fail("Analysis: taps cannot pass an operator in Lua; put %s before it", nodes[index].instance)
    end
  end
  taps = type(taps) == "string" and presses_of(taps) or taps
  local self = setmetatable({ analysis = analysis, split = split, own = {}, targets = {} }, Live)
  self.columns = columns.new(
    head_of(nodes, split),
    input,
    likely_output(analysis, input),
    { input = signal, taps = taps, relayed = split < #nodes }
  )
  if split < #nodes or analysis.sinks[1] then
    self:add {}
  end
  local stream = self.columns.unit:pick(1)
  local props = core.props(stream)
  props.live, props.methods, props.readers, props.label = self, METHODS, READERS, "Analysis"
  props.columns = {} -- for the nearest spelling
  for _, label in ipairs(self.columns.output.labels or {}) do
    props.columns[frames.capitalised(label)] = true
  end
  core.props(self.columns.unit).live = self -- a column alone keeps it alive
  analysis.runs:add(self)
  service.enrol(self)
  return stream
end

return live
