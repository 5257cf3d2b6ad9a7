--- A task has to run one lookahead before its interval starts. So Lua plays the parts of the score that
--- hold tasks ahead of the engine, as far as fixed lengths and the tasks' own ends tell. What a trigger or
--- a condition decides, it learns from the engine when it has happened.
local clock = require "fermata.live.clock"
local core = require "fermata.native"
local held = require "fermata.live.held"
local passage = require "fermata.score.passage"
local task = require "fermata.live.task"

--- One start of a node, foreseen or real.
---@class fermata.Instance
---@field node table Its sketch.
---@field parent? fermata.Instance
---@field clock fermata.Clock
---@field entries table<fermata.Entry, boolean> On its clock.
---@field inside table<fermata.Instance, boolean>
---@field begun table<integer, boolean> Its children that have been cued in this pass, by key.
---@field done table<integer, number|false> The frames at which they ended; false if skipped.
---@field tasks table<fermata.Task, boolean>
---@field holding integer Tasks that keep it open.
---@field passes integer
---@field ended_on? number The frame.
---@field over? boolean
---@field real? boolean The engine has started it.
---@field fiber? integer Of its first task.
---@field has_held? boolean A task has held a note in it.
---@field adopted? boolean It was running before Lua followed it, so which of its children are over is not known.
---@field joined? integer The frame of the edit that added it to an interval that was running.

---@class fermata.Foresight
---@field root fermata.Instance
---@field private conductor fermata.Conductor
---@field private nodes table<integer, table>
---@field private foreseen table<integer, fermata.Instance[]> Not yet started by the engine, by key.
---@field private real table<integer, fermata.Instance>
local Foresight = {}
Foresight.__index = Foresight

local ORIGIN = { seconds = 0, beats = 0 }

---@param instance fermata.Instance
---@param from fermata.Cursor
---@param span table
---@return fermata.Cursor
local function after(instance, from, span)
  local cursor, c = { seconds = from.seconds, beats = from.beats }, instance.clock
  clock.advance(cursor, span.seconds + span.samples / c.rate, span.beats + span.bars * c.bar)
  return cursor
end

---@private
---@param node table
---@param parent? table
function Foresight:index(node, parent)
  node.props, node.parent = core.props(node.signal), parent
  node.timing = node.props.passage
  self.nodes[node.key] = node
  for _, list in ipairs { node.children, node.embedded } do
    for position, child in ipairs(list) do
      child.index = list == node.children and position or nil
      self:index(child, node)
    end
  end
end

--- A child's start point is on `frame`.
---@private
---@param parent fermata.Instance
---@param node table
---@param frame number
function Foresight:cue(parent, node, frame)
  local timing, date = node.timing, node.timing.start_date
  if parent.begun[node.key] or timing.condition or date and not core.props(date.signal)[1] then
    return
  end
  local from = date and ORIGIN or clock.place(parent.clock, {}, frame)
  local offset = date and core.props(date.signal)[1] or timing.at
  if not offset then
    self:begin(parent, node, frame)
    return
  end
  self.conductor:schedule(parent, after(parent, from, offset), function(_, due)
    if not parent.begun[node.key] then
      self:begin(parent, node, math.max(due, frame))
    end
  end)
end

---@private
---@param instance fermata.Instance
---@param frame number
function Foresight:content_over(instance, frame)
  local timing, signals = instance.node.timing, instance.node.signals
  if
    not instance.parent
    or timing.trigger
    or instance.node.props.place and instance.node.props.place.to
    or not signals
  then
    return
  elseif not timing.duration or timing.never_pads then
    local cursor = after(instance, ORIGIN, signals)
    cursor = clock.frame(instance.clock, cursor) > frame and cursor or clock.place(instance.clock, {}, frame)
    self.conductor:schedule(instance, cursor, function(_, due)
      self:finish(instance, due)
    end)
  end
end

