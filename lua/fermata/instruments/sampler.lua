--- A player of recordings, and a recorder. The playing itself is csrc/units/playhead.c.
local F = require "fermata"
local check = require "fermata.check"
local common = require "fermata.instruments.common"
local core = require "fermata.native"
local duration = require "fermata.duration"
local object = require "fermata.signal.object"
local playing = require "fermata.live.playing"
local task = require "fermata.live.task"
local units = require "fermata.signal.units"

local number, seconds = common.number, common.seconds

local LONGEST_RECORDING = 3600 -- seconds

--- Records `input` from now. The old sound plays until the new one is complete, so that no voice
--- reads what is still being written.
---@param self fermata.Signal
---@param input fermata.Signal
---@param length fermata.Time
local function record(self, input, length)
  if not (core.props(self) and core.props(self).label == "Sampler") then
    check.fail "record: call it on a Sampler with a colon, as in sampler:record(Input(1), 2)"
  end
  object.check("record: the input", input)
  local span = duration.check_positive("record: the length", length)
  check.number("record: the length in seconds", duration.seconds(span), 0, LONGEST_RECORDING)
  task.soon("record", function(caller)
    local clock = caller.instance.clock
    local frames = math.floor(duration.seconds(span, clock.rate, clock.tempo, clock.bar) * clock.rate + 0.5)
    local take = F.Buffer { frames = frames, width = input.width, rate = clock.rate }
    playing.play(units.new("capture", { take, input = input }):cut(0, F.samples(frames)))
    -- Held notes would start again on the new sound. They are released just ahead of any that want it.
    F.future(F.samples(math.max(frames - 1, 0)), function()
      self:off()
    end)
    F.future(span, function()
      self.sound = take
    end)
  end)
end

return common.module {
  {
    name = "Sampler",
    doc = "Plays a recording at the pitch of each note. `sampler:record(input, length)` makes a new one.",
    example = "Sampler { render(Saw(261.63) * AD(0.01, 1)), speed = -1 }",
    params = {
      { name = "sound", kind = "samples", doc = "A Sound, a Buffer or the path of a file." },
      number("speed", 1, -4, 4, "Multiplies the speed, and so the pitch. Below 0 it plays backwards."),
      { name = "loop", kind = "flag", initial = false, doc = "Whether a note repeats until it is released." },
      seconds("from", 0, 0, 10, "Where the part that is played begins."),
      seconds("to", 0, 0, 10, "Where it ends; 0 is the end of the sound, and less counts back from there."),
      seconds("crossfade", 0, 0, 1, "The end of a loop fades, over this time, into what precedes `from`."),
      number("root", 60, 24, 96, "The MIDI number of the note that plays it as it was recorded."),
      seconds("attack", 0, 0, 4, "Time to fade in."),
      seconds("release", 0.05, 0.001, 8, "Time to fade once a note is released."),
      seconds("glide", 0, 0, 1, "Time to slide from the pitch of the note before."),
      common.amp(0.4),
      common.PAN,
    },
    methods = { record = record },
    voice = function(note, settings)
      local playhead = units.new("playhead", {
        samples = settings.sound or F.Buffer(0),
        speed = note.speed * note.frequency / (440 * common.ratio((note.root - 69) / 12)),
        from = note.from,
        to = note.to,
        loop = settings.loop,
        crossfade = note.crossfade,
      })
      return playhead * F.ADSR(note.attack, 0, 1, note.release) * (note.amp * note.velocity) >> F.Pan(note.pan)
    end,
  },
}
