--- A planned score as a tree of parts: one for each place where something with a clock stands.
local core = require "fermata.native"
local duration = require "fermata.duration"
local passage = require "fermata.score.passage"

---@class fermata.Node
---@field id integer Its number in a chronicle.
---@field signal fermata.Signal
---@field props fermata.Props
---@field timing table
---@field form string
---@field parent? fermata.Node
---@field index? integer Among its parent's children, if its form starts it.
---@field embedded boolean It stands inside one of its parent's signals.
---@field children fermata.Node[] Those that its form starts, in order; then the embedded ones.
---@field content number The least that its content lasts, in its own seconds.
---@field tempo number As written, or inherited.
---@field bar number
---@field speed number As written; 1 for a signal.

local outline = {}

outline.FORMS = { parallel = true, sequence = true, choice = true, timeline = true, loop = true }
outline.WRITERS = { message = true, automation = true, mapping = true }

--- Every part, parents before their children.
---@param chronicle any
---@return fermata.Node[]
function outline.parts(chronicle)
  local parts = chronicle:nodes()
  for id, part in ipairs(parts) do
    local props, parent = core.props(part.signal), parts[part.parent]
    part.id, part.props, part.timing, part.parent, part.children = id, props, props.passage, parent, {}
    part.form, part.speed = props.passage.form or "parallel", tonumber(props[passage.SPEED]) or 1
    part.tempo = tonumber(props[passage.TEMPO]) or parent and parent.tempo or 120
    part.bar = tonumber(props[passage.METER]) or parent and parent.bar or 4
    if parent then
      table.insert(parent.children, part)
      part.index = not part.embedded and #parent.children or nil
    end
  end
  return parts
end

--- Whether Lua, or something else that cannot be foreseen, decides what it does and when it ends.
---@param part fermata.Node
---@return boolean
function outline.is_opaque(part)
  return not outline.FORMS[part.form] and not outline.WRITERS[part.form]
end

--- A time on a part's clock, in its own seconds at the written tempo.
---@param part fermata.Node
---@param time fermata.Duration?
---@return number?
function outline.seconds(part, time)
  return time and duration.seconds(time, nil, part.tempo, part.bar)
end

--- Its place in a Timeline, and the Sync that it runs to.
---@param part fermata.Node
---@return { after: integer[], from?: integer, to?: integer }?
---@return fermata.Sync?
function outline.place(part)
  local place = part.index and part.parent.timing.places and part.parent.timing.places[part.index]
  return place, place and place.to and part.parent.timing.syncs[place.to]
end

--- Its min and max, as its trigger or its Sync takes them.
---@param part fermata.Node
---@return fermata.Duration?
---@return fermata.Duration?
function outline.bounds(part)
  local timing = part.timing
  if timing.trigger or timing.min or timing.max then
    return timing.min, timing.max
  end
  return timing.duration, timing.duration
end

--- The operands that are its own sound, and not children that its form starts.
---@param part fermata.Node
---@return fermata.Signal[]
function outline.signals(part)
  local signals = {}
  for index = passage.FIRST_CHILD, part.form == "parallel" and #part.props or 0 do
    local props = core.props(part.props[index])
    signals[#signals + 1] = props and (not props.passage or props.passage.is_stream) and part.props[index] or nil
  end
  return signals
end

--- How messages call it.
---@param part fermata.Node
---@return string
function outline.title(part)
  if part.props.name then
    return ("'%s'"):format(part.props.name)
  end
  local label = part.props.label
  return label:find "^%u" and "this " .. label or "this signal"
end

--- What a message, an automation or a mapping sets or follows: a key that is the same however it
--- was written, and a text.
---@param target table
---@return string
---@return string
function outline.target(target)
  local owner = target.signal and core.props(target.signal)
  local address = target.address or owner.is_control and owner.name
  address = address or owner.name and ("/%s/%s"):format(owner.name, target.param.name)
  return address or ("%p %d"):format(target.signal, target.index), address or tostring(target)
end

--- Every description that the score is made of, each once.
---@param root fermata.Signal
---@return fermata.Signal[]
function outline.descriptions(root)
  local list, seen, next_one = { root }, { [root] = true }, 1
  local function meet(value)
    if type(value) == "userdata" and not seen[value] and core.props(value) then
      list[#list + 1], seen[value] = value, true
    end
  end
  while list[next_one] do
    local props = core.props(list[next_one])
    for index = 1, #props do
      meet(props[index])
    end
    for _, value in pairs(props.passage or {}) do
      meet(value)
    end
    for _, sync in ipairs(props.passage and props.passage.syncs or {}) do
      meet(sync.trigger)
    end
    next_one = next_one + 1
  end
  return list
end

return outline
