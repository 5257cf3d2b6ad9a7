--- One run of a score on an engine: what `render` and `play` have in common.
local buffer = require "fermata.signal.buffer"
local check = require "fermata.check"
local core = require "fermata.native"
local cues = require "fermata.io.cues"
local duration = require "fermata.duration"
local interval = require "fermata.score.interval"
local output = require "fermata.io.output"
local services = require("fermata.perform.options").services
local parameter = require "fermata.signal.parameter"
local passage = require "fermata.score.passage"
local script = require "fermata.perform.script"
local session = require "fermata.session"
local trace = require "fermata.io.trace"

---@class fermata.Waiting
---@field handle lightuserdata A press on it fires the trigger.
---@field name? string
---@field text string The trigger as it was written.

--- Each method is optional, and is called on the control thread.
---@class fermata.Service
---@field poll? fun(self: fermata.Service) Every few milliseconds live, and between pulls offline.
---@field event? fun(self: fermata.Service, event: fermata.Event)
---@field finish? fun(self: fermata.Service) After the last frame, if all went well. It may raise.
---@field close? fun(self: fermata.Service) Always, while the engine still exists.

---@class fermata.Performance
---@field offline boolean
---@field services fermata.Service[]
---@field options table<string, any>
---@field root fermata.Signal
---@field engine fermata.core.Engine
---@field tempo? number The score's own, for times in beats that come from outside it.
---@field bar? number
---@field first_frame integer
---@field playing table<string, integer> When each named interval that runs began, as a serial number.
---@field waiting fermata.Waiting[]
---@field faults string[]
---@field private entered table
---@field private trace? fermata.Output
---@field private seen table<string, boolean>
---@field private starts integer
---@field private past? fermata.Event[] While it seeks: events that may turn out to be past.
local Performance = {}
Performance.__index = Performance

local performance = {}

