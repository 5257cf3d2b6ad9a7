--- Intervals, in their five forms.
local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"
local effect = require "fermata.signal.effect"
local formula = require "fermata.score.formula"
local mixer = require "fermata.score.mixer"
local object = require "fermata.signal.object"
local parameter = require "fermata.signal.parameter"
local passage = require "fermata.score.passage"
local timeline = require "fermata.score.timeline"

local TIMES = { "duration", "min", "max", "at", "release", "tail", "fade_in", "fade_out" }
local FIELDS = check.set(
  "name",
  "trigger",
  "quantize",
  "condition",
  "after",
  "from",
  "to",
  "speed",
  "tempo",
  "meter",
  "gain",
  "effects",
  "exit",
  table.unpack(TIMES)
)
local LOOP_FIELDS = check.set(FIELDS, "times", "again", "period")

---@param low number
---@param high number
---@return fun(what: string, value: any): any
local function rate_within(low, high)
  return function(what, value)
    return parameter.signal_props(what, value) and value or check.number(what, value, low, high)
  end
end

--- A meter as beats a bar; a beat is a quarter note.
---@param what string
---@param meter any
---@return number
local function bar_of(what, meter)
  if type(meter) ~= "table" or #meter ~= 2 then
    check.fail("%s must be two numbers, as in { 3, 4 }, got %s", what, check.show(meter))
  end
  return 4
    * check.number(what .. ": its upper number", meter[1], 1, 1000)
    / check.integer(what .. ": its lower number", meter[2], 1, 128)
end

---@type fermata.Param[]
local PARAMS = {
  { name = "gain", kind = "number", min = 0, max = 1 },
  { name = "speed", kind = "number", min = 0.25, max = 4, logarithmic = true, accept = rate_within(0, 1000) },
  { name = "tempo", kind = "number", unit = "bpm", min = 40, max = 240, accept = rate_within(0.001, 100000) },
  { name = "meter", kind = "fixed", accept = bar_of },
}
local SCHEMA = parameter.schema(PARAMS)

