--- A keyboard. Its messages are `/name PITCH VELOCITY`, where a velocity of 0 lets the key go.
local check = require "fermata.check"
local core = require "fermata.native"
local keys = require "fermata.midi.keys"
local parameter = require "fermata.signal.parameter"
local parts = require "fermata.web.parts"
local pitches = require "fermata.music.pitch"
local targets = require "fermata.web.targets"
local widget = require "fermata.web.widget"

local CHANNEL = 1

---@class fermata.PianoOptions: fermata.WidgetOptions
---@field from? string|integer The lowest key: "c3".
---@field to? string|integer The highest: "c5".
---@field note_labels? boolean Name every white key, and not only each C.

---@param what string
---@param value any
---@return integer
local function key_of(what, value)
  local key = math.tointeger(pitches.midi(value))
  if not key or key < 0 or key > 127 then
    check.fail('Piano: %s must be a MIDI number or a name such as "c4", got %s', what, check.show(value))
  end
  return key --[[@as integer]]
end

--- `Frequency`, in Hz, and `Gate`.
---@param self fermata.Widget
---@return fermata.Signal, fermata.Signal
local function add_parts(self)
  local min, max = self.min, self.max
  self.min, self.max, self.follows = pitches.frequency(0), pitches.frequency(127), false
  local frequency = parts.add(self, pitches.frequency(60), "frequency").control
  core.props(frequency).mapping.unscaled = true
  self.min, self.max = min, max
  return frequency, parts.add(self, min, "gate").control
end

local public = {}

--- A keyboard that plays the instrument that is its `target`. `on_change` gets the MIDI pitch and the velocity,
--- which is 0 at the release. For one voice, `Frequency` (Hz) and `Gate` are controls.
---@param options? fermata.PianoOptions|fermata.Signal|string Or just its instrument, or its name.
---@return fermata.Signal
function public.Piano(options)
  options = core.props(options) and { target = options } or options
  local self, given = widget.new("Piano", options, check.set("from", "to", "note_labels"))
  local settings = self.settings
  settings.from, settings.to = key_of("from", given.from or "c3"), key_of("to", given.to or "c5")
  settings.labels = parameter.accept("Piano", { name = "note_labels", kind = "flag" }, given.note_labels or false) == 1
  if settings.from > settings.to then
    check.fail("Piano: from (%s) is above to (%s)", pitches.name(settings.from), pitches.name(settings.to))
  end
  local instrument = given.key == nil and (core.props(given.target) or {}).instrument and given.target
  local frequency, gate = add_parts(self)
  local keyboard = instrument and keys.of(instrument, math.huge) or keys.new {}
  local function press(key, velocity)
    if instrument and velocity > 0 then
      targets.sound(instrument)
    end
    keyboard:note(CHANNEL, key, velocity)
    local newest = keyboard.held[#keyboard.held]
    frequency.value, gate.value = newest and pitches.frequency(newest.pitch) or frequency.value, newest ~= nil
  end
  function self.answer(pitch, velocity)
    local key = pitches.midi(pitch)
    velocity = velocity == nil and 1 or check.is_finite(velocity) and math.min(math.max(velocity, 0), 1)
    if key and key >= 0 and key <= 127 and velocity then
      press(key, velocity)
      return key, velocity
    end
  end
  function self.hear(...)
    local key, velocity = self.answer(...)
    return key and widget.tell(self, nil, key, velocity)
  end
  function self.accepts(values)
    return #values == 2 and math.type(values[1]) == "integer" and values[1] // 128 == 0 and math.type(values[2])
  end
  function self.release(address, values)
    return address == self.address and address .. " " .. values[1] or nil, values[2] ~= 0 and { values[1], 0 } or nil
  end
  function self.state()
    local down = {}
    for index, key in ipairs(keyboard.held) do
      down[index] = key.pitch
    end
    return down
  end
  table.insert(self.endings, function()
    if not self.scope.over then
      keyboard:control(CHANNEL, keys.ALL_NOTES_OFF, 0)
    end
  end)
  self.tells_itself = true
  return widget.finish(self, instrument and {} or given)
end

return { public = public }
