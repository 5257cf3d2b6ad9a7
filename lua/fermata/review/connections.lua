--- The syncs of a Timeline, and the lines from an end to what follows it, for review/layout.lua.
local captions = require "fermata.review.captions"

local connections = {}

--- The span of a box that starts within another.
---@param box table?
---@param outer fermata.Span
---@return fermata.Span?
local function span_within(box, outer)
  for _, span in ipairs(box and not box.skipped and box.spans or {}) do
    if span.start >= outer.start and (span.start < outer.stop or outer.start == outer.stop) then
      return span
    end
  end
end

--- The syncs of one pass of a Timeline, and the lines that lead to what starts after something else.
---@param result fermata.Layout
---@param box table
---@param outer fermata.Span
---@param level number How far below a box's top the lines meet it.
function connections.add(result, box, outer, level)
  local timing, by_index, syncs = box.part.timing, {}, {}
  for _, child in ipairs(box.inner) do
    local span = child.part and child.part.parent == box.part and child.part.index and span_within(child, outer)
    by_index[span and child.part.index or 0] = span and { span = span, middle = child.top + level, box = child }
  end
  local function join(number, time, child, ends)
    local sync = syncs[number] or { time = time, joints = {}, top = math.huge, bottom = 0 }
    sync.time = ends and math.max(sync.time, time) or sync.time
    sync.room = outer.stop - sync.time
    sync.top, sync.bottom = math.min(sync.top, child.box.top), math.max(sync.bottom, child.box.top + child.box.height)
    sync.joints[#sync.joints + 1], sync.trigger, syncs[number] =
      child.middle, captions.trigger(timing.syncs[number]), sync
    return sync
  end
  local function link(start, from, stop, to)
    result.links[#result.links + 1] = (stop > start or from ~= to)
        and { start = start, stop = stop, from = from, to = to }
      or nil
  end
  for index, place in ipairs(timing.places) do
    if by_index[index] and place.to and not by_index[index].span.unfinished then
      join(place.to, by_index[index].span.stop, by_index[index], true)
    end
  end
  for index, place in ipairs(timing.places) do
    local child = by_index[index]
    if child and place.from then
      link(join(place.from, child.span.start, child).time, child.middle, child.span.start, child.middle)
    elseif child and place.to and syncs[place.to] then
      link(child.span.stop, child.middle, syncs[place.to].time, child.middle)
    end
    for _, other in ipairs(child and place.after or {}) do
      if by_index[other] then
        link(by_index[other].span.stop, by_index[other].middle, child.span.start, child.middle)
      end
    end
  end
  for number in ipairs(timing.syncs) do
    result.syncs[#result.syncs + 1] = syncs[number]
  end
end

return connections
