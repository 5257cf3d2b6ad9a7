--- MIDI in, for scores. It listens to the inputs /midi/note, /midi/cc and /midi/bend, so that cues,
--- journals and OSC play it as a port does.
local check = require "fermata.check"
local controllers = require "fermata.midi.controllers"
local keys = require "fermata.midi.keys"
local performer = require "fermata.music.performer"
local session = require "fermata.session"
local task = require "fermata.live.task"
local time = require "fermata.live.time"

--- Calls `action` with the values of each message of a kind, if they are `count` numbers and then the channel.
---@param kind string
---@param count integer
---@param channel integer? Any, without it.
---@param action fun(channel: number, first: number, second: number)
---@return fermata.Handle
local function listen(kind, count, channel, action)
  return time.public.on("/midi/" .. kind, function(...)
    local values = { ... }
    local heard_on = values[count + 1] or 1
    if check.is_finite(values[1]) and check.is_finite(values[count]) and (channel or heard_on) == heard_on then
      action(heard_on, values[1], values[count])
    end
  end)
end

---@param what string
---@param target any
---@return fermata.Knob
local function knob_of(what, target)
  return performer.knob(what, target)
    or check.fail("%s must be a control, its address or a capitalised property, got %s", what, check.show(target))
end

---@param knob fermata.Knob
---@param position number From 0 to 1.
local function turn(knob, position)
  position = math.min(math.max(position, 0), 1)
  local low, high = knob.min, knob.max
  knob.set(knob.logarithmic and low > 0 and low * (high / low) ^ position or low + (high - low) * position)
end

---@param target fermata.Signal
---@param channel integer?
local function play_keys(target, channel)
  local keyboard = keys.of(target)
  listen("note", 2, channel, function(heard_on, pitch, velocity)
    keyboard:note(heard_on, math.floor(math.min(math.max(pitch, 0), 127) + 0.5), math.min(velocity, 1))
  end)
  listen("cc", 2, channel, function(heard_on, number, value)
    keyboard:control(heard_on, number, value)
  end)
end

---@param knobs table<integer|"bend", fermata.Knob>
---@param channel integer?
local function turn_knobs(knobs, channel)
  local values = controllers.new(knobs)
  local function moved(number, value)
    return knobs[number] and turn(knobs[number], value)
  end
  listen("cc", 2, channel, function(heard_on, number, value)
    values:take(heard_on, number, value, time.public.now(), moved)
  end)
  listen("bend", 1, channel, function(heard_on, value)
    values:take(heard_on, "bend", (value + 1) / 2, time.public.now(), moved)
  end)
end

---@class fermata.MidiInFields
---@field channel? integer From 1 to 16; all of them without it.
---@field controls? table Targets, by a controller's number or "bend".
---@field name? string As an interval's.

---@param number number
---@param channel any
---@return string
local function name_of(number, channel)
  return ("controller %g on channel %s"):format(number, channel)
end

local public = {}

--- A process that plays MIDI notes on an instrument, and sets controls or capitalised properties, across their
--- ranges, from controllers (by number) and from `bend`. It sounds an instrument that sounds nowhere else.
---@param fields fermata.MidiInFields|fermata.Signal
---@return fermata.Signal
function public.MidiIn(fields)
  fields = performer.is_instrument(fields) and { fields } or fields
  local count = check.fields("MidiIn", fields, check.set("channel", "controls", "name"))
  local channel = fields.channel ~= nil and check.integer("MidiIn: channel", fields.channel, 1, 16) or nil
  local instruments, knobs = table.move(fields, 1, count, 1, {}), {}
  for index = 1, count do
    if not performer.is_instrument(fields[index]) then
      check.fail("MidiIn: item %d must be an instrument, got %s", index, check.show(fields[index]))
    end
  end
  check.fields("MidiIn: controls", fields.controls or {}, { [0] = true, bend = true })
  for key, target in pairs(fields.controls or {}) do
    local _ = key == "bend" or check.integer("MidiIn: a controller's number", key, 0, 127)
    knobs[key] = knob_of("MidiIn: the target of " .. key, target)
  end
  local heard = session.current.heard
  for _, address in ipairs { "/midi/note", "/midi/cc", "/midi/bend" } do
    heard[address] = heard[address] or true
  end
  local endless = require("fermata.signal.sources").public.Silence()
  return performer.new("MidiIn", { endless, name = fields.name }, instruments, function()
    for _, target in ipairs(instruments) do
      play_keys(target, channel)
    end
    turn_knobs(knobs, channel)
  end)
end

--- Lets the next MIDI controller that moves set a control or a capitalised property, across its range. Several
--- calls take one controller each, in turn; a second call for one target replaces the first.
---@param target fermata.Signal|fermata.Property|string
---@return fermata.Handle
function public.learn(target)
  local knob, current = knob_of("learn: the target", target), session.current
  local lessons, lesson = current.lessons or { values = controllers.new() }, {}
  local subject = type(target) == "table" and ("%p %s"):format(target.signal, knob.name) or knob.name
  local before = lessons[subject]
  if before then
    before.handle:stop()
    lesson.controller = current.loading and before.controller or nil -- a reload forgets nothing
    lessons[before.controller or false] = lesson.controller and lesson
  end
  current.lessons, lessons[subject] = lessons, lesson
  local function is_free(controller)
    return not lessons[controller] or lessons[controller].handle.stopped
  end
  lesson.handle = listen("cc", 2, nil, function(channel, heard, amount)
    lessons.values:take(channel, heard, amount, time.public.now(), function(number, value, is_paired)
      local controller = name_of(number, channel)
      local fine = is_paired and name_of(number + controllers.FINE, channel)
      local is_new = not lesson.controller and heard < keys.FIRST_MODE and (not fine or is_free(fine))
      if (is_new or fine and lesson.controller == fine) and is_free(controller) then -- the low bits may have come first
        lesson.controller, lessons[controller] = controller, lesson
        if is_new then
          task.current().conductor.running:report(("%s now sets %s"):format(controller, knob.name))
        end
      end
      return lesson.controller == controller and turn(knob, value)
    end)
  end)
  return lesson.handle
end

return { public = public }
