--- Tasks: Lua functions that run in time, on the clock of an interval. Each is a coroutine here and a
--- fiber in the engine (csrc/score/fiber.h). live/time.lua holds the public functions.
---
--- For other modules: `task.current()` is the running task or nil; `task.frame(t)` is the frame at which
--- what it does now will land; `task.process(label, fn)` makes a process of a function; and
--- `task.soon(label, fn)` runs a function as a task at once, or at the start of the score if it is not playing yet.
local check = require "fermata.check"
local clock = require "fermata.live.clock"
local core = require "fermata.native"
local duration = require "fermata.duration"
local passage = require "fermata.score.passage"
local session = require "fermata.session"

local MOST_HURRIED = 100000 -- waits in a row

---@class fermata.Task: fermata.Cursor
---@field owed? number[] Seconds, samples and beats that it has waited, and the engine has not been told.
---@field conductor fermata.Conductor
---@field instance fermata.Instance
---@field thread thread
---@field fiber? integer Made when it first acts.
---@field joined? integer The frame from which it runs, if it is no process.
---@field holds? boolean
---@field pending? any[] The wait that it is in, as a deed.
---@field awaits_trigger? boolean It is in `wait_for`.
---@field done? boolean
---@field handle? fermata.Handle What stops it, or the task that it was forked from.
---@field repeats? boolean It is an `every`.
---@field gentle? boolean Its assignments are crossfaded.
---@field on_done? fun()
---@field say? fun(text: string) Where its `print` goes.
---@field from_script? boolean A reload replaces it.
---@field on_error? fun(message: string)
---@field place? string Where it was asked for, for an error in a function that has no line of the user's.

local task = {}

---@return fermata.Task?
function task.current()
  local conductor = session.current.conductor
  return conductor and not session.current.loading and conductor.task or nil
end

---@param t fermata.Task
---@return integer
function task.frame(t)
  local conductor = t.conductor
  return math.max(math.floor(clock.frame(t.instance.clock, t) + 0.5), conductor.now + conductor.lookahead)
end

---@param t fermata.Task
---@return integer?
local function fiber_of(t)
  local conductor = t.conductor
  t.fiber = conductor:new_fiber() or check.fail("more than %d tasks are running", core.most_fibers)
  conductor.serial = conductor.serial + 1
  if t.joined then
    conductor:send(
      "deed",
      t.fiber,
      conductor.now + conductor.lookahead,
      "join",
      t.instance.node.key,
      t.joined,
      conductor.serial
    )
  end
  return t.fiber
end

--- Sends a deed of the task's; see csrc/bind/orders.c.
---@param t fermata.Task
---@param ... any
function task.act(t, ...)
  local conductor = t.conductor
  if t.owed then
    task.pay(t)
  end
  if not t.done then
    local fiber, floor = t.fiber or fiber_of(t), conductor.now + conductor.lookahead
    if conductor.outbox[1] or conductor.editor.dirty or not conductor.engine:deed(fiber, floor, ...) then
      conductor:send("deed", fiber, floor, ...)
    end
  end
end

--- Whether the task is catching up with a start that lies well in the past, so that its notes are left out.
---@param t fermata.Task
---@return boolean
function task.is_behind(t)
  local c, joined = t.instance.clock, t.instance.joined
  if joined then
    return clock.frame(c, t) < joined - 0.5
  end
  return t.seconds < c.seconds and clock.frame(c, t) < t.conductor.now - 2
end

--- Passes a wait that ends in the past, with no suspension. The engine is told of a run of them as one.
---@param t fermata.Task
---@param seconds number
---@param samples number
---@param beats number
---@return boolean passed
function task.hurry(t, seconds, samples, beats)
  local owed = task.is_behind(t) and not t.done and (t.owed or { 0, 0, 0, count = 0 })
  if not owed or seconds + samples + beats == 0 or owed.count == MOST_HURRIED then
    return false
  end
  owed[1], owed[2], owed[3], owed.count = owed[1] + seconds, owed[2] + samples, owed[3] + beats, owed.count + 1
  t.owed = owed
  clock.settle(t.instance.clock, t)
  return true
end

