--- Plays a file's notes and controllers on midi/keys.lua ahead of time, so that each note's length is known
--- when it starts.
local keys = require "fermata.midi.keys"

--- The order on one instant. A note of no length is lifted last.
local LIFT, MESSAGE, PRESS, LATE_LIFT = 0, 1, 2, 3

---@class fermata.WrittenKey: fermata.Key
---@field from number In seconds or in beats, as all times here are.
---@field to number When it is lifted.

--- A control change; or, with a pitch, a note-off.
---@alias fermata.WrittenMessage { at: number, channel: integer, number: integer?, value: number?, pitch: integer? }

--- While a key sounds. Without a key: all sound of the channel is cut.
---@alias fermata.Sounding { from: number, to: number?, key: fermata.WrittenKey?, channel: integer }

local playback = {}

--- The same for two times that differ by a rounding error. No simple fraction lies on its steps.
---@param time number
---@return number
local function instant(time)
  return (time * 1e7 + 1 / math.pi) // 1
end

---@param notes fermata.WrittenKey[]
---@param messages fermata.WrittenMessage[]
---@return table[]
local function steps_of(notes, messages)
  local steps = {}
  local function add(at, rank, subject)
    steps[#steps + 1] = { at = at, instant = instant(at), rank = rank, subject = subject, serial = #steps }
  end
  for _, key in ipairs(notes) do
    add(key.from, PRESS, key)
    add(key.to, instant(key.to) > instant(key.from) and LIFT or LATE_LIFT, key)
  end
  for _, message in ipairs(messages) do
    add(message.at, MESSAGE, message)
  end
  table.sort(steps, function(a, b)
    if a.instant ~= b.instant then
      return a.instant < b.instant
    end
    return a.rank < b.rank or a.rank == b.rank and a.serial < b.serial
  end)
  return steps
end

--- What sounds, in order of its start. What a pedal still holds after the last message has no `to`.
---@param notes fermata.WrittenKey[]
---@param messages fermata.WrittenMessage[]
---@param is_mono? boolean
---@return fermata.Sounding[]
function playback.run(notes, messages, is_mono)
  local all, latest, now = {}, {}, 0
  local keyboard = keys.new {
    is_mono = is_mono,
    start = function(key)
      latest[key] = { from = now, key = key, channel = key.channel, is_return = latest[key] ~= nil }
      all[#all + 1] = latest[key]
    end,
    stop = function(key)
      latest[key].to = math.max(now, latest[key].from)
    end,
    silence = function(channel)
      all[#all + 1] = { from = now, channel = channel }
    end,
  }
  for _, step in ipairs(steps_of(notes, messages)) do
    local subject = step.subject
    now = step.at
    if step.rank == PRESS then
      keyboard:press(subject)
    elseif step.rank ~= MESSAGE then
      keyboard:lift(subject)
    elseif not subject.number then
      keyboard:note(subject.channel, subject.pitch, 0)
    else
      keyboard:control(subject.channel, subject.number, subject.value)
    end
  end
  local kept = {}
  for _, each in ipairs(all) do
    local is_passing = each.is_return and each.to and instant(each.to) == instant(each.from)
    kept[#kept + 1] = not is_passing and each or nil
  end
  return kept
end

return playback
