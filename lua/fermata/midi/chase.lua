--- After a seek, gives each MIDI output the programs, controllers, bends and pressures that were skipped:
--- the last of each, in the order in which they were sent.
local keys = require "fermata.midi.keys"

local CONTROL, PROGRAM, BEND = 0xB0, 0xC0, 0xE0
local BANK = { 0, 32 }
local REGISTERED, NOT_REGISTERED = { 101, 100 }, { 99, 98 }
local SELECTORS = { [101] = REGISTERED, [100] = REGISTERED, [99] = NOT_REGISTERED, [98] = NOT_REGISTERED }
local DATA, DATA_FINE, INCREMENT, DECREMENT, OMNI_OFF = 6, 38, 96, 97, 124

---@class fermata.SkippedMessage
---@field word integer As in csrc/engine/midi_desk.h.
---@field frame integer
---@field serial integer
---@field needs fermata.SkippedMessage[] What chose its bank or its parameter.

---@class fermata.Chase: fermata.Service
---@field private running fermata.Performance
---@field private ahead fermata.SkippedMessage[] Lua runs ahead, so these may lie after the frame that is sought.
---@field private channels table<integer, { last: table<any, fermata.SkippedMessage>, selectors: integer[]? }>
---@field private serial integer
local Chase = {}
Chase.__index = Chase

---@private
---@param message fermata.SkippedMessage
function Chase:keep(message)
  local word = message.word
  local kind, number, route = word & 0xF0, word >> 8 & 0x7F, word & ~0xFFFFF0
  local channel = self.channels[route] or { last = {} }
  local slot, chosen_by = kind == CONTROL and number or kind, kind == PROGRAM and BANK or {}
  self.channels[route] = channel
  if slot == DATA or slot == DATA_FINE or slot == INCREMENT or slot == DECREMENT then
    chosen_by = channel.selectors or {}
  elseif keys.ends_notes(slot) and slot < OMNI_OFF then
    return
  end
  channel.selectors = SELECTORS[slot] or slot ~= keys.RESET and channel.selectors or nil
  local parameter = ""
  for _, selector in ipairs(chosen_by) do
    message.needs[#message.needs + 1] = channel.last[selector]
    parameter = parameter .. " " .. (channel.last[selector] or { word = 0 }).word
  end
  if slot == INCREMENT or slot == DECREMENT then
    channel.last[message] = message -- each of them counts
  else
    channel.last[kind == CONTROL and parameter ~= "" and slot .. parameter or slot] = message
  end
end

---@private
---@param frame integer
function Chase:keep_before(frame)
  local ahead = self.ahead
  self.ahead = {}
  for _, message in ipairs(ahead) do
    if message.frame < frame then
      self:keep(message)
    else
      table.insert(self.ahead, message)
    end
  end
end

--- Notes a message that is due on `frame`.
---@param word integer
---@param frame integer
function Chase:add(word, frame)
  if word & 0xF0 >= CONTROL and word & 0xF0 <= BEND then
    self.serial = self.serial + 1
    table.insert(self.ahead, { word = word, frame = frame, serial = self.serial, needs = {} })
  end
end

function Chase:poll()
  if self.ahead[1] then
    self:keep_before(self.running.engine:position())
  end
end

---@param frame integer Where the seek has ended.
function Chase:arrived(frame)
  local running, wanted, messages, words = self.running, {}, {}, {}
  self:keep_before(frame)
  for _, channel in pairs(self.channels) do
    for _, message in pairs(channel.last) do
      wanted[message] = true
      for _, needed in ipairs(message.needs) do
        wanted[needed] = true
      end
    end
  end
  for message in pairs(wanted) do
    messages[#messages + 1] = message
  end
  table.sort(messages, function(a, b)
    return a.serial < b.serial
  end)
  for index, message in ipairs(messages) do
    words[index] = message.word
  end
  running.chase, self.ahead, self.channels = nil, {}, {}
  local taken = running.engine:midi_opening(running.desk, words)
  if taken < #words then
    running:report(("the seek skipped %d MIDI settings; only the first %d are sent"):format(#words, taken))
  end
end

local chase = {}

--- Until the seek has ended, it is `running.chase`.
---@param running fermata.Performance
---@return fermata.Chase
function chase.start(running)
  running.chase = setmetatable({ running = running, ahead = {}, channels = {}, serial = 0 }, Chase)
  return running.chase
end

return chase