---@param t fermata.Task
function task.pay(t)
  local owed = t.owed --[[@as number[] ]]
  t.owed = nil
  task.act(t, "wait", owed[1], owed[2], owed[3])
end

--- How many whole periods a task that is catching up lies in the past.
---@param t fermata.Task
---@param period fermata.Duration
---@return integer
function task.periods_behind(t, period)
  local c = t.instance.clock
  local frames = duration.seconds(period, c.rate, c.tempo, c.bar) * c.rate / math.max(c.speed, 1e-3)
  return task.is_behind(t) and frames > 0 and math.floor((task.frame(t) - clock.frame(c, t)) / frames) or 0
end

--- Ends a task, at its own time if it is running, and otherwise as soon as can be.
---@param t fermata.Task
function task.stop(t)
  if t.done then
    return
  end
  local conductor, instance = t.conductor, t.instance
  if t.fiber then
    task.act(t, "end")
  end
  t.done, conductor.tasks[t], instance.tasks[t] = true, nil, nil
  if t.awaits_trigger then -- its part leaves with an edit, and until then holds the score open
    conductor.agenda:add {
      frame = conductor.now,
      action = function()
        conductor.editor:touch()
      end,
    }
  end
  if t.on_done then
    t.on_done()
  end
  instance.holding = instance.holding - (t.holds and 1 or 0)
  if t.holds and instance.holding == 0 and not instance.over then
    local frame = t.pending and conductor.now + conductor.lookahead or clock.frame(instance.clock, t)
    conductor:schedule(instance, clock.place(instance.clock, {}, frame), function()
      conductor.foresight:finish(instance, frame)
    end)
  end
end

---@param t fermata.Task
---@param problem any
local function report(t, problem)
  local message = require("fermata.perform.script").explain(problem, session.current.environment or {}, nil, t.thread)
  message = check.placed(message, t.place or "")
  if t.on_error then
    t.on_error(message)
  else
    t.conductor.running:report(message, true)
  end
end

---@param t fermata.Task
---@param ... any
local function resume(t, ...)
  local conductor, pending = t.conductor, t.pending
  local outer = conductor.task
  if pending then
    t.pending = nil
    conductor:send("deed", t.fiber, conductor.now + conductor.lookahead, pending[1], pending[2], pending[3], pending[4])
  end
  conductor.task = t
  local ran, problem = conductor.watchdog:resume(t.thread, ...)
  conductor.task = outer
  if not ran then
    report(t, problem)
  elseif not t.pending and not t.done and coroutine.status(t.thread) == "suspended" then
    report(t, "a task cannot call coroutine.yield; it waits with wait(t)")
  end
  if not t.pending then
    task.stop(t)
  end
end

---@param entry fermata.Entry
local function wake(entry)
  local t = entry.subject
  if not t.done then
    t.conductor.woken = t
    resume(t)
    t.conductor.woken = nil
  end
end

--- Suspends the running task. Its cursor has been moved, and `deed` tells the engine the same.
---@param t fermata.Task
---@param deed any[]
---@param unknown? boolean Nothing is scheduled: `task.resume_on` will be called.
function task.suspend(t, deed, unknown)
  local conductor = t.conductor
  if coroutine.running() ~= t.thread then
    check.fail "a task can wait only in its own coroutine, not in one that it made"
  end
  if t.owed then
    task.pay(t)
  end
  t.pending, t.fiber = deed, t.fiber or not t.done and fiber_of(t) or nil
  if not unknown and not t.done then
    local entry = conductor:schedule(t.instance, t, wake, t)
    -- Waits that add up to no time are an endless loop too.
    t.spins = entry.frame == t.spun_at and t.spins + 1 or 0
    t.spun_at = entry.frame
    if t.spins > 100000 then
      t.pending, entry.action = nil, nil
      check.fail "this task waited 100,000 times without time passing, and was ended; is it an endless loop?"
    end
  end
  coroutine.yield()
end

--- Lets a task that waits for the unknown go on from `frame`.
---@param t fermata.Task
---@param frame integer
function task.resume_on(t, frame)
  if not t.done then
    clock.place(t.instance.clock, t, frame)
    t.pending[2] = frame
    resume(t)
  end
