--- Stretching and transposing. What is recorded, or can be rendered ahead, becomes a sound that is
--- read at another pace; anything else is transposed as it comes.
local check = require "fermata.check"
local core = require "fermata.native"
local object = require "fermata.signal.object"
local passage = require "fermata.score.passage"
local units = require "fermata.signal.units"

local LONGEST, WIDEST = 16, 36 -- a ratio; semitones

---@class fermata.Reading How a sound is read.
---@field samples fermata.core.Samples
---@field times number
---@field ratio number
---@field semitones number
---@field root? fermata.Signal What a recipe renders.

local stretch = {}

--- The signal, beside a channel that is 1 from its first frame to its end.
---@param signal fermata.Signal
---@return fermata.Signal
function stretch.with_extent(signal)
  local started = units.new("Sine", 0):at_least(1) -- it moves, so it is delayed with a late signal
  return signal | signal:pick(1):at_least(1):at_most(1) * started
end

--- Whether it is nothing but sounds, cut, faded, repeated and joined.
---@param signal fermata.Signal
---@return boolean
local function is_recorded(signal)
  local waiting, seen = { signal }, {}
  while #waiting > 0 do
    local props = core.props(table.remove(waiting))
    if props.passage and props.passage.is_stream and not seen[props] then
      table.move(props, passage.FIRST_CHILD, #props, #waiting + 1, waiting)
    elseif not (seen[props] or props.samples or props.reading) then
      return false
    end
    seen[props] = true
  end
  return true
end

---@param label string
---@param signal fermata.Signal
---@return fermata.Reading
local function reading_of(label, signal)
  local props = core.props(signal)
  if props.reading or props.samples then
    return props.reading or { samples = props.samples, times = props[1], ratio = 1, semitones = 0 }
  end
  local root = require("fermata.score.interval").public.Interval { signal }
  local samples, problem = core.recipe(root, signal.width)
  if not samples then
    check.fail("%s: %s", label, problem)
  end
  return { samples = samples, times = 1, ratio = 1, semitones = 0, root = root }
end

---@param label string
local function need_stretcher(label)
  local problem = core.stretcher_problem()
  if problem then
    check.fail("%s: a signal %s", label, problem)
  end
end

---@param what string
---@param value any
---@param least number
---@param most number
---@return number
local function within(what, value, least, most)
  if check.number(what, value) < least or value > most then
    check.fail("%s must be from %g to %g, got %s", what, least, most, check.show(value))
  end
  return value
end

---@param label string
---@param signal fermata.Signal
---@param ratio number
---@param semitones number
---@return fermata.Signal
local function reread(label, signal, ratio, semitones)
  local before = reading_of(label, signal)
  local reading = {
    samples = before.samples,
    times = before.times,
    root = before.root,
    ratio = within(label .. ": the ratio in all", before.ratio * ratio, 1 / LONGEST, LONGEST),
    semitones = within(label .. ": the semitones in all", before.semitones + semitones, -WIDEST, WIDEST),
  }
  need_stretcher(label)
  local props = { reading.times, reading.ratio, reading.semitones, label = label, samples = reading.samples }
  local sound = core.describe("sound", props)
  props.samples, props.reading = nil, reading -- they are not what it sounds like
  return sound
end

---@param signal fermata.Signal
---@param ratio number
---@return fermata.Signal
function stretch.stretch(signal, ratio)
  object.check("stretch: its signal", signal)
  within("stretch: the ratio", ratio, 1 / LONGEST, LONGEST)
  return ratio == 1 and signal or reread("stretch", signal, ratio, 0)
end

---@param signal fermata.Signal
---@param semitones number
---@return fermata.Signal
function stretch.transpose(signal, semitones)
  object.check("transpose: its signal", signal)
  if within("transpose: the semitones", semitones, -WIDEST, WIDEST) == 0 then
    return signal
  elseif is_recorded(signal) then
    return reread("transpose", signal, 1, semitones)
  end
  need_stretcher "transpose"
  local given = { semitones = semitones, input = stretch.with_extent(signal) }
  return units.make(units.get "transposer", given, { label = "transpose" })
end

return stretch
