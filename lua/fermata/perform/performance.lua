--- One run of a score on an engine: what `render` and `play` have in common.
local buffer = require "fermata.signal.buffer"
local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"
local loading = require "fermata.perform.loading"
local notices = require "fermata.perform.notices"
local output = require "fermata.io.output"
local printable = require "fermata.io.printable"
local services = require("fermata.perform.options").services
local session = require "fermata.session"
local trace = require "fermata.io.trace"

---@class fermata.Waiting
---@field handle lightuserdata Tells it from the others. The input /fermata/fire takes its place in the list.
---@field name? string
---@field text string The trigger as it was written.

--- Each method is optional, and is called on the control thread.
---@class fermata.Service
---@field poll? fun(self: fermata.Service) Every few milliseconds live, and between pulls offline.
---@field input? fun(self: fermata.Service, address: string, values: any[], frame: integer)
---@field edited? fun(self: fermata.Service) The score has been planned anew.
---@field event? fun(self: fermata.Service, event: fermata.Event)
---@field passed? fun(self: fermata.Service, event: fermata.Event) During a seek. It may also come as an `event`.
---@field arrived? fun(self: fermata.Service, frame: integer) A seek has ended; nothing has been pulled.
---@field finish? fun(self: fermata.Service) After the last frame, if all went well. It may raise.
---@field close? fun(self: fermata.Service) Always, while the engine still exists.

---@class fermata.Performance
---@field offline boolean
---@field lookahead integer Frames.
---@field parts fermata.Part[] What the script returned or played.
---@field is_live? boolean
---@field conductor? fermata.Conductor If Lua takes part.
---@field [string] any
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
---@field chase? fermata.Chase While it seeks.
---@field private past? fermata.Event[] While it seeks: events that may turn out to be past.
local Performance = require "fermata.perform.inputs"
Performance.__index = Performance

local performance = { handlers = notices }

--- Loads a score. Keep the result in a to-be-closed variable.
---@param score any A signal, or the path of a script.
---@param options table<string, any> Checked ones.
---@return fermata.Performance
function performance.load(score, options)
  local journal = type(options.cues) == "string" and require("fermata.perform.journalling").adopt(options) or nil
  if score == nil and not options.repl and not journal then
    check.fail "there is no score to play; give a signal, or the path of a script"
  elseif score == nil and journal and journal.settings.score then
    score = options["run-code"] and tostring(journal.settings.score[1])
      or check.fail(
        "%s is a journal of the script '%s': name that script, or add --run-code",
        options.cues,
        journal.settings.score[1]
      )
  end
  local own = (type(score) == "string" or score == nil) and session.new((score or ""):match "^.*/" or "")
    or session.for_signal()
  local self = setmetatable(
    { options = options, playing = {}, waiting = {}, faults = {}, seen = {}, starts = 0, first_frame = 0 },
    Performance
  )
  if type(score) == "string" or score == nil then
    function own.tell(message)
      self:tell(message)
    end
  end
  self.entered, self.services = session.enter(own), {}
  self.journal, self.script = journal, type(score) == "string" and score or nil
  self.given_words = {}
  self.tags, self.last_tag, self.on_their_way, self.cues_sent = {}, 0, 0, 0
  self.outer_limit = core.limit_memory(options.memory and options.memory << 20 or core.machine_memory() // 4)
  local loaded, problem = core.guarded(loading.load, self, score)
  if not loaded then
    self:__close()
    error(problem, 0)
  end
  return self
end

---@param time fermata.Duration
---@return integer
function Performance:frames(time)
  return duration.frames(time, self.options.rate, self.tempo, self.bar)
end

--- Plans the score at the options' rate.
---@param offline boolean
function Performance:plan(offline)
  local options = self.options
  self.offline, self.lookahead = offline, math.max(duration.frames(options.lookahead, options.rate), 1)
  self.cues = self:read_cues()
  self.engine = core.engine(self.root, {
    rate = options.rate,
    lanes = options.lanes,
    seed = options.seed,
    offline = offline,
    controls = session.controls(),
    live = self.is_live,
    -- A sound card's input is heard at once, in the replay of its journal too.
    monitors = options.input_from_start or not offline and not options.input and options.device ~= "null",
    lookahead = self.lookahead,
  })
  for _, cue in ipairs(self.has_code and {} or self.cues) do
    local known, problem = self:knows(cue.address)
    if not known and not self.journal and not self.engine:facts().is_live then
      error(cue.place .. problem, 0)
    end
  end
end

--- Opens the files, seeks, and readies the engine to be pulled.
---@param take { path?: string, width?: integer, input_width?: integer, live?: boolean, [string]: any }
function Performance:begin(take)
  local options = self.options
  self.take, take.fades, take.limiter, take.input_from_start =
    take, options.fades, options.limiter, options.input_from_start
  if type(options.input) == "string" then
    session.reads(options.input)
    take.input = buffer.load("input", options.input, true)
  elseif options.input then
    take.input = buffer.samples_of("input", options.input)
  end
  for _, path in pairs { take.path, options.trace } do
    session.guard(path)
  end
  self.trace = options.trace and output.open(options.trace, take.live)
  self.conductor = self.engine:facts().is_live and require("fermata.live.conductor").new(self) or nil
  for _, kind in ipairs(services) do
    self.services[#self.services + 1] = kind.start(self)
  end
  self:send_cues()
  if self.conductor then
    self.conductor.foresight:start()
    self:listen()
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
  self:tell(message)
end

--- Tells the user something, however often it has been told.
---@param message string
function Performance:tell(message)
  if self.options.on_problem then
    self.options.on_problem(message)
  else
    printable.complain(message)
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
    self:serve("passed", event)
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

--- Reads what the engine has to tell, and lets Lua catch up with it.
function Performance:listen()
  local engine, conductor = self.engine, self.conductor
  local position = engine:position() -- every notice before it has been written
  for notice in engine.notice, engine do
    if conductor then
      conductor:run_until(notice.frame)
      conductor:move_to(notice.frame)
    end
    notices[notice.event](self, notice)
    if notice.frame > position then -- or a score that tells faster than Lua listens would never let go
      break
    end
  end
  if conductor then
    conductor:run_until(position)
    conductor:send_waiting()
  end
  self:serve "poll"
end

--- The frame to which the engine may be pulled before it is listened to again.
---@param frames integer At most so many more.
---@return integer
function Performance:horizon(frames)
  local position = self.engine:position()
  return math.max(
    math.min(position + frames, self.conductor and self.conductor:horizon() or math.maxinteger),
    position + 1
  )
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
  local samples, unrecorded = self.engine:finish()
  local progress, rate = self.engine:progress(), self.options.rate
  if unrecorded and not table.concat(self.faults):find(unrecorded, 1, true) then
    self:report("the recording is not whole: " .. unrecorded, true)
  end
  if progress.input_problem then
    self:report("the input " .. progress.input_problem, true)
  end
  if self.conductor then
    self.conductor.agenda = require("fermata.live.agenda").new() -- nothing more can be heard
  end
  self:listen()
  if progress.lost_notices > 0 then
    self:report(("%d events came too fast to be traced"):format(progress.lost_notices), true)
  end
  self:serve "finish"
  if self.trace and self.offline then
    self.trace:commit()
  elseif self.trace then
    local traced, problem = pcall(self.trace.commit, self.trace)
    if not traced then
      self:report("the trace is not whole: " .. problem, true)
    end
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
  core.limit_memory(self.outer_limit)
  self:serve "close"
  if self.conductor then
    self.conductor:close()
  end
end

return performance