end

---@param conductor fermata.Conductor
---@param instance fermata.Instance
---@param action function
---@param t table
---@return fermata.Task
local function new(conductor, instance, action, t)
  t.conductor, t.instance, t.thread = conductor, instance, coroutine.create(action)
  conductor.serial = conductor.serial + 1
  t.serial, conductor.tasks[t], instance.tasks[t] = conductor.serial, true, true
  instance.holding = instance.holding + (t.holds and 1 or 0)
  return t
end

--- Starts the task of a process, once all else that is due on this frame has been foreseen.
---@param conductor fermata.Conductor
---@param instance fermata.Instance
---@param action function
function task.open(conductor, instance, action)
  local fiber = conductor:new_fiber()
  if not fiber then
    conductor.running:report(("more than %d tasks are running"):format(core.most_fibers), true)
    return
  end
  local t = new(conductor, instance, action, { seconds = 0, beats = 0, holds = true, fiber = fiber })
  t.place = check.place(core.origin(instance.node.signal))
  instance.fiber, conductor.openers[fiber] = fiber, instance
  conductor:send(
    "deed",
    fiber,
    conductor.now + conductor.lookahead,
    "open",
    instance.node.key,
    math.max(conductor.now, -1),
    t.serial
  )
  conductor:schedule(instance, t, wake, t)
end

--- Starts a task where `parent` stands, and runs it up to its first wait.
---@param parent fermata.Task
---@param action function
---@param t table Becomes the task.
---@param ... any
function task.fork(parent, action, t, ...)
  if parent.done then
    return
  elseif (parent.depth or 0) > 50 then
    check.fail "tasks have started one another 50 deep without a wait; is it an endless recursion?"
  end
  t.seconds, t.beats, t.holds, t.on_error = parent.seconds, parent.beats, parent.holds, t.on_error or parent.on_error
  t.place = t.place or parent.place
  t.from_script, t.gentle, t.handle = parent.from_script, t.gentle and parent.gentle, t.handle or parent.handle
  local fiber = parent.conductor:new_fiber() or check.fail("more than %d tasks are running", core.most_fibers)
  new(parent.conductor, parent.instance, action, t)
  t.fiber, t.depth = fiber, (parent.depth or 0) + 1
  task.act(parent, "fork", fiber, t.serial)
  resume(t, ...)
  t.depth = nil
end

--- Starts a task on an interval that is running, from `frame`; it does not hold it open.
---@param conductor fermata.Conductor
---@param instance fermata.Instance
---@param frame integer
---@param action function
---@param t table Becomes the task.
---@param ... any
function task.join(conductor, instance, frame, action, t, ...)
  t.joined = frame
  resume(new(conductor, instance, action, clock.place(instance.clock, t, frame)), ...)
end

---@param instance fermata.Instance
function task.end_all(instance)
  for t in pairs(instance.tasks) do
    task.stop(t)
  end
end

--- The start that an instance foresaw has not come.
---@param conductor fermata.Conductor
---@param instance fermata.Instance
function task.discard(conductor, instance)
  if instance.fiber and conductor.openers[instance.fiber] == instance then
    conductor:send("deed", instance.fiber, 0, "discard")
  end
end

--- The interval whose end is the end of what a task has begun.
---@param t fermata.Task
---@return fermata.Instance
function task.scope(t)
  return t.instance.node.timing.form == "task" and t.instance.parent or t.instance
end

---@param label string
---@param action function
---@return fermata.Signal
function task.process(label, action)
  local props = passage.props(label, { form = "task" })
  props.action, session.current.has_tasks = action, true
  return core.describe("passage", props)
end

---@param label string
---@param action fun(t: fermata.Task)
function task.soon(label, action)
  local current, conductor = session.current, session.current.conductor
  if current.loading or not conductor then
    table.insert(current.deferred, { action = action, place = check.place(core.where()), label = label })
  elseif conductor.task then
    action(conductor.task)
  else
    task.join(conductor, conductor.foresight.root, conductor.now + conductor.lookahead, function()
      action(conductor.task)
    end, {})
  end
end

return task
