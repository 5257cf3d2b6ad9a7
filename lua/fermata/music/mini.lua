--- `mini(text)`: the events of a pattern in mini-notation.
local check = require "fermata.check"
local core = require "fermata.native"
local cycles = require "fermata.music.cycles"
local grammar = require "fermata.grammar.mini"
local ratio = require "fermata.music.ratio"
local session = require "fermata.session"
local syntax = require "fermata.grammar.syntax"

local WORK_A_CYCLE = 20000 -- steps; some 20 ms
local MOST_EVENTS, MOST_CYCLES, FARTHEST = 1000000, 100000, 1e9

---@class fermata.MiniEvent
---@field start number In cycles.
---@field stop number
---@field value string

---@class fermata.Mini
---@field text string
---@field package label string
---@field package seed? integer
---@field package query fermata.Query
---@field package reading fermata.Reading
local Mini = { __name = "fermata.Mini" }
Mini.__index = Mini

local mini = { public = {} }

--- Calls `action`, and words whatever is wrong with the pattern.
---@param action function
---@param ... any
---@return any, any
function Mini:attempt(action, ...)
  local passed, result, other = pcall(action, ...)
  if passed then
    return result, other
  elseif result == cycles.TOO_DENSE then
    check.fail("%s: %s has too many steps in one cycle; lower its numbers", self.label, check.show(self.text))
  elseif result == ratio.OVERFLOW then
    check.fail("%s: %s divides time too finely; give its numbers fewer digits", self.label, check.show(self.text))
  elseif type(result) == "table" and result.problem then
    check.fail("%s: %s%s", self.label, result.problem, syntax.caret(self.text, result.at))
  end
  error(result, 0)
end

--- The events that start in one cycle, by start, stop and value.
---@param cycle integer
---@return fermata.MiniEvent[]
function Mini:cycle(cycle)
  local events = {}
  self.reading.work, self.reading.seed = WORK_A_CYCLE, self.seed or session.current.seed or 0
  self:attempt(self.query, ratio.new(cycle), ratio.new(cycle + 1), function(value, start, stop, from)
    events[#events + 1] = start == from and { start = ratio.number(start), stop = ratio.number(stop), value = value }
      or nil
  end)
  table.sort(events, function(a, b)
    if a.start ~= b.start then
      return a.start < b.start
    end
    return a.stop < b.stop or a.stop == b.stop and a.value < b.value
  end)
  return events
end

--- The events that start at `from` or later, and before `to`. By default, those of the first cycle.
---@param from? number
---@param to? number
---@return fermata.MiniEvent[]
function Mini:events(from, to)
  if getmetatable(self) ~= Mini then
    check.fail "events is a method; call it with a colon, as in mini(text):events(0, 1)"
  end
  from = check.number("events: from", from or 0, -FARTHEST, FARTHEST)
  to = check.number("events: to", to or from + 1, from, from + MOST_CYCLES)
  local events = {}
  for cycle = math.floor(from), math.ceil(to) - 1 do
    for _, event in ipairs(self:cycle(cycle)) do
      events[#events + 1] = event.start >= from and event.start < to and event or nil
    end
    if #events > MOST_EVENTS then
      check.fail("events: there are more than %d from cycle %s to %s; ask for fewer at a time", MOST_EVENTS, from, to)
    end
  end
  return events
end
Mini.events = core.public(Mini.events)

--- Refuses the pattern, with a caret, at the first word of which `objection` has something to say.
---@param objection fun(word: string): string?
function Mini:check_words(objection)
  for _, word in ipairs(self.reading.words) do
    local problem = objection(word[1])
    if problem then
      self:attempt(error, { at = word.at, problem = problem })
    end
  end
end

function Mini:__tostring()
  return ("mini %q"):format(self.text)
end

---@param label string The call, for messages.
---@param text any Text, or a pattern.
---@param seed any
---@return fermata.Mini
function mini.new(label, text, seed)
  if getmetatable(text) == Mini then
    text, seed = text.text, seed or text.seed
  elseif type(text) ~= "string" then
    check.fail('%s: the pattern must be a string, such as "c4 [e4 g4]", got %s', label, check.show(text))
  end
  local tree, problem = grammar.parse(text)
  if not tree then
    check.fail("%s: %s", label, problem)
  end
  local self = setmetatable({ text = text, label = label }, Mini)
  self.seed = seed ~= nil and check.integer(label .. ": the seed", seed, math.mininteger, math.maxinteger) or nil
  self.query, self.reading = self:attempt(cycles.compile, tree)
  self:cycle(0)
  return self
end

---@param text string
---@param seed? integer For `?` and `|`; by default the performance's.
---@return fermata.Mini
function mini.public.mini(text, seed)
  return mini.new("mini", text, seed)
end

return mini
