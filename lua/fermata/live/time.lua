--- Lua in time: the functions that tasks are written with.
local check = require "fermata.check"
local clock = require "fermata.live.clock"
local core = require "fermata.native"
local duration = require "fermata.duration"
local held = require "fermata.live.held"
local parameter = require "fermata.signal.parameter"
local passage = require "fermata.score.passage"
local session = require "fermata.session"
local task = require "fermata.live.task"

local MOST_CAUGHT_UP = 256 -- calls by `every`

--- What `task`, `future`, `every` and `on` return.
---@class fermata.Handle
---@field private stopped? boolean
---@field private cancel? fun()
local Handle = { __name = "fermata.Task" }
Handle.__index = Handle

function Handle:stop()
  check.method(self, Handle, "stop", "handle:stop()")
  self.stopped = true
  if self.cancel then
    self.cancel()
  end
  local conductor = session.current.conductor
  if conductor and conductor.held[1] then
    local frame = conductor.task and task.frame(conductor.task) or conductor.now + conductor.lookahead
    held.release(conductor, frame, function(note)
      return note.handle == self
    end)
  end
end

Handle.stop = core.public(Handle.stop)

---@param name string
---@return fermata.Task
local function running(name)
  return task.current()
    or check.fail("%s works inside a task: put it in task(function() ... end), or in a function in an Interval", name)
end

---@param name string
---@param action any
---@return function
local function check_function(name, action)
  return type(action) == "function" and action or check.fail("%s needs a function, got %s", name, check.show(action))
end

---@param label string
---@param action function
---@param fields table
---@param ... any
---@return fermata.Handle
local function spawn(label, action, fields, ...)
  local handle, arguments = setmetatable({}, Handle), table.pack(...)
  fields.place = check.place(core.where())
  task.soon(label, function(parent)
    if not handle.stopped then
      function handle.cancel()
        task.stop(fields)
      end
      fields.handle = handle
      parent.conductor.editor:track(handle, fields)
      task.fork(parent, action, fields, table.unpack(arguments, 1, arguments.n))
    end
  end)
  return handle
end

local time = { public = {}, Handle = Handle }
local public = time.public

--- Runs a function as a task, from now, on the clock of the task that calls this.
---@param action function
---@param ... any Its arguments.
---@return fermata.Handle
function public.task(action, ...)
  return spawn("task", check_function("task", action), {}, ...)
end

--- Lets time pass, on the clock of the task's interval.
---@param span fermata.Time
function public.wait(span)
  local t = task.current() or running "wait"
  local c, seconds, samples, beats = t.instance.clock, span, 0, 0
  local kind = getmetatable(span)
  if kind or type(span) ~= "number" then
    span = kind == duration.Duration and span or duration.check("wait: the time", span)
    seconds, samples, beats = span.seconds, span.samples, span.beats + span.bars * c.bar
  end
  if not (seconds >= 0 and samples >= 0 and beats >= 0 and seconds + samples + beats <= 1e9) then
    duration.check("wait: the time", span)
  end
  clock.advance(t, seconds + samples / c.rate, beats)
  if t.conductor:skip_to(t) then
    task.act(t, "wait", seconds, samples, beats)
  elseif not task.hurry(t, seconds, samples, beats) then
    task.suspend(t, { "wait", seconds, samples, beats })
  end
end

--- Waits for the next point of a grid; on one, it does not wait. A grid in seconds counts from the
--- start of the score.
---@param grid fermata.Time
function public.align(grid)
  local t, step = running "align", duration.check_positive("align: the grid", grid)
  local c = t.instance.clock
  if duration.is_musical(step) then
    local beats = clock.grid(c, t.beats, duration.seconds(step, c.rate, c.tempo, c.bar) * c.tempo / 60)
    t.beats, t.extra, t.musical = beats, 0, true
    task.suspend(t, { "to_beat", beats })
  else
    local frames = duration.seconds(step, c.rate) * c.rate
    local frame = math.floor(math.ceil((clock.frame(c, t) - 0.5) / frames) * frames + 0.5)
    clock.place(c, t, frame)
    task.suspend(t, { "to_frame", frame })
  end
end

