--- Warns of what can never start, and of what can never end.
local core = require "fermata.native"
local outline = require "fermata.review.outline"
local study = require "fermata.review.study"
local truth = require "fermata.review.truth"

local EPSILON = 1e-9

---@class fermata.Hold What keeps a part from ending.
---@field part fermata.Node
---@field about any Where that was written.
---@field text string
---@field certain boolean It does so in every performance in which the part plays.

local reach = {}

---@param part fermata.Node
---@param text string
---@return fermata.Hold
local function held(part, text)
  return { part = part, about = part.signal, text = text, certain = true }
end

--- Whether a Sync that a part runs to cannot fire.
---@param part fermata.Node
---@param number integer
---@param stuck table<fermata.Sync, boolean> What is known already.
---@return boolean
local function is_stuck(part, number, stuck)
  local timeline = part.parent --[[@as fermata.Node]]
  local sync = timeline.timing.syncs[number]
  if stuck[sync] == nil then
    stuck[sync] = sync.trigger ~= nil and not truth.outcomes(sync.trigger)
    for index, place in ipairs(stuck[sync] and timeline.timing.places or {}) do
      stuck[sync] = stuck[sync] and not (place.to == number and select(2, outline.bounds(timeline.children[index])))
    end
  end
  return stuck[sync]
end

---@param self fermata.Study
---@param part fermata.Node
---@param holds table<fermata.Node, fermata.Hold> Those of its children.
---@return fermata.Hold?
local function held_by_content(self, part, holds)
  local found, all, may_skip_all = nil, true, true
  for _, child in ipairs(part.children) do
    local can_hold, can_fail = study.condition(child)
    local hold = can_hold and may_skip_all and holds[child]
    if child.embedded and self.unsure[child] then
      return nil
    elseif hold and (part.content == math.huge or not child.embedded) and not (found and found.certain) then
      found = { part = hold.part, about = hold.about, text = hold.text, certain = hold.certain and not can_fail }
    end
    all = all and (not can_hold or not may_skip_all or hold and hold.certain)
    may_skip_all = may_skip_all and (can_fail or part.form ~= "choice")
  end
  if found and part.form == "choice" then
    found.certain = all and not may_skip_all or false
  elseif found and part.form == "timeline" then
    found.certain = found.certain and part.content == math.huge
  end
  local is_unexplained = part.content == math.huge and not (found and found.certain)
  for _, signal in ipairs(is_unexplained and outline.signals(part) or {}) do
    local facts = core.measure(signal, self.running.options.rate, part.tempo, part.bar)
    if facts.least == math.huge then
      return { part = part, about = facts, text = ("this %s is endless"):format(facts.endless), certain = true }
    end
  end
  return found
end

---@param self fermata.Study
---@param part fermata.Node
---@param holds table<fermata.Node, fermata.Hold>
---@param stuck table<fermata.Sync, boolean>
---@return fermata.Hold?
local function hold_of(self, part, holds, stuck)
  local timing, place = part.timing, outline.place(part)
  if self.stoppable[part] or timing.stop_date then
    return nil
  elseif part.speed == 0 and not self.bent[part] and not timing.trigger and not part.props.name then
    return held(part, "its speed is 0")
  elseif timing.trigger then
    local text = ("its trigger, %s, can never hold, and it has no max"):format(timing.waits_for)
    return not timing.max and not truth.outcomes(timing.trigger) and held(part, text) or nil
  elseif place and place.to then
    return is_stuck(part, place.to, stuck)
        and held(part, "the trigger of its Sync can never hold, and nothing there has a max")
      or nil
  elseif timing.duration or timing.times == 0 then
    return nil
  elseif
    part.form == "loop"
    and not timing.times
    and not (timing.again and select(2, truth.outcomes(timing.again)))
  then
    local why = timing.again and "its `again` always holds" or "it repeats for ever"
    return held(part, timing.is_stream and ("this :%s repeats for ever"):format(part.props.label) or why)
  elseif outline.is_opaque(part) then
    return part.content == math.huge and held(part, ("this %s is endless"):format(part.props.label)) or nil
  end
  return held_by_content(self, part, holds)
end

--- The nearest part, from this one up, that a message can call by a name or by its form.
---@param part fermata.Node
---@return string
local function subject_of(part)
  while part.parent and (part.timing.is_stream or outline.is_opaque(part)) do
    part = part.parent --[[@as fermata.Node]]
  end
  return part.parent and outline.title(part) or "the score"
end

--- The least time from a child's start point to its end; 0 where that is in doubt.
---@param self fermata.Study
---@param child fermata.Node
---@param hold fermata.Hold?
---@return number
local function least_of(self, child, hold)
  local at = outline.seconds(child.parent, child.timing.at) or 0
  if hold and hold.certain then
    return math.huge
  elseif self.unsure[child] or child.form == "mapping" or select(2, outline.place(child)) then
    return at
  end
  local least = self:length(child).least
  return at + (least < math.huge and least or 0)
end

