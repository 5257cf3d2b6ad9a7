--- How long a score lasts, and how late the sound card hears it.
local check = require "fermata.check"
local core = require "fermata.native"
local outline = require "fermata.review.outline"
local passage = require "fermata.score.passage"
local study = require "fermata.review.study"
local trial = require "fermata.review.trial"
local truth = require "fermata.review.truth"

local figures = {}

--- The branch of a Choice that makes it shortest or longest; nil if that is to take none.
---@param self fermata.Study
---@param choice fermata.Node
---@param shortest boolean
---@return fermata.Node?
local function extreme_branch(self, choice, shortest)
  local best, record = nil, nil
  for _, child in ipairs(choice.children) do
    local can_hold, can_fail = study.condition(child)
    local length = (outline.seconds(choice, child.timing.at) or 0) + self:length(child)[shortest and "least" or "most"]
    if can_hold and (not record or length ~= record and (length < record) == shortest) then
      best, record = child, length
    end
    if not can_fail then
      return best
    end
  end
  return not shortest and best or nil
end

--- Holds each control that is a speed or a tempo at one end of its range, unless the score sets it.
---@param self fermata.Study
---@param run fermata.Trial
---@param shortest boolean
---@param notes table<string, boolean>
local function hold_clocks(self, run, shortest, notes)
  local cues = {}
  for _, part in ipairs(self.parts) do
    for _, index in ipairs(self.bent[part] and { passage.SPEED, passage.TEMPO } or {}) do
      local props = core.props(part.props[index])
      if props and props.is_control and not self.written[props.name] then
        local value = props[shortest and 3 or 2]
        cues[#cues + 1] = value and { run.engine:control(props.name), value, 0 } or nil
        notes[("%s stays at %s"):format(
          props.name,
          props[2] and props[3] and "one end of its range" or "its default, where it has no bound"
        )] =
          true
      end
    end
  end
  run.engine:cue(cues)
end

---@param self fermata.Study
---@param shortest boolean
---@param notes table<string, boolean>
---@return number?
local function tried_length(self, shortest, notes)
  local run <close> = trial.new(self.running, self.parts)
  local branches = {}
  run:suppose_triggers(shortest)
  hold_clocks(self, run, shortest, notes)
  for _, part in ipairs(self.parts) do
    local timing, supposed = part.timing, {}
    branches[part] = part.form == "choice" and (extreme_branch(self, part, shortest) or true) or nil
    for _, key in ipairs { "condition", "again" } do
      if timing[key] then
        local can_hold, can_fail = truth.outcomes(timing[key])
        supposed[key] = can_hold and not (shortest and can_fail)
      end
    end
    if timing.condition and branches[part.parent] then
      supposed.condition = branches[part.parent] == part
    end
    if part.form == "task" then
      supposed.idle, supposed.duration = true, shortest and 0 or nil
    end
    if next(supposed) then
      run.chronicle:suppose(part.id, supposed)
    end
  end
  return (run:run())
end

--- The shortest and the longest length in seconds, without tails; nil for one that is too far to tell.
--- Where clocks change, or the score ends its own intervals, they come from two silent runs.
---@param self fermata.Study
---@return number?
---@return number?
---@return string[] notes What the figures take for granted.
function figures.lengths(self)
  local least, most, notes, changes = self.facts.least, self.facts.most, {}, false
  for _, part in ipairs(self.parts) do
    changes = changes or self.bent[part] or not self.has_lua and self.stoppable[part]
  end
  if changes then
    local waits_for_lua = self.has_lua and most == math.huge -- a run would wait in vain for a task's end
    least, most = tried_length(self, true, notes), waits_for_lua and most or tried_length(self, false, notes)
    if least and most and least > most then
      least, most = most, least
    end
  end
  local list = check.keys(notes)
  list[#list + 1] = changes and "found by silent runs, as the timing changes during play" or nil
  list[#list + 1] = self.has_lua and "Lua tasks were not run, and may change this" or nil
  return least, most, list
end

--- The units that add latency, each with its own share in frames, in the order of their making.
---@param self fermata.Study
---@return { signal: fermata.Signal, frames: integer }[]
function figures.latencies(self)
  local root, found, listed = self.running.root, {}, {}
  if self.facts.latency == 0 then
    return found
  end
  core.measure(root, self.running.options.rate)
  for _, signal in ipairs(self.descriptions) do
    local props, before = core.props(signal), 0
    local operands = props.owner and core.props(props.owner) or {}
    for _, list in ipairs { props, operands } do
      for index = 1, #list do
        before = math.max(before, core.props(list[index]) and core.planned_latency(list[index], root) or 0)
      end
    end
    local own, unit = core.planned_latency(signal, root) - before, props.owner or signal
    if own > 0 and not props.chains and not props.is_bus and not listed[unit] then
      found[#found + 1], listed[unit] = { signal = unit, frames = own }, true
    end
  end
  table.sort(found, function(a, b)
    return select(3, core.origin(a.signal)) < select(3, core.origin(b.signal))
  end)
  return found
end

return figures
