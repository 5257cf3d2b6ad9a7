--- A graph that is fed by hand, or over OSC, on the control thread.
local check = require "fermata.check"
local core = require "fermata.native"
local frames = require "fermata.analysis.frames"
local graph = require "fermata.analysis.graph"
local runner = require "fermata.analysis.runner"
local service = require "fermata.analysis.service"
local sinks = require "fermata.analysis.sinks"

local USUAL_RATE, USUAL_FRAME_RATE = 48000, 100
local MOST_A_POLL = 1024 -- things that come over OSC

--- Its capitalised fields are its columns as signals, and it has the attributes of its output.
---@class fermata.Stream
---@field private state fermata.StreamState
---@field [string] any
local Stream = {}

---@class fermata.StreamState: fermata.Served
---@field nodes fermata.Graph
---@field given table The attributes of its input, as far as they are known.
---@field sinks fermata.Sink[]
---@field warn fun(message: string)
---@field runner? fermata.Runner
---@field read fun(batch: string): fermata.Frame[]
---@field columns? fermata.Columns
---@field inlet? fermata.OscInlet
---@field origin number The time from which frames are counted.
---@field count integer
---@field began? number On the wall clock.
---@field finished? boolean
---@field closed? boolean
---@field of_script boolean
---@field call_back? function
local State = {}
State.__index = State

--- The attributes of the input, where the first frame or the first operator has to tell them.
---@param values? any
---@return fermata.Attributes
function State:input_for(values)
  local given, first = self.given, self.nodes[1].operator
  local takes, size = first and first.takes or "frames", type(values) == "table" and #values or 1
  local usual = { rate = takes == "audio" and USUAL_RATE or USUAL_FRAME_RATE, columns = size }
  if takes == "audio" or given.rows or given.columns or given.labels then
    usual.columns = 1
  elseif takes ~= "frames" then -- `rate` is then that of the samples
    local rate, sliced = given.rate or USUAL_RATE, takes == "slices"
    local shape = { rate = rate / math.max(size, 1), source_rate = rate, rows = size, sliced = sliced }
    shape.domain = given.domain or sliced and size / rate or rate / 2
    return frames.attributes("the stream", shape, given)
  end
  return frames.attributes("the stream", given, usual)
end

---@param input? fermata.Attributes
---@return fermata.Runner
function State:open(input)
  if not self.runner then
    local opened = runner.open(self.nodes, input or self:input_for())
    self.runner, self.read, opened.sinks = opened, frames.reader(opened.output), sinks.new(opened.output)
    function opened.sinks.call_back(action, value)
      return self.call_back and (self.call_back(action, value) or true) or action(value)
    end
    opened.sinks:add(self.sinks)
    self:tell()
  end
  return self.runner
end

function State:tell()
  for _, warning in ipairs(self.runner.warnings) do
    self.warn(warning)
  end
end

---@param nodes fermata.Graph
---@param change fermata.GraphChange
function State:change(nodes, change)
  if self.runner then
    self.runner:change(nodes, change)
    self.read = frames.reader(self.runner.output)
    local _ = change.param.immediate or self:tell()
  end
  self.nodes = nodes
end

