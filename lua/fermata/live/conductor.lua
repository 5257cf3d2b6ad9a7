--- Lua's side of a running score. It lives in *virtual time*: it takes the engine's notices and its own
--- agenda in order of frame, and whatever it does at virtual frame v lands no sooner than v plus the
--- lookahead. So it does the same things in the same order offline and live, at any block size.
local agenda = require "fermata.live.agenda"
local clock = require "fermata.live.clock"
local core = require "fermata.native"
local session = require "fermata.session"

---@class fermata.Conductor
---@field running fermata.Performance
---@field engine fermata.core.Engine
---@field rate integer
---@field lookahead integer Frames.
---@field now integer The virtual frame.
---@field agenda fermata.Agenda
---@field watchdog any
---@field task? fermata.Task The one that is running.
---@field woken? fermata.Task The one that the agenda itself has resumed.
---@field private limit integer Of `run_until`.
---@field tasks table<fermata.Task, boolean>
---@field held fermata.HeldNote[]
---@field values table<integer, number|string> What was last sent to each control, by key.
---@field listeners table<string, table[]> Of inputs and messages, by address.
---@field watchers table<integer, (fun(value: number?, frame: integer))[]> Of controls, by key.
---@field foresight fermata.Foresight
---@field editor fermata.Editor
---@field outbox table[] Calls that wait for an edit, or for room.
---@field private spare integer[] Fibers.
---@field private fibers integer
local Conductor = {}
Conductor.__index = Conductor

