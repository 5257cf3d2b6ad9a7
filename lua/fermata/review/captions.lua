--- The words that stand for a part in a picture.
local core = require "fermata.native"
local outline = require "fermata.review.outline"
local passage = require "fermata.score.passage"

local MOST_VISITED, MOST_NAMED = 400, 4
local EFFECTS = passage.FIRST_CHILD - 1
local PREFIXES = { ["not"] = "not %s", negate = "-%s", rises = "rises(%s)" }
local UNNAMED = { Silence = true, Control = true, Feedback = true, Bus = true }

local captions = {}

---@param list table Words in order, and as a set.
---@param word string
local function add(list, word)
  if not list[word] then
    list[#list + 1], list[word] = word, true
  end
end

---@param list string[]
---@param separator string
---@return string?
local function joined(list, separator)
  local text = table.concat(list, separator, 1, math.min(#list, MOST_NAMED))
  return #list > MOST_NAMED and text .. separator .. "…" or list[1] and text
end

--- Follows the path of the sound, but not parameters, as far as intervals and sources.
---@param signals any[]
---@return string[] sources
---@return string[] effects In the order in which the sound meets them.
local function trace(signals)
  local sources, effects, reversed, stack, seen = {}, {}, {}, {}, {}
  local function push(list, first)
    for index = math.min(#list, first + MOST_VISITED), first, -1 do
      stack[#stack + 1] = core.props(list[index]) and list[index] or nil
    end
  end
  push(signals, 1)
  for _ = 1, MOST_VISITED do
    local signal = table.remove(stack)
    local props = signal and not seen[signal] and core.props(signal)
    local input = props and props.schema and props.schema.input
    seen[signal or false] = true
    if not props or UNNAMED[props.label] then
      goto continue
    elseif props.passage then
      push(props.passage.is_stream and props or {}, passage.FIRST_CHILD)
    elseif input or props.label == "Send" then
      reversed[#reversed + 1] = props.label
      push({ props[(props.owner or not input) and 1 or input.index] }, 1)
    elseif props.samples or props.path then
      add(sources, props.path and props.path:match "([^/]*)$":gsub("%.%w+$", "") or "Buffer")
    elseif
      props.label:find "^%u" and props.label ~= "Mix" and not core.props(props[1] or false)
      or props.schema
      or props.label == "Return"
    then
      add(sources, props.label)
    else
      push(props, 1)
    end
    ::continue::
  end
  for index = #reversed, 1, -1 do
    add(effects, reversed[index])
  end
  return sources, effects
end

--- What sounds in it, beside its children; nil if nothing does.
---@param signals fermata.Signal[]
---@return string?
function captions.sound(signals)
  local sources, effects = trace(signals)
  return sources[1] and joined(sources, ", ") .. (effects[1] and " › " .. joined(effects, " › ") or "")
end

---@param number number
---@return string
function captions.number(number)
  return (math.abs(number) >= 1000 and "%.0f" or "%.3g"):format(number)
end

---@param time fermata.Duration
---@return string
local function time_text(time)
  return (tostring(time):gsub("^1 (%a+)s$", "1 %1"):gsub("(%.%d%d%d)%d+", "%1"))
end

--- A program as text again.
---@param words fermata.Word[]|fermata.Signal
---@return string
local function expression_text(words)
  local stack, compound = {}, {}
  local function pop()
    local is_compound = table.remove(compound)
    return (is_compound and "(%s)" or "%s"):format(table.remove(stack))
  end
  for _, word in ipairs(type(words) == "table" and words or {}) do
    local opcode, is_compound = word.opcode, false
    local text
    if opcode == "value" then
      text = (type(word.value) == "string" and "'%s'" or "%s"):format(word.value)
    elseif word.address or opcode == "timeout" then
      text = opcode == "read" and word.address or word.address and ("%s(%s)"):format(opcode, word.address) or opcode
    elseif PREFIXES[opcode] then
      compound[#compound] = compound[#compound] and opcode ~= "rises"
      text = PREFIXES[opcode]:format(pop())
    else
      local right = pop()
      text, is_compound = ("%s %s %s"):format(pop(), opcode, right), true
    end
    stack[#stack + 1], compound[#compound + 1] = text, is_compound
  end
  return stack[1] or "a signal"
end

--- A condition as it was written.
---@param written any
---@return string?
function captions.condition(written)
  local props = core.props(written)
  return props and (props.is_control and props.name or "a signal") or written ~= nil and tostring(written) or nil
end

--- What ends an interval or fires a Sync.
---@param cue { waits_for?: string, quantize?: fermata.Duration, clock?: string|fermata.Signal }
---@return string?
function captions.trigger(cue)
  local grid = cue.quantize and "grid " .. time_text(cue.quantize)
  local clock = core.props(cue.clock)
  grid = cue.clock and ("%s of %s"):format(grid, clock and (clock.name or clock.label) or cue.clock) or grid
  return cue.waits_for and grid and cue.waits_for .. ", " .. grid or cue.waits_for or grid
end

--- Its loop, clock and effects, in a few words.
---@param part fermata.Node
---@return string?
function captions.details(part)
  local props, timing, words = part.props, part.timing, {}
  if part.form == "loop" then
    words[1] = timing.again and "again if " .. expression_text(timing.again)
      or timing.times and ("%d times"):format(timing.times)
      or "for ever"
  end
  for _, clock in ipairs { { passage.TEMPO, "%s bpm", "tempo" }, { passage.SPEED, "speed %s", "speed" } } do
    local value = props[clock[1]]
    if core.props(value) then
      words[#words + 1] = ("%s follows %s"):format(clock[3], captions.condition(value))
    elseif value and (value ~= 1 or clock[1] == passage.TEMPO) then
      words[#words + 1] = clock[2]:format(captions.number(value))
    end
  end
  local effects = joined(select(2, trace { props[EFFECTS] }), " › ")
  words[#words + 1] = effects and "› " .. effects
  for _, message in ipairs(timing.exits or {}) do
    words[#words + 1] = "then " .. core.props(message).address
  end
  return words[1] and (table.concat(words, " · "):gsub(" · › ", " › "))
end

--- For a message, an automation or a mapping.
---@param part fermata.Node
---@return string label
---@return string? details
function captions.writer(part)
  local timing = part.timing
  local _, target = outline.target(timing.target)
  if part.form == "mapping" then
    local source = core.props(timing.source) and "a signal" or select(2, outline.target(timing.source))
    return source .. " → " .. target
  elseif part.form == "message" then
    local words = { target }
    for index, value in ipairs(part.props.values) do
      words[index + 1] = tostring(value)
    end
    return table.concat(words, " ")
  end
  local low, high = math.huge, -math.huge
  for _, point in ipairs(timing.points) do
    low, high = math.min(low, point.value), math.max(high, point.value)
  end
  return target, captions.number(low) .. (high > low and " – " .. captions.number(high) or "")
end

return captions