---@param added fermata.Sink[]
function State:add(added)
  table.move(added, 1, #added, #self.sinks + 1, self.sinks)
  return self.runner and self.runner.sinks:add(added)
end

--- When the next frame is due.
---@return number
function State:now()
  return self.origin + (self.runner and self.count / self.runner.input.rate or 0)
end

--- The stream's columns as signals: each frame is relayed to the engine.
---@return fermata.Columns
function State:signals()
  if not self.columns then
    local given = self.given
    if not (self.runner or given.labels or given.columns) then
      check.fail "Analysis: a stream's columns can be signals only once it knows them; open it with labels or columns"
    end
    local sources = { input = require("fermata").Silence(), relayed = true }
    self.columns = require("fermata.analysis.columns").new({}, {}, self:open().output, sources)
    core.props(self.columns.unit).stream = self
    local function write(_, batch)
      self.columns.probe:show(batch, service.due())
    end
    self:add {
      function()
        return { write = write, fixed = true }
      end,
    }
  end
  return self.columns
end

function State:is_playing()
  return not self.closed and (self.inlet or self.of_script) and true or false
end

function State:begin(served_by)
  self.call_back = self.inlet and served_by.call_back
end

function State:poll(_, seconds)
  for count = 1, self.inlet and MOST_A_POLL or 0 do
    self.inlet.input = self.inlet.input or self.runner and self.runner.input
    local verb, value = self.inlet:receive(count == 1 and seconds or 0)
    if not verb then
      return
    end
    local opened = self:open(self.inlet.input)
    if self.finished then
      opened:reset()
    end
    self.finished, self.origin = verb == "finish", self.inlet.last
    opened[verb](opened, value)
  end
end

--- A script's streams end with its performance; a program's are its own.
function State:conclude()
  if self.runner and not (self.finished or self.closed) and self.of_script then
    self.finished = true
    self.runner:finish(self:now())
  end
end

function State:release()
  self.call_back = nil
  if self.of_script then
    self:close()
  end
end

function State:close()
  local _ <close> = self.runner
  local inlet = self.inlet
  self.inlet, self.closed = nil, true
  return inlet and inlet:close()
end

---@param stream any
---@return fermata.StreamState
local function state_of(stream)
  local state = type(stream) == "table" and rawget(stream, "state")
    or check.fail "this is a method of a stream: call it with a colon"
  return not state.closed and state or check.fail "the stream is closed"
end

--- Feeds one frame; or, if the input has one value a frame, a list of samples. Returns the frames that
--- come of it.
---@param values number|number[]
---@param time? number By default the frame's own; or the next at the stream's rate, or the clock's if it is irregular.
---@return fermata.Frame[]
function Stream:push(values, time)
  local state = state_of(self)
  local opened = state.runner or state:open(state:input_for(values))
  local input, batch = opened.input, {}
  if state.finished then
    check.fail "push: the stream has finished; reset it first"
  end
  time = time or type(values) == "table" and values.time or nil
  if not time and input.irregular then
    local conductor = require("fermata.session").current.conductor
    local clock = conductor and conductor.now / conductor.rate or core.wall_time()
    state.began = state.began or clock
    time = clock - state.began
  end
  local origin, count = time and check.number("push: the time", time) or state.origin, time and 0 or state.count
  local are_frames = input.rows * input.columns == 1 and type(values) == "table"
  for index, frame in ipairs(are_frames and values or { values or {} }) do
    batch[index] = frames.pack("push: the frame", input, frame, origin + (count + index - 1) / input.rate)
  end
  state.origin, state.count = origin, count + #batch
  return state.read((opened:call("feed", table.concat(batch))))
end

--- Starts or ends a segment for the statistics in the graph. The stream must be `segmented`.
---@param time number
---@param starts boolean
---@param id? integer Tells overlapping segments apart.
function Stream:segment(time, starts, id)
  local state = state_of(self)
  if not state.given.segmented then
    check.fail "segment: open the stream with segmented = true"
  end
  state
    :open()
    :call("boundary", starts, check.number("segment: the time", time), check.integer("segment: the id", id or 0, 0))
end

--- Ends the stream, and returns the frames that were pending.
---@param time? number By default, when the next frame was due.
---@return fermata.Frame[]
function Stream:finish(time)
  local state = state_of(self)
  time = check.number("finish: the time", time or state:now())
  local pending = state.runner and not state.finished
  state.finished = true
  return pending and state.read(state.runner:finish(time)) or {}
end

--- Forgets all frames, and counts time from 0 again.
function Stream:reset()
  local state = state_of(self)
  state.origin, state.count, state.began, state.finished = 0, 0, nil, false
  return state.runner and state.runner:reset()
end

---@param address string
---@param value any
function Stream:set(address, value)
  local state = state_of(self)
  state:change(graph.with(state.nodes, address, value))
end

---@param address string
---@return any
function Stream:get(address)
  return graph.get(state_of(self).nodes, address)
end

--- Adds sinks.
---@return fermata.Stream
function Stream:to(...)
  state_of(self):add(sinks.extend({}, table.pack(...)))
  return self
end

--- A column as a signal.
---@param column string|integer
---@return fermata.Signal
function Stream:column(column)
  return state_of(self):signals():get(column)
end

--- Takes in what has come over OSC, waiting up to `seconds` for it. A performance does so by itself.
---@param seconds? number
function Stream:poll(seconds)
  state_of(self):poll(0, seconds)
end

function Stream:close()
  local state = type(self) == "table" and rawget(self, "state") or check.fail "close is a method: call it with a colon"
  state:close()
end

for name, method in pairs(Stream) do
  Stream[name] = core.public(method)
end

local metatable = { __name = "fermata.Stream", __close = Stream.close }

function metatable.__index(self, key)
  local state = rawget(self, "state")
  if type(key) == "string" and key:find "^%u" then
    return state:signals():get(key)
  elseif frames.ATTRIBUTES[key] then
    return state.runner and state.runner.output[key]
  end
  return Stream[key]
end

local stream = {}

---@param analysis fermata.Analysis
---@param given table The input's attributes, and perhaps `osc`.
---@return fermata.Stream
function stream.new(analysis, given)
  local session = require "fermata.session"
  local state = setmetatable(
    { nodes = analysis.nodes, given = given, sinks = {}, origin = 0, count = 0, warn = analysis.warn },
    State
  )
  state.of_script = session.current.folder ~= nil
  state:add(analysis.sinks)
  state.inlet = given.osc and require("fermata.analysis.osc").inlet(given.osc, given)
  if given.labels or given.columns or given.rows then
    state:open()
  end
  analysis.runs:add(state)
  service.enrol(state)
  if state.inlet and state.of_script then -- nothing else need hold it
    state.needs_lua = true
    session.current.inlets = { state, session.current.inlets }
  end
  return setmetatable({ state = state }, metatable)
end

return stream