--- Calls a method of the engine, in order with all the others.
---@param method string
---@param ... any
function Conductor:send(method, ...)
  local engine = self.engine
  if self.outbox[1] or self.editor.dirty or not engine[method](engine, ...) then
    self.outbox[#self.outbox + 1] = table.pack(method, ...)
  end
end

--- Puts a call ahead of those that wait for the edit under way.
---@param position integer
---@param ... any
function Conductor:send_at(position, ...)
  table.insert(self.outbox, position, table.pack(...))
end

---@return integer
function Conductor:backlog()
  return #self.outbox
end

--- Plans the edit under way, if there is one, and sends what waited.
function Conductor:flush()
  if self.editor.dirty then
    self.editor:commit()
  end
  self:send_waiting()
end

function Conductor:send_waiting()
  local outbox, engine, sent = self.outbox, self.engine, 0
  while
    not self.editor.dirty
    and outbox[sent + 1]
    and engine[outbox[sent + 1][1]](engine, table.unpack(outbox[sent + 1], 2, outbox[sent + 1].n))
  do
    sent = sent + 1
  end
  self.outbox = sent > 0 and table.move(outbox, sent + 1, #outbox, 1, {}) or outbox
end

---@return integer? fiber Nil if all are in use.
function Conductor:new_fiber()
  if not self.spare[1] and self.fibers < core.most_fibers then
    self.spare[1], self.fibers = self.fibers, self.fibers + 1
  end
  return table.remove(self.spare)
end

---@param fiber integer
function Conductor:free_fiber(fiber)
  self.spare[#self.spare + 1], self.openers[fiber] = fiber, nil
end

--- The virtual frame at which to do what is due on `frame`.
---@param frame number
---@param ramps? boolean Its clock is changing, so that the estimate needs a margin.
---@return integer
function Conductor:ahead_of(frame, ramps)
  if frame > 2 ^ 60 then
    return math.maxinteger
  elseif frame < self.now then
    return self.now
  end
  local virtual = ((frame + 0.49) // 1 | 0) - self.lookahead - (ramps and self.lookahead // 4 or 0)
  return virtual > self.now and virtual or self.now
end

--- Has `action(entry, frame)` called one lookahead before `cursor` on an instance's clock, whatever
--- becomes of that clock, unless the instance ends first.
---@param instance fermata.Instance
---@param cursor fermata.Cursor
---@param action fun(entry: fermata.Entry, frame: number)
---@param subject? any
---@return fermata.Entry
function Conductor:schedule(instance, cursor, action, subject)
  local entry = {
    frame = self:ahead_of(clock.frame(instance.clock, cursor), instance.clock.ramps),
    action = action,
    instance = instance,
    cursor = cursor,
    subject = subject,
    serial = 0,
  }
  instance.entries[entry] = true
  return self.agenda:add(entry)
end

--- After a change to an instance's clock.
---@param instance fermata.Instance
function Conductor:reschedule(instance)
  local entries = {}
  for entry in pairs(instance.entries) do
    entries[#entries + 1] = entry.action and entry or nil
  end
  table.sort(entries, function(a, b)
    return a.serial < b.serial
  end)
  instance.entries = {}
  for _, entry in ipairs(entries) do
    if self:ahead_of(clock.frame(instance.clock, entry.cursor), instance.clock.ramps) == entry.frame then
      instance.entries[entry] = true
    else
      self:schedule(instance, entry.cursor, entry.action, entry.subject)
      entry.action = nil
    end
  end
end

---@param frame integer
function Conductor:move_to(frame)
  self.now = frame > self.now and frame or self.now
end

--- Moves on to where a task's wait ends, if that task is all that would happen until then. A dense
--- run of notes so costs no entry and no switch of coroutine.
---@param t fermata.Task
---@return boolean
function Conductor:skip_to(t)
  if self.woken ~= t or self.editor.dirty or t.done or not t.fiber or coroutine.running() ~= t.thread then
    return false
  end
  local c, rival = t.instance.clock, self.agenda[1]
  local frame = self:ahead_of(clock.frame(c, t), c.ramps)
  if frame == self.now or frame >= self.limit or rival and rival.frame <= frame then
    return false
  end
  self.now = frame
  self.watchdog:calm()
  clock.settle(c, t)
  return true
end

--- Does all that is due before virtual `frame`. The notices before it must have been heard.
---@param frame integer
function Conductor:run_until(frame)
  local list = self.agenda
  self.limit = frame
  while true do
    local entry = list:first()
    if self.editor.dirty and self.now < frame and not (entry and entry.frame <= self.now) then
      self:flush()
    elseif entry and entry.frame < frame then
      list:pop()
      self.now = entry.frame > self.now and entry.frame or self.now
      local instance = entry.instance
      if instance then
        instance.entries[entry] = nil
        clock.settle(instance.clock, entry.cursor)
      end
      entry.action(entry, instance and clock.frame(instance.clock, entry.cursor))
    else
      return
    end
  end
end

--- The frame that the engine may reach before Lua has to run again.
---@return integer
function Conductor:horizon()
  local entry = self.agenda:first()
  local frame = (self.editor.dirty or self.outbox[1]) and self.now or entry and entry.frame or math.maxinteger
  return math.min(frame, 1 << 60) + self.lookahead
end

--- Tells the handlers of `on` about an input or a message.
---@param address string
---@param values any[]
function Conductor:hear(address, values)
  local listeners = self.listeners[address]
  for _, listener in ipairs(listeners and table.move(listeners, 1, #listeners, 1, {}) or {}) do
    listener.call(values)
  end
end

---@param notice { key: integer, value: number?, word: integer?, frame: integer }
function Conductor:note_value(notice)
  if notice.frame > (self.assignments[notice.key] or -1) then
    self.assignments[notice.key], self.values[notice.key] =
      nil, notice.value or notice.word and core.word(notice.word) or self.values[notice.key]
  end
  for _, watcher in ipairs(self.watchers[notice.key] or {}) do
    watcher(notice.value, notice.frame)
  end
end

--- Lua reads back what it has assigned, until something sets the control after that has landed.
---@param key integer
---@param frame integer
function Conductor:assigned(key, frame)
  self.values[key], self.assignments[key] = nil, self.values[key] ~= nil and frame or self.assignments[key] and frame
end

function Conductor:close()
  self.watchdog:stop()
  session.current.conductor = self.outer
end

local conductor = {}

--- Starts the tasks of the score's first frames.
---@param running fermata.Performance
---@return fermata.Conductor
function conductor.new(running)
  local lookahead = running.lookahead
  local self = setmetatable({
    running = running,
    engine = running.engine,
    rate = running.options.rate,
    lookahead = lookahead,
    now = -lookahead,
    agenda = agenda.new(),
    outbox = {},
    spare = {},
    fibers = 0,
    tasks = {},
    held = {},
    values = {},
    assignments = {},
    openers = {},
    listeners = {},
    watchers = {},
    serial = 0,
    watchdog = core.watchdog(running.offline and 3 or 1),
    outer = session.current.conductor,
  }, Conductor)
  session.current.conductor = self
  self.editor = require("fermata.live.editor").new(self)
  self.foresight = require("fermata.live.foresight").new(self)
  return self
end

return conductor
