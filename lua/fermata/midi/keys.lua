--- Keys, pedals and channel modes, by the rules of MIDI 1.0, for each channel. It decides when a key starts
--- and stops sounding, for ports, files and the piano widget alike.
local core = require "fermata.native"
local instrument = require "fermata.signal.instrument"

local SUSTAIN, SOSTENUTO = 64, 66
local ALL_SOUND_OFF, RESET, ALL_NOTES_OFF, MONO, POLY = 120, 121, 123, 126, 127

---@alias fermata.ChannelState { sustain: boolean?, sostenuto: boolean?, is_mono: boolean? }

---@class fermata.Key
---@field channel any
---@field pitch number
---@field velocity number
---@field is_paired? boolean It has a note-off of its own, as a file's note may: while it is down, only `lift` ends it.
---@field state? fermata.ChannelState
---@field is_down? boolean
---@field is_latched? boolean By the sostenuto pedal.
---@field is_replaced? boolean Its key has been struck again, so no pedal holds it.
---@field sounds? boolean
---@field id? integer Of the instrument's note.

---@class fermata.KeyPlayer
---@field start? fun(key: fermata.Key)
---@field stop? fun(key: fermata.Key)
---@field silence? fun(channel: any) Cuts what still rings.
---@field is_mono? boolean Only the newest key sounds, whatever its channel.

---@class fermata.Keys
---@field held fermata.Key[] By a finger or a pedal; the oldest first.
---@field private player fermata.KeyPlayer
---@field private channels table<any, fermata.ChannelState>
local Keys = {}
Keys.__index = Keys

local keys = { RESET = RESET, ALL_NOTES_OFF = ALL_NOTES_OFF, FIRST_MODE = ALL_SOUND_OFF }

--- Whether a controller lifts every key of its channel.
---@param number number
---@return boolean
function keys.ends_notes(number)
  return number == ALL_SOUND_OFF or number >= ALL_NOTES_OFF and number <= POLY
end

---@private
---@param what "start"|"stop"|"silence"
---@param subject any
function Keys:tell(what, subject)
  if self.player[what] then
    self.player[what](subject)
  end
end

--- Whether a finger or a pedal holds it.
---@param key fermata.Key
---@return boolean?
local function is_held(key)
  return key.is_down or not key.is_replaced and (key.is_latched or key.state.sustain)
end

--- Drops the keys that nothing holds, and tells the player what has changed: first the stops.
---@private
function Keys:settle()
  local held, starting, covered = self.held, {}, {}
  local everything = self.player.is_mono and self
  for index = #held, 1, -1 do
    local key = held[index]
    local voice = everything or key.state.is_mono and key.state -- the one that it shares, if it does
    local is_kept = is_held(key)
    local sounds = is_kept and not covered[voice]
    if voice and is_kept then
      covered[voice] = true
    end
    if sounds and not key.sounds then
      starting[#starting + 1] = key
    elseif key.sounds and not sounds then
      self:tell("stop", key)
    end
    key.sounds = sounds
    if not is_kept then
      table.remove(held, index)
    end
  end
  for index = #starting, 1, -1 do
    self:tell("start", starting[index])
  end
end

--- A key that is struck again replaces itself.
---@param key fermata.Key
function Keys:press(key)
  key.state = self.channels[key.channel] or {}
  self.channels[key.channel] = key.state
  for _, other in ipairs(self.held) do
    if other.pitch == key.pitch and other.channel == key.channel then
      other.is_down, other.is_replaced = other.is_down and other.is_paired, true
      key.is_latched = other.is_latched
    end
  end
  key.is_down, self.held[#self.held + 1] = true, key
  self:settle()
end

---@param key fermata.Key
function Keys:lift(key)
  key.is_down = false
  if not is_held(key) then
    self:settle()
  end
end

--- A note-on, or a note-off if the velocity is 0.
---@param channel any
---@param pitch number
---@param velocity number
function Keys:note(channel, pitch, velocity)
  if velocity > 0 then
    return self:press { channel = channel, pitch = pitch, velocity = velocity }
  end
  for _, key in ipairs(self.held) do
    if key.pitch == pitch and key.channel == channel and key.is_down and not key.is_paired then
      return self:lift(key)
    end
  end
end

--- A control change. Those that are no pedal and no mode do nothing.
---@param channel any
---@param number number
---@param value number From 0 to 1.
function Keys:control(channel, number, value)
  if number ~= SUSTAIN and number ~= SOSTENUTO and number < ALL_SOUND_OFF then
    return
  end
  local state = self.channels[channel] or {}
  local was_latching = state.sostenuto
  self.channels[channel] = state
  if number == SUSTAIN or number == SOSTENUTO then
    state[number == SUSTAIN and "sustain" or "sostenuto"] = value >= 0.5
  elseif number == RESET then
    state.sustain, state.sostenuto = false, false
  elseif number == MONO or number == POLY then
    state.is_mono = number == MONO
  end
  for _, key in ipairs(self.held) do
    if key.channel == channel then
      key.is_latched = state.sostenuto and (key.is_latched or key.is_down and not was_latching)
      key.is_down = key.is_down and not keys.ends_notes(number)
      -- Under the pedal, the change to poly must not start the keys that mono had covered.
      key.is_replaced = key.is_replaced or number == ALL_SOUND_OFF or number == POLY and not key.sounds
    end
  end
  self:settle()
  if number == ALL_SOUND_OFF then
    self:tell("silence", channel)
  end
end

---@param player fermata.KeyPlayer
---@return fermata.Keys
function keys.new(player)
  return setmetatable({ player = player, held = {}, channels = {} }, Keys)
end

--- Whether an instrument goes back to a key that is still down. A drum of one voice does not.
---@param target fermata.Signal
---@return boolean
function keys.is_mono(target)
  local info = core.props(target).instrument
  return info.voices == 1 and info.is_gated
end

--- Keys that play an instrument, from the running task.
---@param target fermata.Signal
---@param length? number `math.huge` holds even the notes of an instrument that has a duration of its own.
---@return fermata.Keys
function keys.of(target, length)
  local groups = instrument.groups()
  return keys.new {
    is_mono = keys.is_mono(target),
    start = function(key)
      key.id = instrument.start(target, groups[key.channel], key.pitch, key.velocity, length)
    end,
    stop = function(key)
      return key.id and instrument.release(target, key.id)
    end,
    silence = function(channel)
      instrument.silence(target, groups[channel])
    end,
  }
end

return keys
