--- Warns of a Sync at which one input can reach its max before another has reached its min.
local core = require "fermata.native"
local duration = require "fermata.duration"
local outline = require "fermata.review.outline"
local study = require "fermata.review.study"

local MOST_STEPS, MOST_COMPARED, EPSILON = 2000, 40, 1e-9

--- A date in a Timeline: from `low` to `high` seconds after its `base`, or else the latest of `members`.
--- Dates are kept relative, so that a wait which two inputs share cancels out.
---@class fermata.Instant
---@field serial integer Above that of every date that it is made of.
---@field base? fermata.Instant
---@field low? number
---@field high? number
---@field members? fermata.Instant[]
---@field limits? fermata.Instant[] For a Sync that waits: it may be as late as the earliest of these.
---@field skippable? boolean

local joins = {}

--- The most by which `a` can follow `b`.
---@param a fermata.Instant
---@param b fermata.Instant
---@param budget { steps: integer } When it is used up, the answer is that it cannot.
---@return number
local function lead(a, b, budget)
  local sum = 0
  while a ~= b and (a.serial > b.serial and a or b).base do
    if a.serial > b.serial then
      sum, a = sum + a.high, a.base
    else
      sum, b = sum - b.low, b.base
    end
  end
  budget.steps = budget.steps - 1
  if a == b or budget.steps < 0 then
    return a == b and sum or -math.huge
  end
  local most, least = -math.huge, math.huge
  if a.serial > b.serial then
    for _, member in ipairs(a.members) do
      most = math.max(most, lead(member, b, budget))
    end
    for _, limit in ipairs(a.limits or {}) do
      least = limit.skippable and least or math.min(least, lead(limit, b, budget))
    end
    return sum + (a.limits and math.max(most, least) or most)
  end
  for _, member in ipairs(b.members) do
    local by = lead(a, member, budget)
    most, least = math.max(most, by), member.skippable and least or math.min(least, by)
  end
  return sum + (b.skippable and most or least)
end

--- The dates at which each input of each Sync reaches its min and its max.
---@param self fermata.Study
---@param timeline fermata.Node
---@return table<integer, { part: fermata.Node, min: fermata.Instant, max?: fermata.Instant }[]>
local function inputs_of(self, timeline)
  local timing, serial, ends, joined, inputs = timeline.timing, 0, {}, {}, {}
  local origin = { serial = 0 }
  local function after(base, low, high, skippable)
    serial = serial + 1
    return { serial = serial, base = base, low = low, high = high, skippable = skippable or base.skippable }
  end
  local function latest(members, limits)
    local key, skippable = {}, true
    for index, member in ipairs(members) do
      key[index], skippable = member.serial, skippable and member.skippable
    end
    table.sort(key)
    local name = table.concat(key, " ") .. (limits and tostring(limits) or "")
    serial = serial + 1
    joined[name] = joined[name] or { serial = serial, members = members, limits = limits, skippable = skippable }
    return #members == 1 and not limits and members[1] or joined[name]
  end
  for _, step in ipairs(timing.order) do
    local place, child, members = timing.places[step], timeline.children[step], {}
    if place then
      for index, other in ipairs(place.after) do
        members[index] = ends[timing.places[other].to and -timing.places[other].to or other]
      end
      members[#members + 1] = place.from and ends[-place.from]
      local at = outline.seconds(timeline, child.timing.at) or 0
      local start = after(members[1] and latest(members) or origin, at, at, select(2, study.condition(child)))
      if place.to then
        local min, max = outline.bounds(child)
        local speed, length = math.max(child.speed, EPSILON), { least = 0, most = 0 }
        local most = (outline.seconds(child, max) or math.huge) / speed
        if min then
          length = { least = outline.seconds(child, min) / speed, most = outline.seconds(child, min) / speed }
        elseif not timing.syncs[place.to].trigger and not child.timing.duration and child.content < math.huge then
          length = self:length(child)
        end
        inputs[place.to] = inputs[place.to] or {}
        table.insert(inputs[place.to], {
          part = child,
          min = after(start, math.min(length.least, most), math.min(length.most, most)),
          max = max and after(start, most, most),
        })
      else
        local length = child.form == "mapping" and { least = 0, most = 0 } or self:length(child)
        ends[step] = after(start, length.least, length.most)
      end
    else
      local sync, limits = timing.syncs[-step], {}
      for index, input in ipairs(inputs[-step] or {}) do
        members[index], limits[#limits + 1] = input.min, input.max
      end
      ends[step] = latest(members[1] and members or { origin }, sync.trigger and limits)
    end
  end
  return inputs
end

--- The inputs that are likeliest to conflict, by one of their two dates.
---@param inputs table[]
---@param key "min"|"max"
---@return table[]
local function candidates(inputs, key)
  local list = {}
  for _, input in ipairs(inputs) do
    list[#list + 1] = input[key] and input
  end
  table.sort(list, function(a, b)
    local first, second = a[key].high + a[key].base.high, b[key].high + b[key].base.high
    return first == second and a.part.id < b.part.id or first ~= second and (first > second) == (key == "min")
  end)
  return table.move(list, 1, math.min(#list, MOST_COMPARED), 1, {})
end

--- Whether two bounds keep their proportion when clocks change.
---@param self fermata.Study
---@param late fermata.Node
---@param early fermata.Node
---@return boolean
local function comparable(self, late, early)
  local min, max, outer = outline.bounds(late), select(2, outline.bounds(early)), late.parent
  while outer and not self.bent[outer] do
    outer = outer.parent
  end
  return not self.bent[late]
    and not self.bent[early]
    and (
      not outer or min ~= nil and duration.is_musical(min) == duration.is_musical(max --[[@as fermata.Duration]])
    )
end

---@param part fermata.Node
---@return string
local function title_of(part)
  return part.props.name and outline.title(part) or ("the input on line %d"):format(select(2, core.origin(part.signal)))
end

---@param self fermata.Study
function joins.check(self)
  for _, part in ipairs(self.parts) do
    local syncs = part.timing.syncs
    local inputs = syncs and syncs[1] and inputs_of(self, part) or {}
    for number, sync in ipairs(syncs or {}) do
      local worst, earlies = { by = EPSILON }, candidates(inputs[number] or {}, "max")
      for _, late in ipairs(candidates(inputs[number] or {}, "min")) do
        for _, early in ipairs(earlies) do
          local by = late ~= early and lead(late.min, early.max, { steps = MOST_STEPS }) or 0
          if
            by > worst.by
            and comparable(self, late.part, early.part)
            and not study.exclusive(late.part, early.part)
          then
            worst = { by = by, late = late.part, early = early.part }
          end
        end
      end
      if worst.late then
        self:warn(
          { file = core.origin(worst.late.signal), line = sync.line },
          "the bounds of this Sync conflict: %s can reach its max %s before %s reaches its min, "
            .. "and would then stop and wait in silence",
          title_of(worst.early),
          worst.by < math.huge and ("%.6g s"):format(worst.by) or "any time",
          title_of(worst.late)
        )
      end
    end
  end
end

return joins
