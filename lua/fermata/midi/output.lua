--- MIDI out. It is an instrument whose silent voices hold keys down; see csrc/engine/midi_desk.h.
local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"
local instrument = require "fermata.signal.instrument"
local interval = require "fermata.score.interval"
local message = require "fermata.midi.message"
local notices = require "fermata.perform.notices"
local task = require "fermata.live.task"
local time = require "fermata.live.time"
local units = require "fermata.signal.units"

local INSTANT, TICK = duration.public.samples(1), duration.public.beats(1 / 24)
local PORTS = 16

--- Each message takes a voice. With the spare ones, these are the 512 that an instrument takes on one frame.
local VOICES = 454
local POSITION, CLOCK, START, CONTINUE = 0xF2, 0xF8, 0xFA, 0xFB

--- What the engine has sent goes to the trace.
---@param running fermata.Performance
---@param notice { value: number, frame: integer }
function notices.output(running, notice)
  local word = math.floor(notice.value)
  local port, name, values = (word >> 24) + 1, message.read(word & 0xFF, word >> 8 & 0x7F, word >> 16 & 0x7F)
  if not running.offline and port > (running.midi_outputs or 0) then
    running:report(("the score sends MIDI to output %d, which is not open; name it with --midi"):format(port))
  end
  local address = ("/midi/out%s/%s"):format(port > 1 and port or "", name)
  running:emit { frame = notice.frame, event = "message", address = address, values = values }
end

---@param self fermata.Signal
---@param status integer
---@param first? integer
---@param second? integer
local function send(self, status, first, second)
  local word = status | (first or 0) << 8 | (second or 0) << 16
  task.soon("note", function(t)
    local chase = t.conductor.running.chase
    self:note { message = word, duration = INSTANT }
    if chase then
      chase:add(word | math.floor(math.min(math.max(tonumber(self.port) or 1, 1), PORTS) - 0.5) << 24, task.frame(t))
    end
  end)
end

---@param what string
---@param self any
---@param channel any
---@return integer
local function channel_of(what, self, channel)
  if not (core.props(self) or {}).instrument then
    check.fail("%s: call it on a MidiOut with a colon, as in out:%s(...)", what, what)
  end
  return check.integer(what .. ": the channel", channel or self.channel, 1, 16) - 1
end

---@param what string
---@param value any
---@return integer
local function seven_bits(what, value)
  return message.seven_bits(check.number(what, value, 0, 1))
end

local METHODS = {}

function METHODS.cc(self, number, value, channel)
  local status = 0xB0 | channel_of("cc", self, channel)
  send(self, status, check.integer("cc: the controller", number, 0, 127), seven_bits("cc: the value", value))
end

function METHODS.program(self, number, channel)
  send(self, 0xC0 | channel_of("program", self, channel), check.integer("program: the number", number, 0, 127))
end

function METHODS.pressure(self, value, channel)
  send(self, 0xD0 | channel_of("pressure", self, channel), seven_bits("pressure: the value", value))
end

function METHODS.aftertouch(self, pitch, value, channel)
  local status = 0xA0 | channel_of("aftertouch", self, channel)
  send(self, status, check.integer("aftertouch: the pitch", pitch, 0, 127), seven_bits("aftertouch: the value", value))
end

function METHODS.bend(self, value, channel)
  local status = 0xE0 | channel_of("bend", self, channel)
  local bend = math.min(math.floor(8192 * check.number("bend: the value", value, -1, 1) + 8192.5), 16383)
  send(self, status, bend & 0x7F, bend >> 7)
end

local new_output = instrument.define {
  name = "MidiOut",
  voices = VOICES,
  methods = METHODS,
  params = {
    { name = "channel", initial = 1, min = 1, max = 16 },
    { name = "port", initial = 1, min = 1, max = PORTS },
  },
  voice = function(note)
    return units.new("midi_key", note.pitch, note.velocity, note.gate, note.channel, note.port, note.message)
  end,
}

local public = {}

--- An instrument that plays over MIDI, in silence. It also has `:cc(number, value)`, `:bend(value)`,
--- `:program(number)`, `:pressure(value)` and `:aftertouch(pitch, value)`. `port` counts the outputs of `--midi`.
---@param options? integer|{ channel?: integer, port?: integer, name?: string } Or just the channel.
---@return fermata.Signal
function public.MidiOut(options)
  options = type(options) == "table" and options or { channel = options }
  check.fields("MidiOut", options, check.set("channel", "port", "name"), "option")
  return new_output {
    channel = check.integer("MidiOut: channel", options.channel or options[1] or 1, 1, 16),
    port = check.integer("MidiOut: port", options.port or 1, 1, PORTS),
    name = options.name,
  }
end

--- A process that sends start, MIDI clock at its interval's tempo, and stop. After a seek it sends the
--- position and continue instead of start.
---@param options? { port?: integer }
---@return fermata.Signal
function public.MidiClock(options)
  check.fields("MidiClock", options or {}, check.set "port", "option")
  local out =
    new_output { port = check.integer("MidiClock: port", options and options.port or 1, 1, PORTS), voices = 32 }
  local ticks = task.process("MidiClock", function()
    local conductor, started = task.current().conductor, false
    local running = conductor.running
    for tick = 0, math.maxinteger do
      local is_seeking = running.past or running.options.from and conductor.now < 0
      if not started and not is_seeking and tick % 6 == 0 and not task.is_behind(task.current()) then
        if tick > 0 then
          send(out, POSITION, tick // 6 & 0x7F, tick // 6 >> 7 & 0x7F)
        end
        out:note { message = tick > 0 and CONTINUE or START }
        started = true
      end
      if started then
        send(out, CLOCK)
      end
      time.public.wait(TICK)
    end
  end)
  return interval.public.Interval { out, ticks }
end

return { public = public }
