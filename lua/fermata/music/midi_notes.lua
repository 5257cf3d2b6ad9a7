--- Makes notes of the note-ons and note-offs of a MIDI file. A note lasts while its key is down: no pedal holds it.
local keys = require "fermata.midi.keys"
local playback = require "fermata.midi.playback"

--- A track's note-ons, and its note-offs as notes of velocity 0; in order, and without lengths.
---@class fermata.KeyTrack
---@field [integer] fermata.MidiNote
---@field ending number In beats.

local midi_notes = {}

--- The note-ons that are left over when each note-off is counted against the last one before it.
---@param track fermata.KeyTrack
---@return table<fermata.MidiNote, boolean>
local function without_off(track)
  local open, found = {}, {}
  for _, item in ipairs(track) do
    local slot = item.channel << 7 | item.pitch
    local stack = open[slot] or {}
    open[slot] = stack
    if item.velocity > 0 then
      stack[#stack + 1], found[item] = item, true
    elseif stack[1] then
      found[table.remove(stack)] = nil
    end
  end
  return found
end

--- Notes that overlap on one key, each with its note-off, end in the order in which they began.
---@param track fermata.KeyTrack
---@param notes fermata.WrittenKey[] It adds to these,
---@param messages fermata.WrittenMessage[] and the note-offs that are left over to these.
local function pair_track(track, notes, messages)
  local unpaired, waiting = without_off(track), {}
  for _, item in ipairs(track) do
    local slot = item.channel << 7 | item.pitch
    local queue = waiting[slot] or { oldest = 1 }
    waiting[slot] = queue
    if item.velocity > 0 then
      local key = { channel = item.channel, pitch = item.pitch, from = item.beat, to = track.ending, note = item }
      key.is_paired = not unpaired[item]
      notes[#notes + 1], queue[#queue + 1] = key, key.is_paired and key or nil
    elseif queue[queue.oldest] then
      queue[queue.oldest].to, queue.oldest = item.beat, queue.oldest + 1
    else
      messages[#messages + 1] = { at = item.beat, channel = item.channel, pitch = item.pitch }
    end
  end
end

--- A note without a note-off ends when its key is struck again, or else with its track. A channel is one
--- across all tracks, and the controllers that end its notes do so.
---@param tracks fermata.KeyTrack[]
---@param events table[] The file's.
---@return fermata.MidiNote[]
function midi_notes.pair(tracks, events)
  local written, messages, notes = {}, {}, {}
  for _, track in ipairs(tracks) do
    pair_track(track, written, messages)
  end
  for _, event in ipairs(events) do
    if event.kind == "control" and keys.ends_notes(event.number) then
      messages[#messages + 1] = { at = event.beat, channel = event.channel, number = keys.ALL_NOTES_OFF, value = 0 }
    end
  end
  for _, each in ipairs(playback.run(written, messages)) do
    local key = each.key
    local is_doubled = each.to == key.from and key.is_replaced and not key.is_paired
    key.note.beats = each.to - key.from
    notes[#notes + 1] = not is_doubled and key.note or nil
  end
  return notes
end

return midi_notes
