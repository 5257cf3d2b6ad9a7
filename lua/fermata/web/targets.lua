--- A widget's `target` and `key`: a parameter, a method, a field, an address, or another program.
local check = require "fermata.check"
local core = require "fermata.native"
local message = require "fermata.midi.message"
local parameter = require "fermata.signal.parameter"
local parts = require "fermata.web.parts"
local session = require "fermata.session"
local task = require "fermata.live.task"

--- Where another program answers, and what that does.
---@alias fermata.Answers { address: string, action: function }

local targets = {}

--- An instrument that sounds nowhere is played, when it is first needed.
---@param instrument fermata.Signal
function targets.sound(instrument)
  local conductor = session.current.conductor --[[@as fermata.Conductor]]
  if not conductor.engine:uses(instrument) then
    for _, part in ipairs(conductor.editor.parts) do
      if part.content == instrument and not part.over then
        return
      end
    end
    require("fermata.live.playing").play(instrument)
  end
end

---@param address string
---@return any remote
local function remote_of(address)
  for prefix, remote in
    pairs((session.current --[[@as table]]).remotes or {})
  do
    if (address .. "/"):sub(1, #prefix + 1) == prefix .. "/" then
      return remote
    end
  end
end

--- Whether a change came from the program that it would be sent to. It forgets the answer.
---@param part fermata.WidgetPart
---@return boolean
local function is_answer(part)
  local found = true
  for _, each in ipairs(part.group or { part }) do
    found = found and each.answer == each.control.value
    each.answer = nil
  end
  return found
end

---@param widget fermata.Widget
---@param part fermata.WidgetPart
---@param value any
local function answer(widget, part, value)
  if part.is_text and value ~= nil and widget.accepts { value } or not part.is_text and check.is_finite(value) then
    part.control.value = value
    part.answer = part.control.value
  end
end

---@param widget fermata.Widget
---@param remote any
---@param address string
---@return fermata.Answers?
local function to_osc(widget, remote, address)
  table.insert(widget.reactions, function(part, ...)
    if not part or widget.settings.mode == "contact" then
      remote:send(address, ...)
    elseif not is_answer(part) then
      remote:send(address, table.unpack(parts.values(widget.parts)))
    end
  end)
  local function action(...)
    if widget.tells_itself then
      return widget.answer(...)
    end
    for index, part in ipairs(widget.parts) do
      answer(widget, part, (select(index, ...)))
    end
  end
  return widget.settings.mode ~= "contact" and { address = address, action = action } or nil
end

--- Each part has a controller, from `first` on.
---@param widget fermata.Widget
---@param out fermata.Signal
---@param first integer
---@return fermata.Answers
local function to_midi(widget, out, first)
  local sent = {}
  check.integer(widget.kind .. ": key, the number of a controller,", first, 0, 128 - #widget.parts)
  local function steps(part)
    return message.seven_bits(parts.place(part.control.value, widget.min, widget.max, widget.logarithmic))
  end
  table.insert(widget.reactions, function(changed)
    local is_contact = widget.settings.mode == "contact"
    for index, part in ipairs(widget.parts) do
      if
        (part == changed or part.group and part.group == changed.group) and (is_contact or sent[part] ~= steps(part))
      then
        sent[part] = is_contact and 127 or steps(part)
        targets.sound(out)
        out:cc(first + index - 1, sent[part] / 127)
      end
    end
  end)
  local function action(number, place, channel)
    local part = type(number) == "number" and widget.parts[number - first + 1]
    if part and check.is_finite(place) and (channel or 1) == out.channel then
      local low, high = widget.min, widget.max
      part.control.value = widget.logarithmic and low * (high / low) ^ place or low + (high - low) * place
      sent[part] = steps(part)
    end
  end
  return { address = "/midi/cc", action = action }
end

---@param widget fermata.Widget
---@param address string
local function to_address(widget, address)
  if address == widget.address then
    check.fail("%s: %s is its own address, and cannot be its target", widget.kind, address)
  end
  table.insert(widget.reactions, function(part, first)
    local t = task.current() --[[@as fermata.Task]]
    if not t.conductor.engine:key(address) then
      local hint = check.hint(address, t.conductor.engine:addresses())
      error(("%s%s: its target '%s' is no address of the score%s"):format(widget.place, widget.kind, address, hint), 0)
    end
    task.act(t, "set", address, part and part.index and part.control.value or first)
  end)
end

--- A parameter that takes a signal follows the part in the engine. Anything else is assigned by Lua.
---@param widget fermata.Widget
---@param source fermata.Signal
---@param target any
---@param key any
local function to_field(widget, source, target, key)
  local param = core.props(target) and (core.props(target).schema or {})[key]
  local is_signal = param and (param.kind == "number" or param.kind == "seconds") and not core.props(target).is_control
  if is_signal and not widget.parts[1].is_text then
    target[key] = source
  elseif type(target[key]) == "function" then
    table.insert(widget.reactions, function(_, ...)
      if (core.props(target) or {}).instrument then
        targets.sound(target)
      end
      target[key](target, ...)
    end)
  else
    table.insert(widget.reactions, function()
      local value = source.value
      if param and param.kind == "flag" then
        value = value ~= widget.min
      end
      target[key] = value
    end)
  end
end

--- Returns where the target answers, if it does.
---@param widget fermata.Widget
---@param target any
---@param key any
---@return fermata.Answers?
function targets.join(widget, target, key)
  local kind, props, metatable = widget.kind, core.props(target), getmetatable(target)
  widget.place = check.place(core.where())
  if target == nil then
    return key ~= nil and check.fail("%s: key needs a target", kind) or nil
  elseif type(target) == "string" then
    local remote = remote_of(check.address(kind .. ": target", target))
    if remote then
      return to_osc(widget, remote, target)
    end
    to_address(widget, target)
  elseif type(metatable) == "table" and metatable.__name == "fermata.Remote" then
    local address = key == nil and target.prefix .. widget.address or check.address(kind .. ": key", key)
    if not remote_of(address) then
      check.fail("%s: key must be an address below %s, got %s", kind, target.prefix, check.show(key))
    end
    return to_osc(widget, target, address)
  elseif metatable == parameter.Property then
    to_field(widget, widget.signal, target.signal, target.param.name)
  elseif props and props.is_control and key == nil then
    to_address(widget, props.name --[[@as string]])
  elseif not props and type(target) ~= "table" or key == nil then
    local text =
      '%s: target must be an address, a capitalised property, or a signal or a table with key = "...", got %s'
    check.fail(text, kind, check.show(target))
  elseif props and props.methods and props.methods.cc and type(key) == "number" then
    if widget.parts[1].is_text or widget.tells_itself then
      check.fail("%s has no range, so it cannot be a MIDI controller", kind)
    end
    return to_midi(widget, target, key)
  elseif type(key) == "table" then
    if #key > #widget.parts then
      check.fail("%s: there are %d keys for %d values", kind, #key, #widget.parts)
    end
    for index, each in ipairs(key) do
      to_field(widget, widget.parts[index].control, target, each)
    end
  else
    to_field(widget, widget.signal, target, key)
  end
end

return targets
