--- Running the script again during play. What is the same carries on; what differs is crossfaded; and if
--- the script or its plan fails, the old one plays on.
local core = require "fermata.native"
local held = require "fermata.live.held"
local kinship = require "fermata.live.kinship"
local loading = require "fermata.perform.loading"
local passage = require "fermata.score.passage"
local root = require "fermata.live.root"
local session = require "fermata.session"
local task = require "fermata.live.task"

local reload = {}

--- An old signal that is to fade out, reading the new counterparts of whatever has one. Nil if it cannot
--- stay, because it holds an interval of its own.
---@param editor fermata.Editor
---@param kin fermata.Kinship
---@param old any
---@param seen table<fermata.Signal, boolean>
---@return any
local function leaving(editor, kin, old, seen)
  local props = core.props(old)
  if not props or props.is_control or kin.heirs[old] or seen[old] then
    return kin.heirs[old] or old
  elseif
    props.passage and not props.passage.is_stream or select(2, core.identity(old)) == "mixed" and not seen[props[1]]
  then
    return nil
  end
  seen[old] = true
  local first, last = kinship.operands(old)
  for index = first, last do
    local operand = leaving(editor, kin, props[index], seen)
    if operand == nil then
      return nil
    elseif operand ~= props[index] then
      editor:rewire(old, index, operand)
    end
  end
  return old
end

---@param editor fermata.Editor
---@param kin fermata.Kinship
---@param new fermata.Signal
---@param index integer
---@param before any
local function blend(editor, kin, new, index, before)
  local after = core.props(new)[index]
  local old = type(before) ~= "table"
    and type(after) ~= "table"
    and before
    and after
    and leaving(editor, kin, before, {})
  if old and old ~= after then
    editor:crossfade(new, index, after, old)
  end
end

--- Signals that have joined or left a list fade in or out; intervals are the engine's to stop.
---@param editor fermata.Editor
---@param kin fermata.Kinship
---@param new fermata.Signal
---@param first integer
local function blend_list(editor, kin, new, first)
  local before, after = core.props(kin.elders[new]), core.props(new)
  local function is_signal(operand)
    local timing = core.props(operand) and core.props(operand).passage
    return core.props(operand)
      and (not after.passage or not timing or timing.is_stream and (after.passage.form or "parallel") == "parallel")
  end
  local had, has, gone, last = {}, {}, 0, nil
  for index = first, #before do
    had[kin.heirs[before[index]] or before[index]] = true
  end
  for index = first, #after do
    has[after[index]], last = true, is_signal(after[index]) and index or last
  end
  for index = first, #before do
    if is_signal(before[index]) and not has[kin.heirs[before[index]] or before[index]] then
      gone = gone + (leaving(editor, kin, before[index], {}) or 0)
    end
  end
  for index = first, #after do
    local child, extra = after[index], index == last and gone or 0
    if is_signal(child) and (not had[child] or extra ~= 0) then
      editor:crossfade(new, index, child, (had[child] and child or 0) + extra)
    elseif
      not had[child]
      and core.props(child)
      and core.props(child).schema
      and core.props(child).schema.gain
      and core.props(child).passage
    then
      editor:crossfade(child, passage.GAIN, core.props(child)[passage.GAIN], 0)
    end
  end
end

