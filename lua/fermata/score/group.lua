--- Groups: players that start and stop signals at dates, which need not be known yet.
local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"
local object = require "fermata.signal.object"
local parameter = require "fermata.signal.parameter"
local passage = require "fermata.score.passage"
local sources = require "fermata.signal.sources"

---@class fermata.Date
---@field private time? fermata.Duration
---@field private cells fermata.Signal[] Where the engine reads it.
local Date = { __name = "fermata.Date" }
Date.__index = Date

local CELL = { name = "date", kind = "seconds", index = 1 }
local CLIPS = { name = "clips", kind = "number", index = passage.FIRST_CHILD + 1 }

---@param what string
---@param value any
---@return fermata.Duration
local function check_date(what, value)
  local time = duration.check(what, value)
  local fixed = time.seconds ~= 0 or time.samples ~= 0
  if time.beats ~= 0 and (fixed or time.bars ~= 0) or time.bars ~= 0 and fixed then
    check.fail("%s must be in seconds, in beats or in bars, not a sum of them, got %s", what, time)
  end
  return time
end

--- Settles the date, or moves one that has not come yet.
---@param self fermata.Date
---@param time fermata.Time From the start of each group that uses it.
Date.set = core.public(function(self, time)
  if getmetatable(self) ~= Date then
    check.fail "set: call it with a colon, as in date:set(2)"
  end
  self.time = check_date("Date: the time", time)
  for _, cell in ipairs(self.cells) do
    parameter.set(cell, CELL, self.time)
  end
end)

---@param what string
---@param cell fermata.Signal
---@param date any
local function follow(what, cell, date)
  if getmetatable(date) ~= Date then
    parameter.set(cell, CELL, check_date(what, date))
    return
  end
  table.insert(date.cells, cell)
  if date.time then
    parameter.set(cell, CELL, date.time)
  end
end

---@param what string
---@param group any
---@return fermata.Props
local function group_props(what, group)
  local props = core.props(group)
  if not (props and props.clips) then
    check.fail("%s: call it on a Group with a colon, as in group:%s(signal, date)", what, what)
  end
  return props
end

local METHODS = object.methods {
  start = function(group, signal, date)
    local props = group_props("start", group)
    object.check("start: what is to play", signal)
    local start = core.describe("constant", { false, label = "Date" })
    local stop = core.describe("constant", { false, label = "Date" })
    follow("start: the date", start, date or 0)
    local clip = passage.new(
      passage.props("Group", { start_date = { signal = start }, stop_date = { signal = stop }, starts_afresh = true }),
      { signal }
    )
    props.clips[signal] = props.clips[signal] or {}
    table.insert(props.clips[signal], stop)
    local clips = passage.stream("Group", {}, { props[CLIPS.index], clip }, true)
    core.identity(clips, core.identity(props[CLIPS.index])) -- so that those playing go on
    parameter.set(group, CLIPS, clips)
  end,

  --- Stops the earliest start of the signal that has no stop yet.
  stop = function(group, signal, date)
    local stops = group_props("stop", group).clips[signal or false]
    if not stops or not stops[1] then
      check.fail("stop: this Group has no start of %s left to stop", check.show(signal))
    end
    follow("stop: the date", table.remove(stops, 1), date or 0)
  end,
}

local public = {}

---@return fermata.Signal
function public.Group()
  local props = passage.props("Group", { is_stream = true })
  props.clips, props.methods = {}, METHODS
  return passage.new(props, { sources.public.Silence(), passage.stream("Group", {}, {}, true) })
end

--- A date that stays unknown until `date:set(time)`.
---@return fermata.Date
function public.Date()
  return setmetatable({ cells = {} }, Date)
end

return { public = public }
