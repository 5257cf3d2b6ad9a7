--- Warns of controls that nothing reads, and of curves that move one target at the same time.
local core = require "fermata.native"
local duration = require "fermata.duration"
local outline = require "fermata.review.outline"
local session = require "fermata.session"
local study = require "fermata.review.study"
local trial = require "fermata.review.trial"

local MOST_AT_ONCE = 16

local controls = {}

---@param self fermata.Study
function controls.check_unread(self)
  local read = {}
  local function note(formula)
    for _, word in ipairs(type(formula) == "table" and formula or {}) do
      read[word.address or false] = true
    end
  end
  for _, signal in ipairs(self.descriptions) do
    local props = core.props(signal)
    local timing = props.passage or {}
    read[props.is_control and props.name or false] = true
    read[type(timing.source) == "table" and timing.source.address or false] = true
    note(timing.trigger)
    note(timing.condition)
    note(timing.again)
    for _, sync in ipairs(timing.syncs or {}) do
      note(sync.trigger)
    end
  end
  for _, control in ipairs(self.has_lua and {} or session.current.controls) do
    local props = core.props(control)
    if not read[props.name] and props.label == "Control" then
      self:warn(control, "nothing reads the control %s", props.name)
    end
  end
end

--- Warns of overlaps among the writers of one target, in one trial.
---@param self fermata.Study
---@param chronicle any
---@param writers fermata.Node[]
---@param warned table<fermata.Node, boolean>
local function find_overlaps(self, chronicle, writers, warned)
  local spans, active = {}, {}
  for _, part in ipairs(writers) do
    for _, pass in ipairs((chronicle:passes(part.id))) do
      local stop = pass.stop or math.huge
      spans[#spans + 1] = stop > pass.start and { part = part, start = pass.start, stop = stop } or nil
    end
  end
  table.sort(spans, function(a, b)
    return a.start < b.start or a.start == b.start and a.part.id < b.part.id
  end)
  for _, span in ipairs(spans) do
    local still = { span }
    for _, other in ipairs(active) do
      local overlaps, part = other.stop > span.start, span.part
      still[#still + 1] = overlaps and #still < MOST_AT_ONCE and other or nil
      local is_twin = part.signal == other.part.signal and span.start == other.start
      if
        overlaps
        and not is_twin
        and not warned[part]
        and not warned[other.part]
        and not study.exclusive(part, other.part)
      then
        warned[part] = true
        self:warn(
          part.signal,
          "this %s fights the %s on line %d: both can move %s at once, such as from %s. The one that starts later wins",
          part.props.label,
          other.part.props.label,
          select(2, core.origin(other.part.signal)),
          select(2, outline.target(part.timing.target)),
          duration.clock(span.start)
        )
      end
    end
    active = still
  end
end

--- The score is tried with its triggers at their nominal dates, and then as early as they can be.
---@param self fermata.Study
function controls.check_fights(self)
  local by_target, contested, warned = {}, {}, {}
  for _, part in ipairs(self.parts) do
    local key = (part.form == "automation" or part.form == "mapping") and outline.target(part.timing.target)
    if key then
      by_target[key] = by_target[key] or {}
      table.insert(by_target[key], part)
      contested[#contested + 1] = #by_target[key] == 2 and by_target[key] or nil
    end
  end
  for _, hurried in ipairs(contested[1] and { false, true } or {}) do
    local run <close> = trial.new(self.running, self.parts)
    run:suppose_all()
    if hurried then
      run:suppose_triggers(true)
    end
    run:run(true)
    for _, writers in ipairs(contested) do
      find_overlaps(self, run.chronicle, writers, warned)
    end
  end
end

return controls
