--- Recorded sound: a Sound is read from a file, and a Buffer is made or rendered.
local check = require "fermata.check"
local core = require "fermata.native"
local object = require "fermata.signal.object"
local parameter = require "fermata.signal.parameter"
local session = require "fermata.session"

---@class fermata.Buffer: fermata.Signal
---@field rate integer
---@operator len: integer

local buffer = { public = {} }

--- Files that are loaded already, by identity.
local loaded = setmetatable({}, { __mode = "v" })

--- What is irregular in the file that samples came from.
---@type table<fermata.core.Samples, string>
local warnings = setmetatable({}, { __mode = "k" })

---@param samples fermata.core.Samples
---@param found? string A warning from reading them; empty if there is none.
local function warn_of(samples, found)
  warnings[samples] = warnings[samples] or found ~= "" and found or nil
  if warnings[samples] then
    session.warn(warnings[samples])
  end
end

--- Those of a long file may still be on disk.
---@param what string
---@param signal any
---@return fermata.core.Samples
local function held_by(what, signal)
  local props = core.props(signal)
  if not (props and props.samples) then
    check.fail("%s must be a Buffer or a Sound, got %s", what, check.show(signal))
  end
  return props.samples
end

--- The samples of a Buffer or a Sound, in memory.
---@param what string
---@param signal any
---@return fermata.core.Samples
function buffer.samples_of(what, signal)
  local samples = held_by(what, signal)
  warn_of(samples, samples:fetch())
  return samples
end

local READERS = {
  rate = function(_, props)
    return (select(3, props.samples:shape()))
  end,
}

local METHODS = object.methods {
  get = function(self, frame, channel)
    return held_by("get: its object", self):get(frame, channel)
  end,
  set = function(self, frame, channel, value)
    if core.props(self) and core.props(self).path then
      check.fail "set: a Sound cannot be changed; Buffer(path) makes a copy that can"
    end
    buffer.samples_of("set: its object", self):set(frame, channel, check.number("set: the value", value))
  end,
  save = function(self, path, options)
    check.fields("save", options or {}, { bits = true })
    local bits = options and options.bits and buffer.check_bits("save: bits", options.bits) or nil
    buffer.samples_of("save: its object", self):save(session.resolve(check.text("save: the path", path)), bits)
  end,
}

---@param what string
---@param bits any
---@return integer
function buffer.check_bits(what, bits)
  if bits ~= 16 and bits ~= 24 and bits ~= 32 then
    check.fail("%s must be 16, 24 or 32 (float), got %s", what, check.show(bits))
  end
  return math.tointeger(bits) --[[@as integer]]
end

---@param samples fermata.core.Samples
---@param label? string
---@param path? string
---@param times? number How often it plays.
---@return fermata.Buffer
function buffer.wrap(samples, label, path, times)
  return core.describe("sound", {
    times or 1,
    label = label or "Buffer",
    samples = samples,
    path = path,
    methods = METHODS,
    readers = READERS,
  })
end

---@param label string
---@param path string
---@param streams? boolean A long file stays on disk.
---@return fermata.core.Samples
function buffer.load(label, path, streams)
  local samples, message = core.load_sound(path, streams)
  if not samples then
    check.fail("%s: %s", label, message)
  end
  warn_of(samples, message)
  return samples --[[@as fermata.core.Samples]]
end

--- A sound file, resampled to the engine's rate.
---@param path string
---@return fermata.Buffer
function buffer.public.Sound(path)
  path = session.resolve(check.text("Sound: the path", path))
  local identity = core.file_identity(path) or path
  local samples = loaded[identity] or buffer.load("Sound", path, true)
  loaded[identity] = samples
  warn_of(samples)
  session.reads(path)
  return buffer.wrap(samples, "Sound", path)
end

---@param fields table
---@return fermata.Buffer
local function from_table(fields)
  local count = check.fields("Buffer", fields, check.set("rate", "frames", "width"))
  local channels = type(fields[1]) == "table" and fields or { fields }
  local frames = channels == fields and 0 or count
  for index = 1, channels == fields and count or 0 do
    frames = math.max(frames, check.fields("Buffer", fields[index], {}))
  end
  local samples = core.silent_samples(
    check.integer("Buffer: frames", fields.frames or frames, frames, 1 << 32),
    check.integer("Buffer: width", fields.width or #channels, #channels, 256),
    fields.rate and check.integer("Buffer: rate", fields.rate, 1, 1000000)
  )
  for channel, values in ipairs(channels) do
    for frame = 1, frames do
      samples:set(frame, channel, check.number("Buffer: a sample", values[frame] or 0))
    end
  end
  return buffer.wrap(samples)
end

--- `Buffer { 0, 0.5, 1 }`, a list for each channel, `Buffer(frames, width)` of silence, or a copy of
--- a file. Without a `rate` it plays frame for frame at any.
---@param content table|integer|string
---@param width? integer
---@return fermata.Buffer
function buffer.public.Buffer(content, width)
  if type(content) == "string" then
    return buffer.wrap(buffer.load("Buffer", session.resolve(check.text("Buffer: the path", content))))
  end
  return from_table(type(content) == "number" and { frames = content, width = width } or content --[[@as table]])
end

object.extend {
  __len = function(signal)
    return (held_by("the operand of #", signal):shape())
  end,
}

function parameter.kinds.samples(what, value)
  if type(value) == "table" and not getmetatable(value) then
    return from_table(value)
  end
  local sound = type(value) == "string" and buffer.public.Sound(value) or value
  buffer.samples_of(what, sound) -- here, and not when it is planned, so that damage is told
  return sound
end

return buffer
