--- Instruments: a voice that is described once, and played by notes.
---
--- A ready-made instrument is `instrument.define { name =, params =, voice =, ... }`, which returns its
--- constructor. Its `params` are like a unit's (name, doc, unit, initial, min, max, logarithmic, and kind:
--- "number" by default, or "seconds"), in the order of their positions. Inside the voice each is
--- `note.NAME`: the instrument's own value, which can be a signal and can be assigned, unless the note
--- gives one. A parameter of any other kind ("choice", "flag", "fixed", "samples") is a setting: the voice
--- gets it in its second argument, and is described again when it is assigned. A parameter named
--- `glide` makes `note.frequency` slide from the note before.
local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"
local held = require "fermata.live.held"
local object = require "fermata.signal.object"
local parameter = require "fermata.signal.parameter"
local pitches = require "fermata.music.pitch"
local task = require "fermata.live.task"
local units = require "fermata.signal.units"

--- As in csrc/score/keyboard.h, and csrc/graph/signal.h.
local BUILT_IN = { frequency = 0, velocity = 1, pitch = 2, duration = 3, gate = 4 }
local PREVIOUS, FIRST_OWN, FIELDS = 5, 6, 16
local VOICE, MARK, NOT_GIVEN = 1, 3, -1e30
local GROUP_SHIFT, MOST_GROUPS = 40, (1 << 23) - 1
local OPTIONS = check.set("voices", "name", "params", "glide", "tuning")
local NOTE_KEYS = check.set("frequency", "velocity", "pitch", "duration")

---@class fermata.InstrumentKind
---@field name string
---@field params fermata.Param[]
---@field voice fun(note: table<string, fermata.Signal>, settings: table<string, any>): fermata.Signal
---@field voices? integer How many it has by default.
---@field pitch? number The MIDI number of a note that names none.
---@field duration? fermata.Time How long a note that states none lasts; without it, until `off`.
---@field methods? table<string, function>

local instrument = { public = {} }

local marks, ids, groups = 0, 0, 0

--- What a note is for the engine: its duration, frequency, velocity, pitch and own fields. Nothing for a
--- key that its tuning leaves silent.
---@param props fermata.Props
---@param pitch any Or a table of fields.
---@param velocity? number
---@param length? fermata.Time
---@return fermata.Duration|false|nil, number?, number?, number?, table<integer, number>?
local function read_note(props, pitch, velocity, length)
  local info, frequency, own = props.instrument, nil, nil
  if type(pitch) == "table" then
    local given = pitch
    pitch, velocity, length, frequency =
      given.pitch or given[1],
      given.velocity or given[2] or velocity,
      given.duration or given[3] or length,
      given.frequency
    for key, value in next, given do
      local field = info.fields[key]
      if field then
        own = own or {}
        own[field] = check.is_finite(value) and value
          or duration.seconds(duration.check(("note: %s, a number or a time,"):format(key), value))
      elseif not NOTE_KEYS[key] and key ~= 1 and key ~= 2 and key ~= 3 then
        local why = props.schema[key] and "; it can be assigned on the instrument, but not for one note"
          or check.hint(key, check.keys(check.set(NOTE_KEYS, info.fields)))
        check.fail("note: %s has no note field '%s'%s", props.label, tostring(key), why)
      end
    end
  end
  if not pitch and not frequency and props.schema.frequency then
    pitch, frequency = info.kind.pitch or 60, NOT_GIVEN -- the instrument's own
  elseif frequency then
    local is_usual = type(frequency) == "number" and frequency > 1e-9 and frequency < 1e9
    local size = is_usual and frequency or math.max(math.abs(check.number("note: frequency", frequency)), 1e-9)
    pitch = 69 + 12 * math.log(size / 440, 2)
  else
    pitch = pitches.midi(pitch or info.kind.pitch or 60)
      or check.fail('note: the pitch must be a MIDI number or a name such as "c4" or "f#3", got %s', check.show(pitch))
    frequency = not info.tuning and pitches.frequency(pitch) or info.tuning:frequency(pitch)
  end
  length = length or info.kind.duration
  if frequency then
    return length ~= nil and length ~= math.huge and duration.check("note: the duration", length),
      frequency,
      velocity and check.number("note: the velocity", velocity) or 1,
      pitch,
      own
  end
end

instrument.read_note = read_note

---@param what string
---@param self any
---@return fermata.Props
local function props_of(what, self)
  local props = core.props(self)
  return props and props.instrument and props
    or check.fail("%s: call it on an instrument with a colon, as in synth:%s(60)", what, what)