---@param score any A signal, or the path of a script.
---@param options table<string, any>
---@return any[]
local function sounding_of(score, options)
  if type(score) ~= "string" then
    parameter.signal_props("the score", score)
    return { interval.process("the score", 1, score) }
  end
  local sounding = script.run(score, options.arg and table.move(options.arg, 1, #options.arg, 1, {}))
  if #sounding == 0 then
    error(
      ("%s: the script returns nothing to sound; end it with `return` and a signal or an interval"):format(score),
      0
    )
  end
  for index, each in ipairs(sounding) do
    local props = core.props(each)
    local usable, result = pcall(interval.process, "the score", index, each)
    if not usable then
      local place = props and check.place(core.origin(each)) or score .. ": "
      local text = "%sthe script must return a signal or an interval, got %s%s"
      error(text:format(place, check.show(each), props and props.needs_input and ", which has no input" or ""), 0)
    end
    sounding[index] = result
  end
  return sounding
end

--- Loads a score. Keep the result in a to-be-closed variable.
---@param score any A signal, or the path of a script.
---@param options table<string, any> Checked ones.
---@return fermata.Performance
function performance.load(score, options)
  local own = type(score) == "string" and session.new(score:match "^.*/" or "") or session.current
  local self = setmetatable(
    { options = options, playing = {}, waiting = {}, faults = {}, seen = {}, starts = 0, first_frame = 0 },
    Performance
  )
  self.entered, self.services = session.enter(own), {}
  if type(score) == "string" then
    math.randomseed(options.seed)
  end
  local loaded, sounding = pcall(sounding_of, score, options)
  if loaded then
    loaded, self.root = pcall(interval.public.Interval, sounding)
  end
  if not loaded then
    self:__close()
    error(self.root or sounding, 0)
  end
  local top = #sounding == 1 and core.props(sounding[1])
  if top and top.passage then
    self.tempo, self.bar = tonumber(top[passage.TEMPO]), tonumber(top[passage.METER])
  end
  return self
end

---@param time fermata.Duration
---@return integer
function Performance:frames(time)
  return duration.frames(time, self.options.rate, self.tempo, self.bar)
end

--- The engine's handle for an address, in any letter case if that is unambiguous.
---@param address string
---@return lightuserdata?
---@return string? problem
function Performance:control(address)
  local handle, problem = self.engine:control(address)
  if handle then
    return handle
  end
  local alike = {}
  for _, other in ipairs(self.engine:addresses()) do
    alike[#alike + 1] = other:lower() == address:lower() and other or nil
  end
  return #alike == 1 and self.engine:control(alike[1]) or nil, problem
end

---@private
function Performance:load_cues()
  local given, commands = self.options.cues, {}
  if type(given) == "string" then
    session.reads(given)
  end
  for index, cue in ipairs(type(given) == "string" and cues.read(given) or cues.from_rows(given)) do
    local handle, problem = self:control(cue.address)
    commands[index] = { handle or error(cue.place .. problem, 0), cue.values[1], self:frames(cue.time), index }
  end
  table.sort(commands, function(a, b)
    return a[3] < b[3] or a[3] == b[3] and a[4] < b[4]
  end)
  self.engine:cue(commands)
end

--- Plans the score at the options' rate.
---@param offline boolean
function Performance:plan(offline)
  local options, controls = self.options, session.current.controls
  self.offline = offline
  self.engine = core.engine(self.root, {
    rate = options.rate,
    lanes = options.lanes,
    seed = options.seed,
    offline = offline,
    controls = table.move(controls, 1, #controls, 1, {}),
  })
  if options.cues then
    self:load_cues()
  end
end

--- Opens the files, seeks, and readies the engine to be pulled.
---@param take { path?: string, width?: integer, input_width?: integer, live?: boolean, [string]: any }
function Performance:begin(take)
  local options = self.options
  if type(options.input) == "string" then
    session.reads(options.input)
    take.input = buffer.load("input", options.input)
  elseif options.input then
    take.input = buffer.samples_of("input", options.input)
  end
  for _, path in pairs { take.path, options.trace } do
    session.guard(path)
  end
  self.trace = options.trace and output.open(options.trace, take.live)
  for _, kind in ipairs(services) do
    self.services[#self.services + 1] = kind.start(self)
  end
  if options.from then
    require("fermata.perform.seek").run(self, take.input)
  end
  take.block, take.bits, take.frames = options.block, options.bits, options.duration and self:frames(options.duration)
  self.input_frames = take.input and take.input:shape() * options.rate // select(3, take.input:shape()) or 0
  self.engine:begin(take)
end

--- Tells the user of something that went wrong without stopping the sound; each thing once.
---@param message string
---@param is_fault? boolean It makes the exit status 1.
function Performance:report(message, is_fault)
  if self.seen[message] then
    return
  end
  self.seen[message] = true
  self.faults[#self.faults + 1] = is_fault and message or nil
  if self.options.on_problem then
    self.options.on_problem(message)
  else
    io.stderr:write("fermata: ", message, "\n")
  end
end

--- Calls a method of every service that has it.
---@param method string
---@param ... any
function Performance:serve(method, ...)
  for _, service in ipairs(self.services) do
    if service[method] then
      service[method](service, ...)
    end
  end
end

---@param event fermata.Event
function Performance:emit(event)
  if self.past then
    self.past[#self.past + 1] = event
    return
  end
  if self.trace then
    self.trace:write(trace.line(event))
  end
  self:serve("event", event)
  if self.options.on_event then
    self.options.on_event(event)
  end
end

--- What to do about each kind of notice from the engine.
---@type table<string, fun(self: fermata.Performance, notice: table)>
performance.handlers = {}
local handlers = performance.handlers

function handlers.skip(self, notice)
  self:emit { frame = notice.frame, event = notice.event, name = notice.name }
end

function handlers.start(self, notice)
  self.starts = self.starts + 1
  self.playing[notice.name] = self.starts
  handlers.skip(self, notice)
end

function handlers.stop(self, notice)
  self.playing[notice.name] = nil
  handlers.skip(self, notice)
end

function handlers.message(self, notice)
  local props = core.props(notice.signal)
  self:emit { frame = notice.frame, event = "message", address = props.address, values = props.values }
end

function handlers.armed(self, notice)
  table.insert(self.waiting, notice)
end

function handlers.disarmed(self, notice)
  for index = #self.waiting, 1, -1 do
    if self.waiting[index].handle == notice.handle then
      table.remove(self.waiting, index)
    end
  end
end

function handlers.fault(self, notice)
  local who = notice.label:find "^%a" and notice.label or "the result of " .. notice.label
  who = notice.name and ("%s '%s'"):format(who, notice.name) or who
  self:report(("%s%s %s"):format(check.place(notice.file, notice.line), who, notice.text), true)
end

function handlers.late(self, notice)
  self:report(("an event at frame %d came %d frames late"):format(notice.frame, notice.value))
end

--- Reads what the engine has to tell.
function Performance:listen()
  for notice in self.engine.notice, self.engine do
    handlers[notice.event](self, notice)
  end
  self:serve "poll"
end

---@class fermata.Report
---@field frames integer
---@field rate integer
---@field seconds number
---@field peak number
---@field faults string[] Units that were silenced, and the like.

--- Closes the files; returns the report, and the samples if they stayed in memory.
---@return fermata.Report
---@return fermata.core.Samples?
function Performance:finish()
  local samples = self.engine:finish()
  local progress, rate = self.engine:progress(), self.options.rate
  self:listen()
  if progress.lost_notices > 0 then
    self:report(("%d events came too fast to be traced"):format(progress.lost_notices), true)
  end
  self:serve "finish"
  if self.trace then
    self.trace:commit()
  end
  return {
    frames = progress.frames,
    rate = rate,
    seconds = progress.frames / rate,
    peak = progress.peak,
    faults = self.faults,
  },
    samples
end

function Performance:__close()
  local _ <close> = self.entered
  local _ <close> = self.trace
  local _ <close> = self.engine
  self:serve "close"
end

return performance
