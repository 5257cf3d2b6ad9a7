--- The operators that give a signal a clock of its own.
local buffer = require "fermata.signal.buffer"
local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"
local object = require "fermata.signal.object"
local passage = require "fermata.score.passage"
local session = require "fermata.session"
local units = require "fermata.signal.units"

local stream = {}

---@param what string
---@param times any
---@return integer?
local function count_of(what, times)
  return times ~= nil and times ~= math.huge and check.integer(what, times, 0) or nil
end

---@param a fermata.Signal
---@param b fermata.Signal
---@return fermata.Signal
function stream.__concat(a, b)
  object.check("an operand of ..", a)
  object.check("an operand of ..", b)
  return passage.stream("..", { form = "sequence" }, { passage.clocked(a), passage.clocked(b) }, true)
end

---@param a fermata.Signal
---@param b fermata.Signal
---@param time fermata.Time
---@return fermata.Signal
function stream.crossfade(a, b, time)
  object.check("crossfade: its signal", a)
  object.check("crossfade: the second signal", b)
  local overlap = duration.check("crossfade: the time", time)
  if not duration.is_musical(overlap) and overlap.samples == 0 and overlap.seconds > b.length + 1e-9 then
    check.fail("crossfade: the time (%s) is longer than the second signal (%gs)", overlap, b.length)
  end
  return passage.stream("crossfade", { form = "sequence" }, {
    passage.stream("crossfade", { overlap = overlap, release = overlap }, { a }),
    passage.stream("crossfade", { fade_in = overlap }, { b }),
  })
end

---@param signal fermata.Signal
---@param from fermata.Time
---@param to? fermata.Time Its end by default.
---@return fermata.Signal
function stream.cut(signal, from, to)
  object.check("cut: its signal", signal)
  local skip = duration.check("cut: from", from)
  local timing = { never_pads = true, skip = duration.seconds(skip) > 0 and skip or nil }
  if to ~= nil and to ~= math.huge then
    local last = duration.check("cut: to", to)
    if duration.exceeds(skip, last) then
      check.fail("cut: from (%s) is after to (%s)", skip, last)
    end
    timing.duration = last - skip
  end
  return passage.stream("cut", timing, { signal })
end

---@param signal fermata.Signal
---@param fade_in fermata.Time
---@param fade_out? fermata.Time
---@return fermata.Signal
function stream.fade(signal, fade_in, fade_out)
  object.check("fade: its signal", signal)
  return passage.stream("fade", {
    fade_in = duration.check("fade: fade_in", fade_in or 0),
    fade_out = duration.check("fade: fade_out", fade_out or 0),
  }, { signal })
end

---@param signal fermata.Signal
---@param times? integer For ever without it.
---@return fermata.Signal
function stream.loop(signal, times)
  local props, count = object.check("loop: its signal", signal), count_of("loop: times", times)
  if props.samples and props[1] == 1 and #signal > 0 then
    return buffer.wrap(props.samples, count and props.label or "loop", props.path, count or math.huge)
  end
  return passage.stream("loop", { form = "loop", times = count }, { passage.clocked(signal) })
end

---@param signal fermata.Signal
---@param period fermata.Time
---@param times? integer For ever without it.
---@return fermata.Signal
function stream.every(signal, period, times)
  object.check("every: its signal", signal)
  local pass = passage.stream("every", { duration = duration.check_positive("every: the period", period) }, { signal })
  return passage.stream("every", { form = "loop", times = count_of("every: times", times) }, { pass })
end

---@param signal fermata.Signal
---@param ratio number How many times longer it becomes.
---@return fermata.Signal
function stream.stretch(signal, ratio)
  local stretched = require("fermata.signal.stretch").stretch(signal, ratio)
  return stretched
end

---@param signal fermata.Signal
---@param semitones number
---@return fermata.Signal
function stream.transpose(signal, semitones)
  local transposed = require("fermata.signal.stretch").transpose(signal, semitones)
  return transposed
end

--- Passes the signal on, and records it.
---@param signal fermata.Signal
---@param path string
---@return fermata.Signal
function stream.write(signal, path)
  object.check("write: its signal", signal)
  path = session.resolve(check.text("write: the path", path))
  require("fermata.perform.services.writing").claim(path)
  local given = { input = require("fermata.signal.stretch").with_extent(signal) }
  return units.make(units.get "writer", given, { label = "write", data = core.text_data(path) })
end

object.extend(stream)

return stream
