--- A player of recordings, and a recorder. The playing itself is csrc/units/playhead.c.
local F = require "fermata"
local check = require "fermata.check"
local clock = require "fermata.live.clock"
local common = require "fermata.instruments.common"
local core = require "fermata.native"
local duration = require "fermata.duration"
local object = require "fermata.signal.object"
local parameter = require "fermata.signal.parameter"
local playing = require "fermata.live.playing"
local task = require "fermata.live.task"
local units = require "fermata.signal.units"

local number, seconds = common.number, common.seconds

local LONGEST_RECORDING = 3600 -- seconds
local USUAL_ROOT = 60

--- Records `span` from where `t` stands, as that task. If the task is ended first, by its interval or by
--- `stop`, what it has recorded by then is the take.
---@param self fermata.Signal
---@param input fermata.Signal
---@param span fermata.Duration
---@param t fermata.Task
local function make_take(self, input, span, t)
  local conductor, instance, c = t.conductor, t.instance, t.instance.clock
  local frames = math.floor(duration.seconds(span, c.rate, c.tempo, c.bar) * c.rate + 0.5)
  local take = F.Buffer { frames = frames, width = input.width, rate = c.rate }
  -- A task that a cue has started acts one lookahead after it is due.
  local due, first = clock.frame(c, t), task.frame(t)
  local capture = playing.play(units.new("capture", { take, input = input }):cut(0, F.samples(frames)))

  --- Returns the frames that it keeps.
  local function keep(last)
    local length = math.floor(last - due + 0.5)
    length = length < frames - 1 and math.max(length, 0) or frames -- one less is only rounding
    core.props(take).samples:shorten(length)
    if length > 0 then
      self.sound = take
    end
    return length
  end
  local function stop_capture(length)
    if length < frames then
      F.wait(F.samples(math.max(first + length - task.frame(task.current() or t), 0)))
      F.stop(capture)
    end
  end

  -- Held notes would start again on the new sound. They are released just ahead of any that want it.
  local is_released = false
  F.future(F.samples(math.max(frames - 1, 0)), function()
    is_released = true
    self:off()
  end)
  function t.on_done()
    local root, soonest = conductor.foresight.root, conductor.now + conductor.lookahead
    local last = instance.ended_on or conductor.task and task.frame(conductor.task) or soonest
    if not root.over then
      task.join(conductor, root, math.max(math.floor(last + 0.5), soonest), function()
        if not is_released then
          self:off()
        end
        stop_capture(keep(last))
      end, {})
    end
  end
  F.wait(span)
  t.on_done = nil
  stop_capture(keep(clock.frame(instance.clock, t)))
end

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
  F.task(function()
    make_take(self, input, span, task.current() --[[@as fermata.Task]])
  end)
end

local module = common.module {
  {
    name = "Sampler",
    doc = "Plays a recording at the pitch of each note. `sampler:record(input, length)` makes a new one.",
    example = "Sampler { render(Saw(261.63) * AD(0.01, 1)), speed = -1 }",
    params = {
      { name = "sound", kind = "samples", doc = "A Sound, a Buffer or the path of a file." },
      number("speed", 1, -4, 4, "Multiplies the speed, and so the pitch. Below 0 it plays backwards."),
      {
        name = "loop",
        kind = "flag",
        initial = false,
        doc = "Whether a note repeats until it is released: in the file's own loop, unless `from` or `to` is given.",
      },
      seconds("from", 0, 0, 10, "Where the part that is played begins."),
      seconds("to", 0, 0, 10, "Where it ends; 0 is the end of the sound, and less counts back from there."),
      seconds("crossfade", 0, 0, 1, "The end of a loop fades, over this time, into what precedes `from`."),
      number(
        "root",
        USUAL_ROOT,
        24,
        96,
        "The MIDI number of the note that plays it as it was recorded; by default the file's own."
      ),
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
        own_loop = not settings.has_part,
      })
      return playhead * F.ADSR(note.attack, 0, 1, note.release) * (note.amp * note.velocity) >> F.Pan(note.pan)
    end,
  },
}

--- The root note that a sound's file names, and whether it has a loop.
---@param sound fermata.Signal?
---@return number?
---@return boolean?
local function sampling_of(sound)
  if sound then
    return core.props(sound).samples:root()
  end
end

--- Has `root` and the loop follow the sampler's file, now and when it gets another, until the user gives their own.
---@param self fermata.Signal
---@param given table<string, any>
local function follow_file(self, given)
  local schema, settings = core.props(self).schema, core.props(self).instrument.settings
  local has_root, root, set_sound = given.root ~= nil, USUAL_ROOT, schema.sound.set
  local function take_root()
    local own = sampling_of(settings.sound) or USUAL_ROOT
    if not has_root and own ~= root then
      parameter.set(self, schema.root, own)
      has_root, root = false, own
    end
  end
  local function take_part()
    local had_part = settings.has_part
    settings.has_part = true
    if not had_part and select(2, sampling_of(settings.sound)) then
      set_sound(self, settings.sound)
    end
  end
  function schema.sound.set(owner, sound)
    set_sound(owner, sound)
    take_root()
  end
  function schema.root.after()
    has_root = true
  end
  schema.from.after, schema.to.after = take_part, take_part
  take_root()
  if given.from ~= nil or given.to ~= nil then
    take_part()
  end
end

local make = module.public.Sampler

function module.public.Sampler(...)
  local self = make(...)
  local known = check.set(core.props(self).schema, "voices", "name", "tuning")
  follow_file(self, units.arguments("Sampler", module.descriptors.Sampler.params, known, ...))
  return self
end

return module