end

--- Gives each key that is looked up, such as a MIDI channel, a group of notes of its own.
---@return table<any, integer>
function instrument.groups()
  return setmetatable({}, {
    __index = function(known, key)
      groups = groups % MOST_GROUPS + 1
      known[key] = groups
      return groups
    end,
  })
end

--- As `self:note`, in a group, or in none if that is 0.
---@param self fermata.Signal
---@param group integer
---@param pitch any
---@param velocity? number
---@param length? fermata.Time
---@return integer? id If the running task has started it.
function instrument.start(self, group, pitch, velocity, length)
  local props, t = props_of("note", self), task.current()
  local span, frequency, level, midi, own = read_note(props, pitch, velocity, length)
  if not frequency then
    return
  elseif not t then
    task.soon("note", function()
      instrument.start(self, group, pitch, velocity, length)
    end)
  elseif not task.is_behind(t) then
    local conductor = t.conductor
    local sounding = conductor.editor.sounding
    if not sounding[self] and not conductor.editor.dirty then
      sounding[self] = conductor.engine:uses(self)
        or check.fail("note: this %s sounds nowhere; put it in the score, or play it first", props.label)
    end
    ids = ids + 1
    local id = group << GROUP_SHIFT | ids
    task.act(t, "note", self, "on", id, span, frequency, level, midi, own)
    if not span and props.instrument.is_gated then
      held.add(t, self, id, midi)
    end
    return id
  end
end

--- Releases one note, whatever others have its pitch.
---@param self fermata.Signal
---@param id integer
function instrument.release(self, id)
  task.soon("off", function(t)
    task.act(t, "note", self, "off", id)
    held.forget(t.conductor, self, nil, id)
  end)
end

--- Fades out the voices of a group as if they were stolen, with their tails.
---@param self fermata.Signal
---@param group integer
function instrument.silence(self, group)
  task.soon("off", function(t)
    task.act(t, "note", self, "cut", group << GROUP_SHIFT)
  end)
end

local METHODS = {}

--- Starts a note on its exact frame. Without a duration it is held until `off`.
function METHODS.note(self, pitch, velocity, length)
  instrument.start(self, 0, pitch, velocity, length)
end

--- Releases the oldest held note of a pitch; without one, all of them.
function METHODS.off(self, pitch)
  local props = props_of("off", self)
  local midi = pitch ~= nil and select(4, read_note(props, pitch))
  if pitch ~= nil and not midi then
    return -- its tuning leaves the key silent
  end
  task.soon("off", function(t)
    task.act(t, "note", self, pitch == nil and "all" or "off", 0, false, 0, 0, midi or 0)
    if midi then
      held.forget(t.conductor, self, midi)
    end
  end)
end

--- Runs the voice's function on a note whose fields are signals.
---@param props fermata.Props
---@return fermata.Signal
local function describe_voice(props)
  local info, known, next_field = props.instrument, {}, FIRST_OWN
  local function field(number, name, operand)
    return core.describe("field", { number, operand or false, props[MARK], label = "note." .. name })
  end
  info.fields = {}
  local note = setmetatable(known, {
    __index = function(_, name)
      local param = props.schema[name]
      if name == "frequency" and props.schema.glide and (info.glides or props[props.schema.glide.index] ~= 0) then
        info.glides = true
        known[name] = units.new("glide", field(0, name), field(PREVIOUS, name), known.glide)
      elseif BUILT_IN[name] then
        known[name] = field(BUILT_IN[name], name, param and param.index)
      elseif type(name) ~= "string" or param and param.is_setting then
        check.fail("a note has no field %s", check.show(name))
      elseif next_field == FIELDS and not param then
        check.fail("a voice can have %d fields of its own; note.%s is one more", FIELDS - FIRST_OWN, name)
      else
        info.fields[name], next_field = next_field < FIELDS and next_field or nil, math.min(next_field + 1, FIELDS)
        local own = field(info.fields[name] or -1, name, param and param.index)
        known[name] = param and own or units.new("unless_given", own, 0)
      end
      return rawget(known, name)
    end,
  })
  local voice = info.kind.voice(note, info.settings)
  object.check(props.label .. ": what its function returns", voice)
  info.is_gated = rawget(known, "gate") ~= nil or core.measure(voice).most == math.huge
  return voice
end