--- A field that takes one item, or a list of them.
---@param what string
---@param value any
---@return any[]
local function list_of(what, value)
  if type(value) ~= "table" or getmetatable(value) then
    return { value }
  end
  for index = 1, check.fields(what, value, {}) do
    if value[index] == nil then
      check.fail("%s: item %d is nil; is a name misspelt?", what, index)
    end
  end
  return table.move(value, 1, #value, 1, {})
end

---@param label string
---@param fields table
---@param timing table
---@param props fermata.Props
local function check_bounds(label, fields, timing, props)
  if (timing.min or fields.max) and not timing.trigger and not fields.to then
    check.fail("%s: min and max bound a trigger, and there is none. Give it a trigger, or a duration", label)
  elseif timing.quantize and not timing.trigger then
    check.fail("%s: quantize delays a trigger, and there is none%s", label, fields.to and "; put it on the Sync" or "")
  elseif timing.trigger and fields.to then
    check.fail("%s: it ends either by its own trigger or at `to`, not both; put the trigger on the Sync", label)
  end
  local tempo = type(props[passage.TEMPO]) == "number" and props[passage.TEMPO] or nil
  for _, pair in ipairs { { "min", "max" }, { "min", "duration" }, { "duration", "max" } } do
    local low, high = timing[pair[1]], timing[pair[2]]
    if low and high and duration.exceeds(low, high, tempo, props[passage.METER] or nil) then
      check.fail("%s: %s (%s) is above %s (%s)", label, pair[1], low, pair[2], high)
    end
  end
end

---@param label string
---@param form string
---@param fields table
---@return fermata.Props
local function props_of(label, form, fields)
  local timing = { form = form, duration = nil }
  local props = passage.props(label, timing)
  props.schema = SCHEMA
  props.name = fields.name ~= nil and check.text(label .. ": name", fields.name) or nil
  for _, param in ipairs(PARAMS) do
    if fields[param.name] ~= nil then
      props[param.index] = parameter.accept(label, param, fields[param.name])
    end
  end
  for _, name in ipairs(TIMES) do
    if fields[name] ~= nil and not (name == "max" and fields.max == math.huge) then
      timing[name] = duration.check(label .. ": " .. name, fields[name])
    end
  end
  if fields.trigger ~= nil then
    timing.trigger, timing.waits_for = formula.trigger(label .. ": trigger", fields.trigger)
  end
  if fields.condition ~= nil then
    timing.condition, props.condition = formula.condition(label .. ": condition", fields.condition), fields.condition
  end
  timing.quantize = fields.quantize ~= nil and duration.check_positive(label .. ": quantize", fields.quantize) or nil
  timing.exits = fields.exit ~= nil and list_of(label .. ": exit", fields.exit) or nil
  for _, message in ipairs(timing.exits or {}) do
    if not (core.props(message) and core.props(message).values) then
      check.fail("%s: exit takes a Message(...), or a list of them, got %s", label, check.show(message))
    end
  end
  if fields.after ~= nil or fields.from ~= nil or fields.to ~= nil then
    props.place = {
      after = fields.after ~= nil and list_of(label .. ": after", fields.after) or nil,
      from = fields.from,
      to = fields.to,
    }
  end
  if timing.trigger or timing.quantize or timing.min or fields.max then
    check_bounds(label, fields, timing, props)
  end
  return props
end

local interval = { public = {} }

--- Ways to make a process of something that is no description; each returns nil if it does not apply.
---@type (fun(value: any): fermata.Signal?)[]
interval.adapters = {
  function(value)
    return type(value) == "function" and require("fermata.live.task").process("task", value) or nil
  end,
}

---@param label string
---@param index integer
---@param value any
---@return fermata.Signal
function interval.process(label, index, value)
  local props = core.props(value)
  if props and not props.needs_input and not props.is_bus then
    return value
  end
  check.called(("%s: item %d"):format(label, index), value)
  for _, adapt in ipairs(interval.adapters) do
    local adapted = adapt(value)
    if adapted then
      return adapted
    end
  end
  if value == nil then
    check.fail("%s: item %d is nil; is a name misspelt?", label, index)
  elseif effect.is(value) then
    check.fail("%s: item %d is an effect with no input; feed it with >>, or list it in effects = { ... }", label, index)
  end
  object.check(("%s: item %d"):format(label, index), value)
  return value
end

---@param label string
---@param form string
---@param fields any
---@return fermata.Signal[]
local function children_of(label, form, fields)
  local children, mixers = {}, {}
  local mixes = form == "parallel" or form == "loop"
  for index = 1, check.fields(label, fields, form == "loop" and LOOP_FIELDS or FIELDS) do
    if mixes and mixer.is(fields[index]) then
      mixers[#mixers + 1] = fields[index]
    else
      local child = interval.process(label, index, fields[index])
      if form ~= "timeline" then
        passage.refuse_placement(label, child)
      end
      children[#children + 1] = mixes and child or passage.clocked(child)
    end
  end
  return #mixers > 0 and mixer.route(mixers, children) or children
end

---@param fields table
---@param timing table
---@param children fermata.Signal[]
---@return fermata.Signal[]
local function pass_of(fields, timing, children)
  timing.times = fields.times ~= nil and fields.times ~= math.huge and check.integer("Loop: times", fields.times, 0)
    or nil
  timing.again = fields.again ~= nil and formula.condition("Loop: again", fields.again) or nil
  if fields.period == nil and #children == 1 and core.props(children[1]).passage then
    return children
  end
  local period = fields.period ~= nil and duration.check_positive("Loop: period", fields.period) or nil
  return { passage.stream("Loop", { duration = period }, children) }
end

for label, form in pairs {
  Interval = "parallel",
  Sequence = "sequence",
  Choice = "choice",
  Timeline = "timeline",
  Loop = "loop",
} do
  ---@param fields table
  ---@return fermata.Signal
  interval.public[label] = function(fields)
    local children = children_of(label, form, fields)
    local props = props_of(label, form, fields)
    if form == "timeline" then
      timeline.arrange(props.passage, children, props.name)
    elseif form == "loop" then
      children = pass_of(fields, props.passage, children)
    end
    return passage.new(props, children, fields.effects ~= nil and list_of(label .. ": effects", fields.effects) or nil)
  end
end

return interval
