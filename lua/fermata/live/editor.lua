--- Edits during play. All that Lua changes in one virtual frame becomes one new edition of the score,
--- which lands one lookahead later; if it cannot be planned, the changes are undone.
local core = require "fermata.native"
local parameter = require "fermata.signal.parameter"
local passage = require "fermata.score.passage"
local root = require "fermata.live.root"
local session = require "fermata.session"
local task = require "fermata.live.task"
local units = require "fermata.signal.units"

local FADE = 0.02 -- seconds

---@class fermata.Editor
---@field dirty? boolean
---@field parts fermata.Part[]
---@field sounding table<fermata.Signal, boolean> Instruments that are known to be in the newest edition.
---@field private conductor fermata.Conductor
---@field private undo function[]
---@field private editions table<lightuserdata, any[]> What each edition that is not yet freed points at.
---@field private handles table<table, fermata.Handle>
---@field private frame integer On which the edit under way lands.
---@field private position integer Of the edit under way among the conductor's calls.
---@field private newcomers fermata.Part[]
---@field private fading table<fermata.Signal, table<integer, any>>
local Editor = {}
Editor.__index = Editor

--- Begins an edit, if none is under way.
---@param undo? function
function Editor:touch(undo)
  local conductor = self.conductor
  if not self.dirty then
    self.position, self.frame, self.undo, self.newcomers =
      conductor:backlog() + 1, conductor.now + conductor.lookahead, {}, {}
    self.dirty, self.on_error, self.landing = true, nil, {}
  end
  if conductor.task then
    self.frame, self.on_error = math.max(self.frame, task.frame(conductor.task)), conductor.task.on_error
  end
  self.undo[#self.undo + 1] = undo
end

--- Has a function called if the edit under way can be planned.
---@param action fun()
function Editor:on_landing(action)
  table.insert(self.landing, action)
end

--- Keeps a value alive as long as any present edition.
---@param value any
function Editor:keep(value)
  for _, kept in pairs(self.editions) do
    kept[#kept + 1] = value
  end
end

--- Changes an operand as part of an edit.
---@param owner fermata.Signal
---@param index integer
---@param operand any
function Editor:rewire(owner, index, operand)
  local before = core.props(owner)[index]
  self:keep(before)
  self:touch(function()
    core.assign(owner, index, before)
  end)
  core.assign(owner, index, operand)
end

---@private
---@param action fun()
function Editor:after_fade(action)
  local conductor = self.conductor
  local frame = self.frame - conductor.lookahead + math.ceil(FADE * conductor.rate) + 64
  conductor.agenda:add { frame = frame, action = action }
end

--- Changes an operand by a crossfade: first both are planned, and then the new one alone.
---@param owner fermata.Signal
---@param index integer
---@param operand any
---@param before? any In place of the present operand.
function Editor:crossfade(owner, index, operand, before)
  local props = core.props(owner)
  local ramp = units.new("ramp", FADE)
  local blend = (before or props[index]) * (1 - ramp) + operand * ramp
  core.props(blend).stands_for = operand
  self:rewire(owner, index, blend)
  self:after_fade(function()
    if props[index] == blend then
      self:rewire(owner, index, operand)
    else -- a later crossfade may hold this one, and they must not nest for ever
      self:keep(core.props(blend)[1])
      core.assign(blend, 1, 0)
    end
  end)
end

--- Has a unit whose settings have changed fade in, beside one that has those of `former`.
---@param unit fermata.Signal
---@param former fermata.Signal
function Editor:renew(unit, former)
  local props = core.props(unit)
  local generation, earlier = core.generation(unit), props.former
  self:touch(function()
    props.former = earlier
    core.generation(unit, generation, earlier)
  end)
  props.former = former
  core.generation(unit, generation + 1, former)
  self:after_fade(function()
    if props.former == former then
      props.former = nil
      core.generation(unit, generation + 1)
      self:touch()
    end
  end)
end

---@param value any
---@return boolean
local function is_plain(value)
  return not core.props(value) and (type(value) ~= "table" or value.beats == 0 and value.bars == 0)
end

--- An assignment by the user.
---@param owner fermata.Signal
---@param param fermata.Param
---@param operand any
function Editor:assign(owner, param, operand)
  local conductor, props = self.conductor, core.props(owner)
  local before, is_setting =
    props[param.index], param.kind ~= "number" and param.kind ~= "seconds" and param.name ~= "meter"
  if not conductor.engine:uses(owner) and not (self.dirty and not is_setting and is_plain(operand)) then
    core.assign(owner, param.index, operand)
    return
  end
  task.soon("an assignment", function(t)
    local blends = not is_setting
      and not props.is_control
      and not param.lasts
      and param.name ~= "date"
      and param.name ~= "clips"
      and not (props.passage and param.index ~= passage.GAIN)
      and type(before) ~= "table"
      and type(operand) ~= "table"
      and before
    local is_message = not is_setting
      and param.name ~= "input"
      and (param.name == "date" or is_plain(before) and is_plain(operand))
    if
      core.props(operand)
      and not core.props(operand).passage
      and operand.length < math.huge
      and param.name ~= "clips"
    then
      operand = passage.clocked(operand) -- it starts now, not with the interval that it joins
    end
    if is_message and not (blends and t.gentle) then
      core.assign(owner, param.index, operand)
      conductor:assigned(core.control_key(owner, param.index), task.frame(t))
      if param.lasts then
        self:touch()
      end
      task.act(t, "assign", owner, param.index, operand)
    elseif
      blends
      and not t.gentle
      and is_plain(operand)
      and type((core.props(before) or {}).stands_for) == "number"
    then
      self:rewire(owner, param.index, operand) -- or numbers that come faster than a crossfade would pile up for ever
    elseif blends then
      self:crossfade(owner, param.index, operand, not core.props(before) and parameter.get(owner, param) or nil)
    else
      if is_setting and props.unit and operand ~= before then
        local copy = table.move(props, 1, #props, 1, { label = props.label, unit = props.unit, data = props.data })
        self:renew(owner, core.describe("unit", copy))
      end
      self:rewire(owner, param.index, operand)
    end
  end)
end

--- Starts something new in the score.
---@param part fermata.Part
---@return fermata.Part
function Editor:add(part)
  local parts = self.parts
  self:touch(function()
    self.parts = parts
  end)
  self.parts = table.move(parts, 1, #parts, 1, {})
  table.insert(self.parts, root.dress(part))
  table.insert(self.newcomers, part)
  return part
end

---@param part fermata.Part
function Editor:stop(part)
  if part.stop and not part.stopping then
    part.stopping = true
    self:touch(function()
      part.stopping = nil
    end)
    -- By an edit, so that one that cannot be planned leaves the old part playing.
    self:rewire(part.stop, 1, 0)
  end
end

--- A node of the score has ended. A part that is over leaves with the next edit.
---@param signal fermata.Signal
function Editor.ended(_, signal)
  local part = core.props(signal).part
  if part and not part.over then
    part.over = true
    if part.on_end then
      part.on_end()
    end
  end
end

--- Makes sure that something has an address that Lua listens to.
---@param address string
function Editor:declare(address)
  if not self.conductor.engine:key(address) then
    self:touch()
  end
end

--- Remembers a task or a listener, for `hush` and for reloads.
---@param handle fermata.Handle
---@param owner table
function Editor:track(handle, owner)
  self.conductor.serial = self.conductor.serial + 1
  handle.serial, handle.from_script, self.handles[owner] =
    self.conductor.serial, self.conductor.task.from_script, handle
  owner.from_script = handle.from_script
end

--- Stops the tasks and listeners that `wanted` picks, the oldest first.
---@param wanted fun(handle: table, owner: table): any
function Editor:stop_tasks(wanted)
  local handles = {}
  for owner, handle in pairs(self.handles) do
    handles[#handles + 1] = wanted(handle, owner) and handle or nil
  end
  table.sort(handles, function(a, b)
    return a.serial < b.serial
  end)
  for _, handle in ipairs(handles) do
    handle:stop()
  end
end

--- The root, and those of its parts that do not follow its tempo.
---@return fermata.Signal[]
function Editor:tempo_keepers()
  local keepers = { self.conductor.running.root }
  for _, part in ipairs(self.parts) do
    local props = part.returned and core.props(part.content)
    keepers[#keepers + 1] = props and props.passage and type(props[passage.TEMPO]) == "number" and part.content or nil
  end
  return keepers
end

---@private
---@param problem string
function Editor:fail(problem)
  for index = #self.undo, 1, -1 do
    self.undo[index]()
  end
  local handled = false
  for _, part in ipairs(self.newcomers) do
    handled = part.on_failure and part.on_failure(problem) or handled
  end
  if not handled and self.on_error then
    self.on_error(problem)
  elseif not handled then
    self.conductor.running:report(problem, true)
  end
end

--- Plans the edit under way, and sends it.
function Editor:commit()
  local conductor, running, parts = self.conductor, self.conductor.running, {}
  for _, part in ipairs(self.parts) do
    parts[#parts + 1] = not part.over and not (part.task and part.task.done) and part or nil
  end
  local made, controls = root.build(parts, running.root), { controls = session.controls() }
  local planned, plan = pcall(conductor.engine.edit, conductor.engine, made, controls)
  self.dirty = false
  if not planned then
    self:fail(tostring(plan))
    return
  end
  self.parts, running.root, self.editions[plan], self.undo = parts, made, { made, controls }, {}
  self.sounding = {}
  conductor:send_at(self.position, "succeed", plan, self.frame)
  conductor.foresight:edited(self.frame)
  running:serve "edited"
  for _, action in ipairs(self.landing) do
    action()
  end
end

---@param plan lightuserdata
function Editor:forgotten(plan)
  self.conductor.engine:free(plan)
  self.editions[plan] = nil
end

local editor = { FADE = FADE }

---@param conductor fermata.Conductor
---@return fermata.Editor
function editor.new(conductor)
  local running = conductor.running
  return setmetatable({
    conductor = conductor,
    parts = running.parts,
    sounding = {},
    editions = { [conductor.engine:newest()] = { running.root } },
    handles = setmetatable({}, { __mode = "k" }),
  }, Editor)
end

return editor