--- Cues whatever in a form has nothing left to wait for; and ends the form if nothing is left at all.
---@private
---@param instance fermata.Instance
---@param frame number
function Foresight:proceed(instance, frame)
  local node, done, open = instance.node, instance.done, false
  local form, places = node.timing.form, node.timing.places
  if instance.adopted and (form ~= "sequence" or instance.passes == 0) then
    return
  end
  for position = form == "sequence" and instance.passes + 1 or 1, #node.children do
    local child = node.children[position]
    if done[child.key] == nil then
      open = open or not child.passive
      local place = places and places[position]
      local point, alive = not (place and place.from) and frame or nil, not (place and place.after[1])
      for _, other in ipairs(place and place.after or {}) do
        local ended = done[node.children[other].key]
        point, alive = ended ~= nil and point or nil, alive or ended
      end
      if point and alive and not instance.begun[child.key] and not (instance.cued or {})[child.key] then
        instance.cued = instance.cued or {}
        instance.cued[child.key] = true
        self:cue(instance, child, point)
      end
      if form == "sequence" or form == "choice" then
        return
      end
    elseif form == "choice" and done[child.key] then
      break
    end
  end
  if not open then
    self:content_over(instance, frame)
  end
end

---@private
---@param parent fermata.Instance
---@param node table
---@param frame number
---@param skipped? boolean
function Foresight:child_over(parent, node, frame, skipped)
  local timing = parent.node.timing
  if parent.over or not node.index then
    return
  elseif timing.form ~= "loop" then
    parent.done[node.key], parent.passes = not skipped and frame, node.index
    parent.open = (parent.open or #parent.node.children) - 1
    if timing.form and timing.form ~= "parallel" or parent.open <= 8 then
      self:proceed(parent, frame)
    end
    return
  end
  parent.passes, parent.begun[node.key], parent.cued = parent.passes + 1, nil, nil
  parent.spins = frame - (parent.spun_at or -1) < 1 and (parent.spins or 0) + 1 or 0
  parent.spun_at = frame
  if parent.passes == timing.times then
    self:content_over(parent, frame)
  elseif not timing.again and parent.spins < 1000 then
    self:cue(parent, node, frame)
  end
end

--- Ends an instance, and all that runs on it or inside it.
---@param instance fermata.Instance
---@param frame number
local function close(instance, frame)
  instance.over, instance.ended_on = true, frame
  for entry in pairs(instance.entries) do
    entry.action = nil
  end
  task.end_all(instance)
  for inner in pairs(instance.inside) do
    close(inner, frame)
  end
end

---@param instance fermata.Instance
---@param frame number
function Foresight:finish(instance, frame)
  if not instance.over then
    close(instance, frame)
    if instance.parent then
      self:child_over(instance.parent, instance.node, frame)
    end
  end
end

---@private
---@param parent? fermata.Instance
---@param node table
---@param frame number
---@param reading? fermata.Clock The engine's, if it has started already.
---@return fermata.Instance
function Foresight:begin(parent, node, frame, reading)
  local conductor, props, timing = self.conductor, node.props, node.timing
  local outer = parent and parent.clock
    or { frame = 0, seconds = 0, beats = 0, speed = 1, tempo = 120, bar = 4, bar_origin = 0, rate = conductor.rate }
  local own = reading
    or clock.child(
      outer,
      frame,
      tonumber(props[passage.SPEED]),
      tonumber(props[passage.TEMPO]),
      tonumber(props[passage.METER])
    )
  local instance = {
    node = node,
    parent = parent,
    clock = own,
    entries = {},
    inside = {},
    begun = {},
    done = {},
    tasks = {},
    holding = 0,
    passes = 0,
    adopted = reading and reading.adopted,
  }
  if parent then
    parent.begun[node.key], parent.inside[instance] = true, true
  end
  if not reading then
    self.foreseen[node.key] = self.foreseen[node.key] or {}
    table.insert(self.foreseen[node.key], instance)
  end

  local is_fixed = not timing.trigger and not (props.place and props.place.to)
  local length = timing.duration or not node.children and not timing.overlap and not timing.skip and node.content
  if is_fixed and length and not (timing.never_pads and not node.children and node.content) then
    length = type(length) == "number" and { seconds = length, samples = 0, beats = 0, bars = 0 } or length
    conductor:schedule(instance, after(instance, ORIGIN, length), function(_, due)
      self:finish(instance, due)
    end)
  end
  if timing.form == "task" then
    task.open(conductor, instance, props.action)
  elseif node.children and timing.times ~= 0 and not instance.adopted then
    for _, child in ipairs(node.embedded) do
      self:cue(instance, child, frame)
    end
    self:proceed(instance, frame)
  end
  return instance
end

--- The engine has started a node, or changed its clock.
---@param notice table
function Foresight:began(notice)
  local node, queue, reading = self.nodes[notice.key], self.foreseen[notice.key], notice.clock
  reading.frame, reading.rate, reading.adopted = notice.frame, self.conductor.rate, notice.value ~= nil
  local instance = notice.event == "retimed" and self.real[notice.key] or queue and table.remove(queue, 1)
  if queue and not queue[1] then
    self.foreseen[notice.key] = nil
  end
  if instance then
    -- A clock that a signal bends is read again and again.
    reading.ramps = reading.ramps
      or instance.real and notice.frame - instance.clock.frame <= 64 and notice.frame > instance.clock.frame
    instance.clock = reading
    self.conductor:reschedule(instance)
  elseif node and node.parent and self.real[node.parent.key] and not self.real[node.parent.key].over then
    instance = self:begin(self.real[node.parent.key], node, notice.frame, reading)
  end
  if instance then
    instance.real, self.real[notice.key] = true, instance
  end
end

--- Forgets the starts that were foreseen inside an instance, and did not come.
---@private
---@param instance fermata.Instance
function Foresight:discard(instance)
  for inner in pairs(instance.inside) do
    self:discard(inner)
    local queue = self.foreseen[inner.node.key] or {}
    for position = #queue, 1, -1 do
      if queue[position] == inner then
        table.remove(queue, position)
        self.foreseen[inner.node.key] = queue[1] and queue or nil
        task.discard(self.conductor, inner)
      end
    end
  end
end

---@param notice table
function Foresight:ended(notice)
  local instance = self.real[notice.key]
  self.real[notice.key] = nil
  if instance then
    self:finish(instance, notice.frame)
    self:discard(instance)
    if instance.has_held then
      held.release(self.conductor, self.conductor.now, function(note)
        return note.scope == instance
      end)
    end
    self.conductor.editor:ended(instance.node.signal)
    if instance.parent then
      instance.parent.inside[instance] = nil
    end
  end
end

---@param notice table
function Foresight:passed(notice)
  local node = self.nodes[notice.key]
  local parent = node and node.parent and self.real[node.parent.key]
  if parent then
    self:child_over(parent, node, notice.frame, true)
  end
end

---@private
---@param instance fermata.Instance
---@param frame number
function Foresight:follow_edit(instance, frame)
  local node = self.nodes[instance.node.key]
  if not node or node.props.part and node.props.part.stopping then
    close(instance, frame)
    return
  end
  instance.adopted = instance.adopted or node.children and not instance.node.children
  local begun, done = {}, {}
  local is_parallel = (node.timing.form or "parallel") == "parallel" and not instance.adopted
  for _, list in ipairs { node.children, node.embedded } do
    for _, child in ipairs(list) do
      begun[child.key], done[child.key] = instance.begun[child.key], instance.done[child.key]
    end
  end
  instance.node, instance.begun, instance.done, instance.cued, instance.open = node, begun, done, nil, 0
  for inner in pairs(instance.inside) do
    self:follow_edit(inner, frame)
  end
  for _, child in ipairs(not instance.over and node.timing.form ~= "sequence" and node.children or {}) do
    if child.timing.starts_afresh then
      self:cue(instance, child, frame)
    elseif child.timing.form == "task" and is_parallel and not begun[child.key] and done[child.key] == nil then
      local late = self:begin(instance, child, frame) -- it starts where its interval did, and catches up
      late.joined, late.clock = frame, instance.clock
      self.conductor:reschedule(late)
    end
  end
end

--- Takes up the newest edition, which lands on `frame`.
---@param frame integer
function Foresight:edited(frame)
  self.nodes = {}
  self:index(self.conductor.engine:sketch())
  held.release(self.conductor, frame, function(note)
    return not self.nodes[note.process]
  end)
  self:follow_edit(self.root, frame)
end

function Foresight:start()
  local sketch = self.conductor.engine:sketch()
  self:index(sketch)
  self.root = self:begin(nil, sketch, 0)
end

local foresight = {}

---@param conductor fermata.Conductor
---@return fermata.Foresight
function foresight.new(conductor)
  return setmetatable({ conductor = conductor, nodes = {}, foreseen = {}, real = {} }, Foresight)
end

return foresight
