--- `--midi`: opens ports, and makes an input of each message. The engine itself posts what goes out.
local check = require "fermata.check"
local core = require "fermata.native"
local message = require "fermata.midi.message"
local wall = require "fermata.perform.wall"

local MOST_A_POLL, MOST_ON_THEIR_WAY = 64, 1024
local LOOK = 0.25 -- seconds between looks for ports that have gone or come

---@class fermata.MidiPorts: fermata.Service
---@field private running fermata.Performance
---@field private midi table
---@field private may_have_lost? boolean
---@field private looked_at number
local Ports = {}
Ports.__index = Ports

--- For when a note-off, or the lifting of a pedal, may have been lost.
---@param running fermata.Performance
---@return boolean sent
local function end_all_notes(running)
  local frame = wall.stamp(running, core.wall_time()) -- after what has arrived, under --latency too
  for channel = 1, 16 do
    for _, number in ipairs { 64, 66, 123 } do
      if not running:input("/midi/cc", { number, 0, channel }, frame) then
        return false
      end
    end
  end
  return true
end

---@private
function Ports:mend()
  for _, port in ipairs(self.midi:mend()) do
    local text = "the MIDI %s '%s' "
      .. (port.back and "is back" or "has gone away, and will be used again when it returns")
    self.running:tell(text:format(port.input and "input" or "output", port.name or "virtual"))
    self.may_have_lost = self.may_have_lost or port.input and not port.back
  end
  self.looked_at = core.wall_time()
end

function Ports:poll()
  local running = self.running
  if core.wall_time() - self.looked_at >= LOOK then
    self:mend()
  end
  for _ = 1, running.engine:origin(running.desk) and MOST_A_POLL or 0 do
    if running.on_their_way >= MOST_ON_THEIR_WAY then
      break
    end
    local bytes, arrived = self.midi:receive()
    if not bytes then
      if self.midi:lost() > 0 then
        running:report "MIDI came too fast; some was lost, so all notes were ended"
        self.may_have_lost = true
      end
      self.may_have_lost = self.may_have_lost and not end_all_notes(running)
      break
    end
    local name, values = message.read(bytes:byte(1, 3))
    if name and values then
      local frame = wall.stamp(running, arrived)
      self.may_have_lost = not running:input("/midi/" .. name, values, frame) or self.may_have_lost
      if name == "cc" and running.engine:key("/midi/cc/" .. values[1]) then
        running:input("/midi/cc/" .. values[1], { values[2] }, frame)
      end
    end
  end
end

function Ports:close()
  self.midi:close()
end

--- The port whose name is `name`, or else the first that has it as a part, in any letter case.
---@param known table[]
---@param name string
---@param input boolean
---@return table?
local function find(known, name, input)
  local partly
  for _, port in ipairs(known) do
    if port.input == input and port.name == name then
      return port
    end
    partly = partly or port.input == input and port.name:lower():find(name:lower(), 1, true) and port
  end
  return partly or nil
end

--- What to open. Virtual ports are tried on JACK first.
---@param names string
---@return table[]
local function wanted(names)
  local known, chosen = core.midi_ports(), {}
  for part in names:gmatch "[^,]+" do
    local name, before = part:match "^%s*(.-)%s*$", #chosen
    for _, input in ipairs { true, false } do
      chosen[#chosen + 1] = name == "virtual" and { system = "JACK", input = input } or find(known, name, input)
    end
    if #chosen == before then
      check.fail("no MIDI port matches '%s'; `fermata devices` lists them, and --midi virtual makes new ones", name)
    end
  end
  return chosen
end

local ports = {}

---@param running fermata.Performance
---@return fermata.MidiPorts
function ports.start(running)
  local chosen, midi = wanted(running.options.midi), running.engine:midi(running.desk)
  running.midi_outputs = 0
  for _, port in ipairs(chosen) do
    local opened, problem = midi:open(port)
    if not opened and not port.name then
      port.system, problem = "ALSA", "it needs a JACK server, or ALSA's sequencer (/dev/snd/seq)"
      opened = midi:open(port)
    end
    if not opened then
      midi:close()
      check.fail("cannot open the MIDI port '%s': %s", port.name or "virtual", problem)
    elseif not port.input then
      running.midi_outputs = running.midi_outputs + 1
      -- Within JACK, MIDI has the same way to go as the sound.
      running.engine:midi_delay(
        running.desk,
        running.midi_outputs - 1,
        port.system == "JACK" and 0 or running.device.latency
      )
    end
  end
  return setmetatable({ running = running, midi = midi, looked_at = 0 }, Ports)
end

return ports
