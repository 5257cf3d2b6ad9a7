--- What the checks of a score have in common: its parts, what sets and ends them, and their lengths.
local check = require "fermata.check"
local core = require "fermata.native"
local outline = require "fermata.review.outline"
local passage = require "fermata.score.passage"
local trial = require "fermata.review.trial"
local truth = require "fermata.review.truth"

local CLOCKS = { speed = passage.SPEED, tempo = passage.TEMPO, meter = passage.METER }

---@class fermata.Warning
---@field file? string
---@field line? integer
---@field text string

---@class fermata.Study
---@field running fermata.Performance
---@field parts fermata.Node[]
---@field descriptions fermata.Signal[]
---@field facts { least: number, most: number, latency: integer, width: integer, input_width: integer }
---@field has_lua boolean Tasks or handlers run while it plays, and may read or set anything.
---@field written table<string, boolean> The targets of its messages, automations and mappings.
---@field bent table<fermata.Node, boolean> Its own speed, tempo or meter changes during play.
---@field stoppable table<fermata.Node, boolean> The score itself may press its /name/trigger.
---@field unsure table<fermata.Node, boolean> It, or a part of it, is bent or stoppable.
---@field warnings fermata.Warning[]
---@field private seen table<string, boolean>
---@field private lengths table<fermata.Node, table>
local Study = {}
Study.__index = Study

local study = {}

---@param self fermata.Study
local function find_writers(self)
  for _, part in ipairs(self.parts) do
    self.has_lua = self.has_lua or part.form == "task"
    if part.timing.target then
      self.written[outline.target(part.timing.target)] = true
    end
    for _, message in ipairs(part.timing.exits or {}) do
      self.written[outline.target(core.props(message).passage.target)] = true
    end
  end
end

---@param self fermata.Study
local function find_changes(self)
  local any_written = next(self.written) ~= nil
  for id = #self.parts, 1, -1 do
    local part = self.parts[id]
    local name = part.props.name
    for word, index in pairs(part.timing.is_stream and {} or CLOCKS) do
      local key = any_written and outline.target { signal = part.signal, index = index, param = { name = word } }
      self.bent[part] = self.bent[part] or self.written[key] or core.props(part.props[index]) and true
    end
    self.stoppable[part] = name and (self.has_lua or self.written[("/%s/trigger"):format(name)])
    if self.unsure[part] or self.bent[part] or self.stoppable[part] then
      self.unsure[part], self.unsure[part.parent or part] = true, true
    end
  end
end

--- Plans a loaded score, and raises its errors.
---@param running fermata.Performance
---@return fermata.Study
function study.new(running)
  local planned <close>, parts = trial.new(running)
  local self = setmetatable({
    running = running,
    parts = parts,
    descriptions = outline.descriptions(running.root),
    facts = planned.engine:facts(),
    has_lua = false,
    written = {},
    bent = {},
    stoppable = {},
    unsure = {},
    warnings = {},
    seen = {},
    lengths = {},
  }, Study)
  -- Where Lua takes part, the engine counts on each part being stopped at any time.
  for _, part in ipairs(running.is_live and running.parts or {}) do
    local length = core.measure(part.content, running.options.rate, running.tempo, running.bar)
    self.facts.least = math.max(self.facts.least, length.least)
  end
  find_writers(self)
  find_changes(self)
  return self
end

--- Adds a warning, unless its line has that one already.
---@param about fermata.Signal|{ file: string?, line: integer? }
---@param format string
---@param ... any
function Study:warn(about, format, ...)
  local warning = { text = format:format(...) }
  if core.props(about) then
    warning.file, warning.line = core.origin(about)
  else
    warning.file, warning.line = about.file, about.line
  end
  local key = check.place(warning.file, warning.line) .. warning.text
  self.warnings[#self.warnings + 1], self.seen[key] = not self.seen[key] and warning or nil, true
end

--- From its start to its end, in its parent's seconds, if no clock changes.
---@param part fermata.Node
---@return { least: number, most: number }
function Study:length(part)
  local outer = part.parent or part
  self.lengths[part] = self.lengths[part]
    or core.measure(part.signal, self.running.options.rate, outer.tempo, outer.bar)
  return self.lengths[part]
end

--- Whether its condition can hold, and whether it can fail.
---@param part fermata.Node
---@return boolean
---@return boolean
function study.condition(part)
  if not part.timing.condition then
    return true, false
  end
  return truth.outcomes(part.timing.condition)
end

--- Whether no performance has both: they lie in two branches of a Choice, or under conditions that are
--- read at one point and contradict each other.
---@param a fermata.Node
---@param b fermata.Node
---@return boolean
function study.exclusive(a, b)
  local firsts, seconds = {}, {}
  while a ~= b do
    if a.id > b.id then
      firsts[#firsts + 1], a = a, a.parent --[[@as fermata.Node]]
    else
      seconds[#seconds + 1], b = b, b.parent --[[@as fermata.Node]]
    end
  end
  local first, second = firsts[#firsts], seconds[#seconds]
  if not first or not second then
    return false
  end
  for _, chain in ipairs { firsts, seconds } do
    for _, part in ipairs(table.move(chain, 1, #chain, 1, {})) do
      for _ = 1, #a.children do -- what follows one sibling alone shares its fate
        local place = outline.place(part)
        part = place and #place.after == 1 and not place.from and part.parent.children[place.after[1]]
        if not part then
          break
        end
        chain[#chain + 1] = part.timing.condition and part or nil
      end
    end
  end
  for _, one in ipairs(firsts) do
    for _, other in ipairs(one.timing.condition and seconds or {}) do
      if truth.excludes(one.timing.condition, other.timing.condition) then
        return true
      end
    end
  end
  return a.form == "choice"
end

return study