--- Waits until an expression, or a signal, holds; as a trigger does.
---@param trigger string|fermata.Signal
function public.wait_for(trigger)
  local t, place = running "wait_for", check.place(core.where())
  local timing = {}
  timing.trigger, timing.waits_for = require("fermata.score.formula").trigger("wait_for: the expression", trigger)
  local failure
  t.conductor.editor:add({
    timing = timing,
    label = "wait_for",
    task = t,
    on_end = function()
      task.resume_on(t, t.conductor.now)
    end,
    on_failure = function(problem)
      failure = problem
      task.resume_on(t, t.conductor.now)
      return true
    end,
  })
  t.awaits_trigger = true
  task.suspend(t, { "to_frame" }, true)
  t.awaits_trigger = nil
  if failure then
    error(check.placed(failure, place), 0)
  end
end

--- Calls a function after a time.
---@param delay fermata.Time
---@param action function
---@return fermata.Handle
function public.future(delay, action)
  delay, action = duration.check("future: the time", delay), check_function("future", action)
  return spawn("future", function()
    public.wait(delay)
    action()
  end, {})
end

--- Calls a function now and then at each period, with a count from 1, until it returns false.
---@param period fermata.Time
---@param action fun(count: integer): any
---@return fermata.Handle
function public.every(period, action)
  period, action = duration.check_positive("every: the period", period), check_function("every", action)
  return spawn("every", function()
    local passed = math.max(task.periods_behind(running "every", period) - MOST_CAUGHT_UP, 0)
    if passed > 0 then
      public.wait(period * passed)
    end
    for count = passed + 1, math.maxinteger do
      local t, result = running "every", nil
      local call = {
        on_error = function(message)
          result = false
          t.conductor.running:report(message, not t.on_error)
        end,
      }
      task.fork(t, function()
        result = action(count)
      end, call) -- a task of its own, so that its waits do not stretch the period
      if result == false then
        return
      end
      public.wait(period)
    end
  end, { repeats = true })
end

--- Calls a function, as a task, with the values of each message to an address. It declares the address
--- if nothing has.
---@param address string|fermata.Signal
---@param action function
---@return fermata.Handle
function public.on(address, action)
  local props, handle, place = core.props(address), setmetatable({}, Handle), check.place(core.where())
  address = props and props.is_control and props.name or check.address("on: the address", address)
  check_function("on", action)
  session.current.heard[address] = session.current.heard[address] or true
  task.soon("on", function(t)
    local conductor, scope, since = t.conductor, task.scope(t), task.frame(t)
    local list, listener = conductor.listeners[address] or {}, {}
    function listener.call(values)
      if scope.over then
        handle:stop()
      elseif conductor.now >= since and not handle.stopped then
        task.join(
          conductor,
          scope,
          conductor.now,
          action,
          { on_error = t.on_error, handle = handle, place = place },
          table.unpack(values)
        )
      end
    end
    function handle.cancel()
      for position = #list, 1, -1 do
        if list[position] == listener then
          table.remove(list, position)
        end
      end
    end
    conductor.listeners[address], list[#list + 1] = list, listener
    conductor.editor:track(handle, listener)
    conductor.editor:declare(address)
  end)
  return handle
end

--- The time in the score, in seconds, at which what the task does now is due; 0 while a script loads.
---@return number
function public.now()
  local t, conductor = task.current(), session.current.conductor
  if t then
    return clock.frame(t.instance.clock, t) / t.conductor.rate
  end
  return conductor and math.max(conductor.now, 0) / conductor.rate or 0
end

--- Sets the tempo: of the nearest interval around the task that has one of its own, or else of the whole
--- score. Returns the tempo.
---@param bpm? number
---@return number
function public.tempo(bpm)
  local t, current = task.current(), session.current
  if bpm == nil then
    return t and t.instance.clock.tempo or current.tempo or 120
  end
  current.tempo = check.number("tempo: beats a minute", bpm, 0.001, 100000)
  if current.conductor then
    task.soon("tempo", function(caller)
      local instance = caller.instance
      while instance.parent and not instance.node.props[passage.TEMPO] do
        instance = instance.parent
      end
      local keepers = instance.parent and { instance.node.signal } or caller.conductor.editor:tempo_keepers()
      for _, signal in ipairs(keepers) do
        parameter.set(signal, core.props(signal).schema.tempo, bpm)
      end
    end)
  end
  return bpm
end

return time