--- The operands of a description that may be crossfaded one by one.
---@param signal fermata.Signal
---@return integer[]
local function smooth_operands(signal)
  local props, _, kind = core.props(signal), core.identity(signal)
  if props.passage then
    return props.passage.is_stream and {} or { passage.GAIN, passage.FIRST_CHILD - 1 }
  elseif kind == "feed" or kind == "pick" then
    return { 1 }
  end
  local indices = {}
  for _, param in pairs(kind ~= "control" and props.schema or {}) do
    indices[#indices + 1] = (param.kind == "number" or param.kind == "seconds") and not param.lasts and param.index
      or nil
  end
  table.sort(indices)
  local is_operator = not props.schema and (kind == "unit" or kind == "sum" or kind == "beside")
  return is_operator and { 1, 2 } or kind == "send" and { 1, 3 } or indices
end

---@param signal any
---@param set table<fermata.Signal, boolean>
local function collect(signal, set)
  if core.props(signal) and not set[signal] then
    set[signal] = true
    for index = 1, select(2, kinship.operands(signal)) do
      collect(core.props(signal)[index], set)
    end
  end
end

---@param before fermata.Props
---@param after fermata.Props
---@return boolean
local function settings_differ(before, after)
  for _, param in pairs(after.unit == before.unit and after.unit and after.schema or {}) do
    if param.kind ~= "number" and param.kind ~= "seconds" and before[param.index] ~= after[param.index] then
      return true
    end
  end
  return false
end

---@param editor fermata.Editor
---@param kin fermata.Kinship
local function carry_over(editor, kin)
  local in_voices = {} -- a note keeps its voice's state, but each starts afresh, so nothing can fade there
  for _, new in ipairs(kin.order) do
    core.identity(new, core.identity(kin.elders[new]))
    core.generation(new, core.generation(kin.elders[new]))
    collect(core.props(new).instrument and core.props(new)[1], in_voices)
  end
  for _, new in ipairs(kin.order) do
    local before, after = core.props(kin.elders[new]), core.props(new)
    if not in_voices[new] and after ~= before then
      for _, index in ipairs(after.label ~= "Mix" and smooth_operands(new) or {}) do
        local is_effects = after.passage and index ~= passage.GAIN
        if is_effects and not after[index] and before[index] then
          editor:rewire(new, index, after[index - 1]) -- from effects to none: the bare mix
        end
        blend(editor, kin, new, index, is_effects and not before[index] and before[index - 1] or before[index])
      end
      if settings_differ(before, after) then
        editor:renew(new, kin.elders[new])
      end
      if after.passage or after.label == "Mix" then
        blend_list(editor, kin, new, after.passage and passage.FIRST_CHILD or 1)
      end
    end
  end
end

--- Puts the script's new parts in place of its old ones.
---@param editor fermata.Editor
---@param parts fermata.Part[]
local function replace_parts(editor, parts)
  local kept, old, new, before = {}, {}, {}, editor.parts
  for _, part in ipairs(before) do
    local is_replaced = part.from_script and part.signal
    kept[#kept + 1] = not is_replaced and part or nil
    old[#old + 1] = is_replaced and not part.over and not part.stopping and not part.by_task and part.signal or nil
  end
  for index, part in ipairs(parts) do
    new[index], kept[#kept + 1] = root.dress(part).signal, part
  end
  editor:touch(function()
    editor.parts = before
  end)
  editor.parts = kept
  carry_over(editor, kinship.find(old, new))
end

--- Runs the text of the script, which has just taken effect as the input /fermata/reload.
---@param conductor fermata.Conductor
---@param source any
function reload.run(conductor, source)
  local running, editor, current = conductor.running, conductor.editor, session.current
  local function complain(message)
    current.loading, current.deferred = false, {}
    running:tell(message .. "\nThe score that was playing goes on.")
  end
  conductor:flush() -- an edit of its own, so that its failure undoes nothing else
  task.join(conductor, conductor.foresight.root, conductor.now + conductor.lookahead, function()
    local parts = loading.parts_of(running.script, running.options.arg, tostring(source))
    local deferred, serial = current.deferred, conductor.serial
    current.deferred = {}
    replace_parts(editor, parts)
    editor:on_landing(function()
      editor:stop_tasks(function(handle)
        return handle.from_script and handle.serial <= serial
      end)
      held.release(conductor, conductor.now + conductor.lookahead, function(note)
        return note.from_script
      end)
      task.join(
        conductor,
        conductor.foresight.root,
        conductor.now + conductor.lookahead,
        loading.run_deferred,
        {},
        deferred
      )
      running:tell(("reloaded %s"):format(running.script))
    end)
  end, { on_error = complain })
  conductor:flush()
end

return reload
