--- Random scores, and what they should do, worked out by plain recursion with no scheduler.
--- Times are in frames; all are multiples of 1/64, so they add exactly.
local F = require "fermata"

local model = {}

local RELEASE, PEDALS = 240, { "/a", "/b" }

local function frame_of(date)
  return math.floor(date + 0.5)
end

local function some_time(most)
  return math.random(1, most or 300) + math.random(0, 7) / 8
end

local function chance(probability)
  return math.random() < probability
end

local function give_trigger(node)
  node.trigger, node.min = PEDALS[math.random(2)], chance(0.5) and some_time(100) or 0
  node.max = node.min + some_time(500)
end

local function generate(depth, counter)
  counter.count = counter.count + 1
  local forms = { "Interval", "Sequence", "Choice", "Timeline", "Loop", "join" }
  local node =
    { name = "n" .. counter.count, form = depth > 0 and chance(0.8) and forms[math.random(#forms)] or "leaf" }
  node.condition = chance(0.2) and (chance(0.5) and "/x > 0.5" or "timeout") or nil
  node.gain, node.speed = chance(0.2) and 0.5 or 1, chance(0.15) and (chance(0.5) and 2 or 0.5) or 1
  if node.form == "leaf" then
    node.level = math.random(1, 64) / 64
  else
    for index = 1, node.form == "Loop" and 1 or node.form == "join" and 3 or math.random(1, 3) do
      node[index] = generate(node.form == "join" and index < 3 and 0 or depth - 1, counter)
    end
  end
  if chance(0.3) then
    give_trigger(node)
  elseif node.form == "leaf" or chance(0.25) then
    node.duration = some_time()
  end
  if node.form == "Loop" then
    node.times, node[1].condition, node[1].trigger, node[1].duration = math.random(1, 3), nil, nil, some_time()
  elseif node.form == "Timeline" then
    for index, child in ipairs(node) do
      child.at, child.after = chance(0.5) and some_time(100) or nil, {}
      for other = 1, index - 1 do
        child.after[#child.after + 1] = chance(0.4) and other or nil
      end
    end
  elseif node.form == "join" then
    node.join = PEDALS[math.random(2)]
    for index = 1, 2 do
      give_trigger(node[index])
      node[index].joins, node[index].duration = true, nil
    end
  end
  return node
end

--- A score and its cues, from the state of math.random.
function model.generate()
  local cues, frame = {}, 0
  for index = 1, 8 do
    frame = frame + math.random(3, 250)
    cues[index] = chance(0.7) and { frame, PEDALS[math.random(2)], 1 } or { frame, "/x", math.random(0, 1) }
  end
  return generate(3, { count = 0 }), cues
end

--- The same score in fermata's own terms.
function model.build(node, extra)
  local fields = extra or {}
  local sync = node.join and F.Sync { trigger = node.join }
  for index, child in ipairs(node) do
    local place =
      { at = child.at and F.samples(child.at), to = child.joins and sync, from = index == 3 and sync or nil }
    for position, other in ipairs(child.after or {}) do
      place.after = place.after or {}
      place.after[position] = node[other].name
    end
    fields[index] = model.build(child, place)
  end
  fields[1] = fields[1] or F.Constant(node.level)
  fields.name, fields.condition, fields.gain, fields.speed = node.name, node.condition, node.gain, node.speed
  fields.duration, fields.times = node.duration and F.samples(node.duration), node.times
  if node.trigger then
    fields.trigger, fields.min, fields.max =
      not node.joins and node.trigger or nil, F.samples(node.min), F.samples(node.max)
  end
  return F[({ leaf = "Interval", join = "Timeline" })[node.form] or node.form](fields)
end

local World = {}
World.__index = World

--- A point is { date, cue = the press that led to it, timeout = boolean }.
--- The order of a cue and a date within one frame is left to the specs that state it.
function World:check_tie(cue, point)
  self.tied = self.tied or cue ~= point.cue and math.abs(cue[1] - point[1]) <= 1
end

function World:holds(condition, point)
  local x = 0
  for _, cue in ipairs(self.cues) do
    self:check_tie(cue, point)
    x = cue[2] == "/x" and cue[1] < point[1] and cue[3] or x
  end
  return not condition or condition == "timeout" and point.timeout or condition ~= "timeout" and x > 0.5
end

--- The end of a wait from `armed` to `latest`.
function World:wait(address, armed, latest)
  for _, cue in ipairs(self.cues) do
    self:check_tie(cue, armed)
    self:check_tie(cue, { latest })
    if cue[2] == address and cue[1] > armed[1] and cue[1] < latest then
      return { cue[1], cue = cue, release = RELEASE }
    end
  end
  return { math.max(latest, armed[1]), timeout = true, release = RELEASE }
end

function World:note(date, event, node)
  self.events[#self.events + 1] = ("%d %s %s"):format(frame_of(date), event, node.name)
end

--- Whether `point` comes before the end that is imposed from outside.
function World:is_before(point, limit)
  self.tied = self.tied or math.abs(point[1] - limit[1]) <= 1
  return point[1] < limit[1]
end

function World:skip(node, point)
  self:note(point[1], "skip", node)
  for _, child in ipairs(node) do
    self:skip(child, point)
  end
end

--- From a node's start point. Returns its end, whether it was skipped, or nothing if `scope.limit` cut it.
function World:cue(node, point, scope, chosen)
  if chosen == false or chosen == nil and not self:holds(node.condition, point) then
    self:skip(node, point)
    return point, true
  end
  local start = node.at and { point[1] + node.at / scope.speed, timeout = point.timeout } or point
  return self:is_before(start, scope.limit) and self:play(node, start, scope) or nil
end

local function latest_of(a, b)
  return a and b and (b[1] >= a[1] and b or a)
end

local FORMS = {}

function FORMS.Interval(world, node, start, scope, choose)
  local last = start
  for _, child in ipairs(node) do
    local ended = world:cue(child, start, scope, choose and choose(child))
    world.tied = world.tied or last and ended and last ~= start and ended ~= start and math.abs(last[1] - ended[1]) <= 1
    last = ended == start and last or latest_of(last, ended)
  end
  return last
end

function FORMS.Choice(world, node, start, scope)
  local taken = false
  return FORMS.Interval(world, node, start, scope, function(child)
    local chosen = not taken and world:holds(child.condition, start) or false
    taken = taken or chosen
    return chosen
  end)
end

function FORMS.Sequence(world, node, point, scope)
  for index = 1, node.times or #node do
    point = point and world:cue(node[node.times and 1 or index], point, scope)
  end
  return point
end
FORMS.Loop = FORMS.Sequence

function FORMS.Timeline(world, node, start, scope)
  local ends, dead, last = {}, {}, start
  for index, child in ipairs(node) do
    local point, living = start, #child.after == 0
    local cause = living and start or nil
    for _, other in ipairs(child.after) do
      point = latest_of(point, ends[other])
      cause = not dead[other] and ends[other] and latest_of(cause or ends[other], ends[other]) or cause
      living = living or not dead[other]
    end
    if point and living then
      ends[index], dead[index] = world:cue(child, { point[1], cue = point.cue, timeout = cause.timeout }, scope)
    elseif point then
      ends[index], dead[index] = world:cue(child, point, scope, false)
    end
    last = latest_of(last, ends[index])
  end
  return last
end

function FORMS.join(world, node, start, scope)
  local least, most, inputs = start[1], math.huge, {}
  for index = 1, 2 do
    local input = node[index]
    if world:holds(input.condition, start) then
      inputs[#inputs + 1] = input
      least = math.max(least, start[1] + input.min / scope.speed / input.speed)
      most = math.min(most, start[1] + input.max / scope.speed / input.speed)
    else
      world:skip(input, start)
    end
  end
  if #inputs == 0 then
    world:skip(node[3], start)
    return { start[1], cue = start.cue }
  end
  local fired = world:wait(node.join, least == start[1] and start or { least }, most)
  for _, input in ipairs(inputs) do
    local own = start[1] + input.max / scope.speed / input.speed
    world:play(input, start, scope, own < fired[1] and { own, release = RELEASE } or fired)
  end
  return world:is_before(fired, scope.limit) and world:cue(node[3], fired, scope) or nil
end

function World:play(node, start, outer, ending)
  local speed = outer.speed * node.speed
  if not ending and node.trigger then
    ending =
      self:wait(node.trigger, node.min == 0 and start or { start[1] + node.min / speed }, start[1] + node.max / speed)
  elseif not ending and node.duration then
    ending = { start[1] + node.duration / speed, release = 0 }
  end
  ending = ending and self:is_before(ending, outer.limit) and ending or ending and false
  local scope = { speed = speed, gain = outer.gain * node.gain, limit = ending or outer.limit }
  self:note(start[1], "start", node)
  local content = node.level == nil and FORMS[node.form](self, node, start, scope) or nil
  ending = ending == nil and content or ending or nil
  local stop = ending or outer.limit
  self:note(stop[1], "stop", node)
  for frame = frame_of(start[1]), node.level and frame_of(stop[1]) + stop.release - 1 or -1 do
    local fade = math.min(1, (frame_of(stop[1]) + stop.release - frame) / math.max(stop.release, 1))
    self.samples[frame] = (self.samples[frame] or 0) + node.level * scope.gain * fade
  end
  return ending
end

--- The events, sorted, and the samples by frame; or nil if the case hangs on a tie.
function model.predict(score, cues)
  local world = setmetatable({ cues = cues, events = {}, samples = {} }, World)
  world:cue(score, { 0 }, { speed = 1, gain = 1, limit = { math.huge } })
  table.sort(world.events)
  return not world.tied and world or nil
end

return model
