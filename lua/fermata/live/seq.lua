--- Seq: a step sequencer that runs in the engine.
local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"
local instrument = require "fermata.signal.instrument"
local interval = require "fermata.score.interval"
local passage = require "fermata.score.passage"

local FIELDS = check.set("target", "key", "values", "durations", "rate", "times", "name", "tempo")

---@param what string
---@param value any
---@return any[]
local function list_of(what, value)
  local list = (type(value) ~= "table" or getmetatable(value)) and { value } or value
  if check.list(what, list) == 0 then
    check.fail("%s must be a list with something in it", what)
  end
  return list
end

--- What each step does: a rest, a number for a parameter, or the notes of a chord.
---@param fields table
---@return table target
---@return any[][] steps
local function steps_of(fields)
  local target, key, steps = fields.target, fields.key, {}
  local props = core.props(target)
  local plays = props and props.instrument and (key or "note") == "note"
  for index, value in ipairs(list_of("Seq: values", fields.values)) do
    steps[index] = {}
    if value ~= false and value ~= "~" and not plays then
      steps[index][1] = { value = check.number("Seq: value " .. index, value) }
    elseif value ~= false and value ~= "~" then
      local is_chord = type(value) == "table" and #value > 0 and next(value, #value) == nil
      for _, each in ipairs(is_chord and value or { value }) do
        local note = { "on", 0, instrument.read_note(props, each) }
        steps[index][#steps[index] + 1] = note[4] and { note = note } or nil
      end
    end
  end
  if plays then
    return { signal = target, index = 1 }, steps
  elseif key ~= nil and props and not props.is_control then
    local _ = target[check.text("Seq: key", key)] -- names the nearest parameter if there is none
    target = target[key:gsub("^%l", string.upper)]
  end
  return require("fermata.score.processes").target_of("Seq: target", target), steps
end

local public = {}

---@class fermata.SeqFields
---@field target any An instrument, a unit, a capitalised property or an address.
---@field key? string The parameter of a unit.
---@field values any Numbers; for an instrument pitches, tables for `note`, or lists for chords. `false` is a rest.
---@field durations? fermata.Time|fermata.Time[] A beat by default.
---@field rate? number|fermata.Signal The speed of its clock.
---@field times? integer How often the values are played; for ever without it.
---@field name? string As an interval's.
---@field tempo? number As an interval's.

--- Steps through `values` in the engine, each lasting the next of `durations`; both lists go round.
---@param fields fermata.SeqFields
---@return fermata.Signal
function public.Seq(fields)
  check.fields("Seq", fields, FIELDS)
  local target, steps = steps_of(fields)
  local durations, lines = {}, {}
  for index, each in ipairs(list_of("Seq: durations", fields.durations or duration.public.beats(1))) do
    durations[index] = duration.check_positive("Seq: duration " .. index, each)
  end
  local count = fields.times ~= nil and #steps * check.integer("Seq: times", fields.times, 0) or nil
  for voice = 1, math.huge do -- a chord is several sequencers in step
    local deeds, any = {}, voice == 1
    for index, step in ipairs(steps) do
      deeds[index], any = step[voice] or {}, any or step[voice] ~= nil
    end
    if not any then
      break
    end
    lines[voice] = core.describe(
      "passage",
      passage.props("Seq", { form = "sequencer", target = target, deeds = deeds, durations = durations, times = count })
    )
  end
  lines.speed, lines.name, lines.tempo = fields.rate, fields.name, fields.tempo
  local made = interval.public.Interval(lines)
  local props = core.props(made)
  props.schema = { rate = props.schema.speed, speed = props.schema.speed, tempo = props.schema.tempo }
  return made
end

return { public = public }
