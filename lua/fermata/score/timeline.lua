--- Where the children of a Timeline stand: after one another, and between syncs.
local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"
local formula = require "fermata.score.formula"

---@class fermata.Sync
---@field trigger? fermata.Word[]|fermata.Signal
---@field waits_for? string
---@field quantize? fermata.Duration
---@field clock? string|fermata.Signal
---@field line integer
local Sync = { __name = "fermata.Sync" }

function Sync.__tostring()
  return "a Sync"
end

local timeline = { public = {} }

---@param clock any
---@param quantize? fermata.Duration
---@return string|fermata.Signal
local function checked_clock(clock, quantize)
  if type(clock) ~= "string" and not (core.props(clock) or {}).passage then
    check.fail('Sync: clock must be an interval or its name, as in clock = "vamp", got %s', check.show(clock))
  elseif not quantize then
    check.fail "Sync: clock says whose beats quantize counts, and there is none; add quantize = bars(1), say"
  elseif not duration.is_musical(quantize) then
    check.fail("Sync: clock says whose beats quantize counts, so give that in beats() or bars(), got %s", quantize)
  end
  return clock
end

---@class fermata.SyncFields
---@field trigger? string|fermata.Signal It fires when this holds, once all its inputs have reached their `min`.
---@field quantize? fermata.Time It then waits for the next point of this grid.
---@field clock? string|fermata.Signal An interval of the Timeline, or its name: `quantize` counts its beats and bars.

--- An instant in a Timeline, at which intervals end together and others start.
---@param fields? fermata.SyncFields
---@return fermata.Sync
function timeline.public.Sync(fields)
  fields = fields or {}
  check.fields("Sync", fields, check.set("trigger", "quantize", "clock"))
  local sync = { line = select(2, core.where()) }
  if fields.trigger ~= nil then
    sync.trigger, sync.waits_for = formula.trigger("Sync: trigger", fields.trigger)
  end
  sync.quantize = fields.quantize ~= nil and duration.check_positive("Sync: quantize", fields.quantize) or nil
  sync.clock = fields.clock ~= nil and checked_clock(fields.clock, sync.quantize) or nil
  return setmetatable(sync, Sync)
end

---@param child fermata.Signal
---@param format string
---@param ... any
local function blame(child, format, ...)
  error(check.place(core.origin(child)) .. core.props(child).label .. ": " .. format:format(...), 0)
end

---@param timing table
---@param numbers table<any, integer> Of children by name and by themselves, and of syncs.
---@param child fermata.Signal
---@return { after: integer[], from?: integer, to?: integer }
local function place_of(timing, numbers, child)
  local written, place = core.props(child).place or {}, { after = {} }
  for index, awaited in ipairs(written.after or {}) do
    place.after[index] = getmetatable(awaited) ~= Sync and numbers[awaited]
      or blame(
        child,
        "after: this Timeline has no interval %s%s",
        check.show(awaited),
        check.hint(awaited, check.keys(numbers))
      )
  end
  for _, field in ipairs { "from", "to" } do
    local sync = written[field]
    if sync ~= nil and getmetatable(sync) ~= Sync then
      blame(child, "%s must be a Sync { ... }, got %s", field, check.show(sync))
    elseif sync and not numbers[sync] then
      timing.syncs[#timing.syncs + 1] = sync
      numbers[sync] = #timing.syncs
    end
    place[field] = sync and numbers[sync]
  end
  return place
end

--- The number of the child whose clock a sync names; -1 for the Timeline's own.
---@param sync fermata.Sync
---@param numbers table<any, integer>
---@param name? string The Timeline's.
---@return integer
local function grid_of(sync, numbers, name)
  local clock = sync.clock
  if clock and clock ~= name and not numbers[clock] then
    local names = check.keys(numbers)
    names[#names + 1] = name
    local text = "%sSync: clock must be an interval that stands directly in its Timeline, got %s%s"
    error(text:format(check.place(core.where(), sync.line), check.show(clock), check.hint(clock, names)), 0)
  end
  return clock and numbers[clock] or -1
end

--- What each child, and each sync as a negative number, has to wait for.
---@param timing table
---@return table<integer, integer[]>
local function awaited_by(timing)
  local awaits = {}
  for index in ipairs(timing.syncs) do
    awaits[-index] = {}
  end
  for index, place in ipairs(timing.places) do
    awaits[index] = { place.from and -place.from }
    for _, other in ipairs(place.after) do
      local joined = timing.places[other].to
      table.insert(awaits[index], joined and -joined or other)
    end
    if place.to then
      table.insert(awaits[-place.to], index)
    end
  end
  return awaits
end

---@param children fermata.Signal[]
---@param path integer[]
---@param again integer The step at which the path meets itself.
local function refuse_circle(children, path, again)
  local names, child = {}, nil
  for depth = #path, 1, -1 do
    local step = children[path[depth]]
    child = step or child
    table.insert(names, 1, step and (core.props(step).name or "an interval") or "a Sync")
    if path[depth] == again then
      break
    end
  end
  blame(child, "it would wait for itself: %s -> %s", table.concat(names, " -> "), names[1])
end

--- Children and syncs, each after all that it awaits.
---@param timing table
---@param children fermata.Signal[]
---@return integer[]
local function order_of(timing, children)
  local awaits, order, visited, placed = awaited_by(timing), {}, {}, {}
  for first = -#timing.syncs, #children do
    local path = { first ~= 0 and not placed[first] and first or nil }
    while #path > 0 do
      local step = path[#path]
      visited[step] = (visited[step] or 0) + 1
      local other = awaits[step][visited[step]]
      if not other then
        order[#order + 1], placed[step], path[#path] = step, true, nil
      elseif visited[other] and not placed[other] then
        refuse_circle(children, path, other)
      elseif not placed[other] then
        path[#path + 1] = other
      end
    end
  end
  return order
end

--- Adds the children's places to a timeline's timing.
---@param timing table
---@param children fermata.Signal[]
---@param name? string The Timeline's.
function timeline.arrange(timing, children, name)
  local numbers = {}
  timing.syncs, timing.places = {}, {}
  for index, child in ipairs(children) do
    numbers[child], numbers[core.props(child).name or child] = index, index
  end
  for index, child in ipairs(children) do
    timing.places[index] = place_of(timing, numbers, child)
  end
  timing.grids = {}
  for index, sync in ipairs(timing.syncs) do
    timing.grids[index] = grid_of(sync, numbers, name)
  end
  timing.order = order_of(timing, children)
end

return timeline
