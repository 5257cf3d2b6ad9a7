--- Whatever has a clock of its own. csrc/bind/passage.c reads the timing tables that are made here.
local check = require "fermata.check"
local core = require "fermata.native"
local effect = require "fermata.signal.effect"

local passage = {}

--- The operands before the children; as in csrc/graph/signal.h.
passage.GAIN, passage.SPEED, passage.TEMPO, passage.METER, passage.FIRST_CHILD = 1, 2, 3, 4, 8
local MIXED, EFFECTS = 6, 7

---@param label string
---@param timing table
---@return fermata.Props
function passage.props(label, timing)
  -- The nils make room, so that the table does not have to grow.
  return {
    1,
    1,
    false,
    false,
    false,
    false,
    false,
    nil,
    label = label,
    passage = timing,
    schema = nil,
    name = nil,
    place = nil,
  }
end

--- A passage that has a sound: the mix of `children`, through `effects`.
---@param props fermata.Props
---@param children fermata.Signal[]
---@param effects? any[]
---@return fermata.Signal
function passage.new(props, children, effects)
  local mixed = core.describe("mixed", { false, label = props.label })
  props[MIXED] = mixed
  for index, each in ipairs(effects or {}) do
    props[EFFECTS] = effect.apply(("%s: effect %d"):format(props.label, index), props[EFFECTS] or mixed, each)
  end
  table.move(children, 1, #children, passage.FIRST_CHILD, props)
  local made = core.describe("passage", props)
  core.assign(mixed, 1, made)
  return made
end

--- A passage that counts as a signal.
---@param label string
---@param timing table
---@param children fermata.Signal[]
---@param chains? boolean A child that is such a list too is part of this one.
---@return fermata.Signal
function passage.stream(label, timing, children, chains)
  local props = passage.props(label, timing)
  timing.is_stream, props.chains = true, chains
  for _, child in ipairs(children) do
    passage.refuse_placement(label, child)
  end
  return passage.new(props, children)
end

--- The signal with a clock of its own, as the child of a form must be.
---@param signal fermata.Signal
---@return fermata.Signal
function passage.clocked(signal)
  local props = core.props(signal)
  return props.passage and signal or passage.stream(props.label, {}, { signal })
end

---@param label string The parent's.
---@param child fermata.Signal
function passage.refuse_placement(label, child)
  local place = core.props(child).place
  if place then
    local field = place.after and "after" or place.from and "from" or "to"
    local text = "%s%s: '%s' places it in a Timeline, but its parent is %s"
    error(text:format(check.place(core.origin(child)), core.props(child).label, field, label), 0)
  end
end

return passage