--- For each child: the earliest start point, the sibling that makes that never, and whether all that it
--- waits for is always skipped.
---@param self fermata.Study
---@param part fermata.Node
---@param holds table<fermata.Node, fermata.Hold>
---@param has_limit boolean Whether finite times matter.
---@return table<integer, { time: number, blocker?: fermata.Node, dead?: boolean, certain?: boolean }>
local function start_points(self, part, holds, has_limit)
  local starts, ends, timing = {}, {}, part.timing
  local function end_of(child, start)
    local can_hold, can_fail = study.condition(child)
    local hold = holds[child]
    local time = start.time + ((has_limit or hold) and least_of(self, child, hold) or 0)
    local blocker = start.blocker or time == math.huge and child or nil
    return {
      time = time,
      blocker = blocker,
      dead = start.dead or not can_hold,
      certain = start.certain and not can_fail,
    }
  end
  local function join(awaited)
    local result, earliest = { time = 0, dead = awaited[1] ~= nil, certain = not awaited[1] }, nil
    for _, other in ipairs(awaited) do
      if other.certain and other.time >= result.time then
        result.time, result.blocker, result.certain = other.time, other.blocker, true
      end
      earliest = not other.dead and not (earliest and earliest.time <= other.time) and other or earliest
    end
    return result.certain and { time = result.time, blocker = result.blocker, certain = true }
      or earliest and { time = earliest.time, blocker = earliest.blocker }
      or result
  end
  local inputs = {}
  for _, step in ipairs(timing.order or {}) do
    local place, awaited = timing.places[step], inputs[-step] or {}
    for index, other in ipairs(place and place.after or {}) do
      awaited[index] = ends[other]
    end
    awaited[#awaited + 1] = place and place.from and ends[-place.from]
    starts[step] = join(awaited)
    ends[step] = place and end_of(part.children[step], starts[step]) or starts[step]
    local sync = not place and timing.syncs[-step]
    if sync and not awaited[1] and sync.trigger and not truth.outcomes(sync.trigger) then
      ends[step] = { time = math.huge, certain = true }
    elseif place and place.to then
      inputs[place.to] = inputs[place.to] or {}
      table.insert(inputs[place.to], ends[step])
    end
  end
  local point = { time = 0, certain = true }
  for index, child in ipairs(part.form == "sequence" and part.children or {}) do
    starts[index] = point
    local over = end_of(child, point)
    point = over.certain and over or point
  end
  return starts
end

--- Why a child can never start; or else its earliest start.
---@param self fermata.Study
---@param child fermata.Node
---@param start table
---@param room { time: number, owner?: fermata.Node } How long its parent can last, and what limits that.
---@return string?
---@return number
local function obstacle(self, child, start, room)
  local time = start.time + (outline.seconds(child.parent, child.timing.at) or 0)
  if not study.condition(child) then
    return ("its condition, %s, can never hold"):format(child.props.condition), time
  elseif start.dead then
    return "all that it waits for is always skipped", time
  elseif start.blocker then
    local name = start.blocker.props.name
    local other = name and ("'%s'"):format(name)
      or ("the one on line %d"):format(select(2, core.origin(start.blocker.signal)))
    return ("it comes after %s, which never ends"):format(other), time
  elseif time == math.huge then
    return "the trigger of its Sync can never hold", time
  elseif time > room.time + EPSILON or time > 0 and time > room.time - EPSILON and self:length(child).most > 0 then
    local owner = room.owner --[[@as fermata.Node]]
    local other = owner.props.name and outline.title(owner)
      or ("the %s on line %d"):format(owner.props.label, select(2, core.origin(owner.signal)))
    return ("%s has ended by then (%.6g s too late at best)")
      :format(other, math.max(time - room.time, 0))
      :gsub(" %(0 s.*", ""),
      time
  end
  return nil, time
end

---@param self fermata.Study
function reach.check(self)
  local parts, holds, stuck = self.parts, {}, {}
  for id = #parts, 1, -1 do
    holds[parts[id]] = hold_of(self, parts[id], holds, stuck)
  end
  local rooms, open, bent = { [parts[1]] = { time = math.huge } }, { [parts[1]] = true }, {}
  for _, part in ipairs(parts) do
    local room, timing, hold = rooms[part], part.timing, holds[part]
    if not room then
      goto continue
    end
    bent[part] = self.bent[part] or bent[part.parent or part] or self.has_lua
    local limit = outline.seconds(part, (select(2, outline.bounds(part))))
    room = limit and limit < room.time and { time = limit, owner = part } or room
    room = (bent[part] or timing.is_stream and part.form ~= "sequence" and part.props.label ~= "Loop")
        and { time = math.huge }
      or room
    if open[part] and hold and hold.part == part then
      local name = part.props.name
      local remedy = name and (", unless /%s/trigger is pressed"):format(name) or ""
      self:warn(hold.about, "%s can never end%s: %s", subject_of(part), remedy, hold.text)
    end
    local starts, chosen, silenced = start_points(self, part, holds, room.time < math.huge), nil, false
    for index, child in ipairs(timing.times == 0 and {} or part.children) do
      local why, time = obstacle(self, child, child.index and starts[index] or { time = 0 }, room)
      why = chosen and ("the branch on line %d is always chosen first"):format(select(2, core.origin(chosen.signal)))
        or why
      chosen = chosen or part.form == "choice" and not select(2, study.condition(child)) and child or nil
      if not why then
        rooms[child] = {
          time = child.embedded and child.timing.is_stream and math.huge
            or (room.time - time) * math.max(child.speed, EPSILON),
          owner = room.owner,
        }
        open[child] = open[part] and hold ~= nil and hold.part ~= part and not child.timing.stop_date
      elseif not silenced then
        silenced = part.form == "sequence" and study.condition(child)
        local rest = silenced and #part.children - index or 0
        self:warn(
          child.signal,
          "%s%s can never start: %s",
          outline.title(child),
          rest > 0 and (" and the %d after it"):format(rest) or "",
          why
        )
      end
    end
    if timing.times == 0 and not timing.is_stream then
      self:warn(part.signal, "what %s holds can never start: its `times` is 0", outline.title(part))
    end
    ::continue::
  end
end

return reach
