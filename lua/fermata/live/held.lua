--- Notes that wait for their `off`. They are released when what began them is gone: the interval has
--- ended, the task was stopped, or a reload has replaced it.
local task = require "fermata.live.task"

local MOST = 8192 -- beyond it the oldest are forgotten; no instrument has so many voices

---@class fermata.HeldNote
---@field target fermata.Signal
---@field id integer
---@field pitch number
---@field scope fermata.Instance
---@field process integer The key of the node that its task ran on.
---@field handle? fermata.Handle
---@field from_script? boolean

local held = {}

---@param t fermata.Task
---@param target fermata.Signal
---@param id integer
---@param pitch number
function held.add(t, target, id, pitch)
  local notes, scope = t.conductor.held, task.scope(t)
  if #notes == 2 * MOST then
    notes = table.move(notes, MOST + 1, #notes, 1, {})
  end
  notes[#notes + 1] = {
    target = target,
    id = id,
    pitch = pitch,
    scope = scope,
    process = t.instance.node.key,
    handle = t.handle,
    from_script = t.from_script,
  }
  t.conductor.held, scope.has_held = notes, true
end

--- Follows an `off`: of the note with that id, or else of the oldest of that pitch.
---@param conductor fermata.Conductor
---@param target fermata.Signal
---@param pitch number?
---@param id integer?
function held.forget(conductor, target, pitch, id)
  local notes = conductor.held
  for index = 1, #notes do
    if notes[index].id == id or notes[index].target == target and notes[index].pitch == pitch then
      table.remove(notes, index)
      return
    end
  end
end

--- Releases the notes that `wanted` picks, the oldest first.
---@param conductor fermata.Conductor
---@param frame integer
---@param wanted fun(note: fermata.HeldNote): any
function held.release(conductor, frame, wanted)
  local kept, gone = {}, {}
  for _, note in ipairs(conductor.held) do
    table.insert(wanted(note) and gone or kept, note)
  end
  conductor.held = kept
  if gone[1] then
    task.join(conductor, conductor.foresight.root, frame, function()
      for _, note in ipairs(gone) do
        task.act(conductor.task, "note", note.target, "off", note.id)
      end
    end, {})
  end
end

return held