---@param self fermata.Signal
local function describe_again(self)
  parameter.set(self, {
    name = "voice",
    kind = "fixed",
    index = VOICE,
    accept = function(_, voice)
      return voice
    end,
  }, describe_voice(core.props(self)))
end

---@param kind fermata.InstrumentKind
---@param given table<string, any>
---@return fermata.Signal
local function make(kind, given)
  marks = marks + 1
  local label, info = kind.name, { kind = kind, settings = {}, tuning = given.tuning }
  info.voices = check.integer(label .. ": voices", given.voices or kind.voices or 16, 1, 4096)
  local props = {
    false,
    info.voices,
    marks,
    label = label,
    instrument = info,
    schema = {},
    param_names = {},
    methods = kind.all_methods,
  }
  props.name = given.name ~= nil and check.text(label .. ": name", given.name) or nil
  if given.tuning ~= nil and not (type(given.tuning) == "table" and given.tuning.frequency) then
    check.fail('%s: tuning must be a Tuning "x.scl", got %s', label, check.show(given.tuning))
  end
  for _, declared in ipairs(kind.params) do
    local param = setmetatable({ kind = declared.kind or "number" }, { __index = declared })
    local value = given[param.name]
    props.schema[param.name], param.is_setting = param, param.kind ~= "number" and param.kind ~= "seconds"
    if param.is_setting then
      function param.get()
        return info.settings[param.name]
      end
      function param.set(self, new)
        local accepted = new ~= nil and parameter.accept(label, param, new) or nil
        if param.kind == "choice" or param.kind == "flag" then
          accepted = new
        end
        info.settings[param.name] = accepted
        return self and describe_again(self)
      end
      param.set(nil, value == nil and param.initial or value)
    else
      param.index = #props + 1
      props[param.index] = parameter.accept(label, param, value == nil and (param.initial or 0) or value)
      table.insert(props.param_names, param.name)
    end
  end
  if props.schema.glide then
    function props.schema.glide.after(self)
      return not info.glides and describe_again(self)
    end
  end
  props[VOICE] = describe_voice(props)
  return core.describe("instrument", props)
end

--- The constructor of a kind of instrument. It takes its parameters as a unit's does, and `voices`,
--- `name` and `tuning`.
---@param kind fermata.InstrumentKind
---@return fun(...: any): fermata.Signal
function instrument.define(kind)
  local known = check.set("voices", "name", "tuning")
  for _, param in ipairs(kind.params) do
    known[param.name] = true
  end
  kind.all_methods = {}
  for _, methods in ipairs { METHODS, kind.methods } do
    for name, method in pairs(methods) do
      kind.all_methods[name] = core.public(method)
    end
  end
  return function(...)
    return make(kind, units.arguments(kind.name, kind.params, known, ...))
  end
end

---@class fermata.InstrumentOptions
---@field voices? integer How many sound at once; 16 by default.
---@field params? table<string, any> Values of its own for fields of a note. They take signals, and can be assigned.
---@field glide? fermata.Time In which `note.frequency` slides from the note before.
---@field tuning? fermata.Tuning
---@field name? string Gives its parameters addresses.

--- An instrument whose voice is what `voice(note)` returns. `note` has the signals `frequency`,
--- `velocity`, `pitch`, `duration` and `gate`, and any other field that you read of it.
---@param voice fun(note: table<string, fermata.Signal>): fermata.Signal
---@param options? fermata.InstrumentOptions
---@return fermata.Signal
function instrument.public.Instrument(voice, options)
  if type(voice) ~= "function" then
    check.fail("Instrument needs a function from a note to a signal, got %s", check.show(voice))
  end
  options = options or {}
  check.fields("Instrument", options, OPTIONS, "option")
  check.fields("Instrument: params", options.params or {}, options.params or {})
  local params = { { name = "glide", kind = "seconds", unit = "s", min = 0, max = 1 } }
  local given = { voices = options.voices, name = options.name, tuning = options.tuning, glide = options.glide }
  for _, name in ipairs(check.keys(options.params or {})) do
    if BUILT_IN[name] or OPTIONS[name] or object.readers[name] or METHODS[name] or object.method_named(name) then
      check.fail("Instrument: a parameter cannot be named '%s'", name)
    end
    local value = options.params[name]
    params[#params + 1], given[name] =
      {
        name = name,
        kind = (duration.is(value) or type(value) == "string") and "seconds" or "number",
        min = 0,
        max = 1,
      }, value
  end
  return instrument.define { name = "Instrument", params = params, voice = voice }(given)
end

return instrument
