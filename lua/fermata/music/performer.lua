--- What patterns and MIDI input share: a task that plays instruments or sets parameters.
local check = require "fermata.check"
local core = require "fermata.native"
local interval = require "fermata.score.interval"
local parameter = require "fermata.signal.parameter"
local session = require "fermata.session"
local sources = require "fermata.signal.sources"
local task = require "fermata.live.task"

local performer = {}

--- Instruments that the score does not sound anywhere, so that each performer sounds them itself.
local adopted = setmetatable({}, { __mode = "kv" })

---@param value any
---@return boolean
function performer.is_instrument(value)
  return (core.props(value) or {}).instrument ~= nil
end

--- A control, its address, or a capitalised property.
---@class fermata.Knob
---@field name string
---@field min number
---@field max number
---@field logarithmic? boolean
---@field set fun(value: number)

--- Nil for anything else.
---@param what string
---@param target any
---@return fermata.Knob?
function performer.knob(what, target)
  if type(target) == "string" then
    local known = session.current.addresses
    target = known[target]
      or check.fail("%s: no Control has the address '%s'%s", what, target, check.hint(target, check.keys(known)))
  end
  local props = core.props(target)
  if props and props.is_control then
    return {
      name = props.name,
      min = props[2] or 0,
      max = props[3] or 1,
      logarithmic = props.logarithmic,
      set = function(value)
        target.value = value
      end,
    }
  elseif getmetatable(target) == parameter.Property then
    local param = target.param
    return {
      name = tostring(target),
      min = param.min or 0,
      max = param.max or 1,
      logarithmic = param.logarithmic,
      set = function(value)
        parameter.set(target.signal, param, value)
      end,
    }
  end
end

--- An interval that runs `action` as a task. Each instrument has a seat in it: silence of the same width,
--- until it turns out that the instrument sounds nowhere else.
---@param label string
---@param fields table The interval's.
---@param instruments fermata.Signal[]
---@param action function
---@return fermata.Signal
function performer.new(label, fields, instruments, action)
  local seats = {}
  for _, each in ipairs(instruments) do
    if not seats[each] then
      local silence = sources.public.Silence()
      for _ = 2, each.width do
        silence = silence | sources.public.Silence()
      end
      seats[each] = silence * 1
      fields[#fields + 1] = seats[each]
    end
  end
  fields[#fields + 1] = task.process(label, function()
    local conductor = task.current().conductor
    for _, each in ipairs(instruments) do
      adopted[each] = (adopted[each] == conductor.engine or not conductor.engine:uses(each)) and conductor.engine or nil
      if adopted[each] and core.props(seats[each])[1] ~= each then
        conductor.editor:rewire(seats[each], 1, each)
      end
    end
    action()
  end)
  local made = interval.public.Interval(fields)
  core.props(made).label = label
  return made
end

return performer
