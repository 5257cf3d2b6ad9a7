--- Random intervals of every form.
local effects = require "spec.fuzz.scores.effects"
local phrase = require "spec.fuzz.scores.phrase"
local processes = require "spec.fuzz.scores.processes"
local signals = require "spec.fuzz.scores.signals"

local intervals = {}

local PRESSES = { '"/a"', '"/b"', '"impulse(/a) and impulse(/b)"' }
local TRIGGERS = { '"/a"', '"/a"', '"/b"', '"/c"', '"/x > 0.5"', '"rises(/x > 0.5)"', "Square(2):below(0)" }
local CONDITIONS = { '"/x > 0.5"', '"/x <= 0.5"', '"timeout"', '"not pressed(/a)"', '"false"', "Square(3):above(0)" }

--- An item of a table, on a line of its own.
local function line(template, ...)
  return phrase.optional(template .. ",\n", ...)
end

local function field(template, ...)
  return phrase.optional(template .. ", ", ...)
end

local function interval(form, ...)
  return phrase.new("signal", "$ { $\n$}", form, ...)
end

local function ending(scope)
  if scope.level <= 2 and scope:one_in(scope.level + 1) then -- or little would still sound by the end
    return field("duration = $", scope:pick { 0.75, 1, 1.2, "beats(2)" })
  end
  if scope:one_in(3) then
    return field(
      "$$$trigger = $",
      scope:one_in(2) and field("min = $", scope:pick { 0.05, 0.1, "beats(0.25)" }) or "",
      scope:one_in(2) and field("max = $", scope:pick { 0.5, 0.75, "beats(2)" }) or "",
      scope:one_in(5) and field("quantize = $", scope:time()) or "",
      scope:timing(TRIGGERS)
    )
  end
  return scope:one_in(3) and "" or field("duration = $", scope:time())
end

--- The fields that shape an interval's clock and its sound. Those of one with a name may be set, so take no signal.
function intervals.manner(scope, is_named)
  local fields = {}
  local function sometimes(one_in, template, make)
    fields[#fields + 1] = scope:one_in(one_in) and field(template, make(scope)) or nil
  end
  local function among(list)
    return function()
      local value = scope:timing(list)
      return is_named and tostring(value):find " %+ " and list[1] or value
    end
  end
  sometimes(8, "tempo = $", among { 80, 100, 200, "120 + Sine(2, 30)" })
  sometimes(20, "meter = $", among { "{ 3, 4 }", "{ 7, 8 }" })
  sometimes(scope.paced and 6 or 1 << 40, "speed = $", among { 0.7, 2, 0.5, "1 + Sine(3, 0.4)", "0.5 + x" })
  sometimes(6, "fade_in = $", scope.time)
  sometimes(5, "fade_out = $", scope.time)
  sometimes(8, "release = $", among { 0, 0.02, 0.1, "beats(0.5)" })
  sometimes(12, "tail = $", among { 0, 0.05 })
  sometimes(8, "gain = $", among { 0.5, "0.5 + Sine(7, 0.2)" })
  sometimes(12, "exit = $", processes.message)
  sometimes(4, "effects = { $}", function()
    return scope:some(1, 2, function()
      return field("$", effects.any(scope))
    end)
  end)
  return fields
end

local function some_children(scope, make)
  return scope:some(scope:one_in(10) and 0 or 1, 3, function()
    return line("$", make(scope))
  end)
end

local function child(scope)
  return scope:one_in(5) and signals.any(scope) or intervals.any(scope)
end

local function content(scope)
  return scope:choose {
    { 5, signals.any },
    { 3, processes.any },
    { scope.depth > 0 and 2 or 0, intervals.any },
  }
end

local function timeline(scope, fields)
  local sync, children, earlier = scope:name "sync", {}, {}
  for index = 1, scope:between(1, 4) do
    local place, ends = { scope:one_in(3) and field("at = $", scope:time()) or "" }, nil
    if index <= 2 and scope:one_in(2) then
      ends = field(
        "$to = $",
        scope:one_in(2) and field(scope:pick { "min = 0.1", "max = 0.5", "duration = 0.2" }) or "",
        sync
      )
    elseif index > 2 and scope:one_in(2) then
      place[2] = field("from = $", sync)
    elseif index > 2 and earlier[1] then
      place[2] = field("after = { $ }", table.concat(earlier, ", "))
    end
    local made, name = intervals.any(scope, place, ends)
    children[index], earlier[#earlier + 1] = line("$", made), name and ("%q"):format(name)
  end
  local joins = scope:one_in(3) and "" or field("trigger = $", scope:timing(TRIGGERS))
  local grid = scope:one_in(3) and field("quantize = $", scope:time()) or ""
  if earlier[1] and scope:one_in(4) then
    grid = field("quantize = beats(0.5), clock = $", scope:pick(earlier))
  end
  return phrase.new(
    "signal",
    "(function($) return $ end)(Sync { $$})",
    sync,
    interval("Timeline", fields, children),
    joins,
    grid
  )
end

--- Each pass takes time, or uses up a press.
local function loop(scope, fields)
  fields[#fields + 1] = field(scope:pick { "times = 2", "times = 3", 'again = "not pressed(/b)"', "times = 40" })
  if scope:one_in(2) then
    return interval("Loop", { fields, ("period = %s,"):format(scope:time()) }, some_children(scope, content))
  end
  local inner, passes = scope:with { quiet = true }, {}
  for index = 1, 2 do
    local ends = scope:one_in(2) and ("trigger = %s, "):format(scope:pick(PRESSES))
      or ("duration = %s, "):format(scope:time())
    passes[index] =
      intervals.any(inner, index == 1 and { field("condition = $", scope:timing(CONDITIONS)) } or {}, ends, true)
  end
  local form = scope:pick { "Choice", "Interval", "Sequence" }
  return interval("Loop", fields, interval(form, "", { line("$", passes[1]), passes[2] }))
end

local function group(scope, fields)
  local template = "(function(group, part) group:start(part, $) group:stop(part, 0.6) return group end)(Group(), $)"
  return interval("Interval", fields, phrase.new("signal", template, scope:time(), signals.any(scope)))
end

local function mixer(scope, fields)
  local template =
    '(function(a, room) return Interval { $ a, Mixer { { a, "out", 0.5 }, { a, room, 0.3 } } } end)($, $)'
  return phrase.new("signal", template, fields, signals.any(scope), scope.memoryless and "Pan()" or "Reverb()")
end

--- An interval, and its name if it has one. `ends` replaces its own end; if `is_certain`, it gets no condition.
function intervals.any(outer, place, ends, is_certain)
  local scope = outer:deeper { level = outer.level + 1 }
  local name = not scope.unnamed and (outer.is_track or scope:one_in(2)) and scope:name "n" or nil
  scope.is_track, scope.names[#scope.names + 1] = false, name
  local fields = {
    name and field("name = $", ("%q"):format(name)) or "",
    place or "",
    ends or ending(scope),
    not is_certain and scope:one_in(6) and field("condition = $", scope:timing(CONDITIONS)) or "",
    intervals.manner(scope, name),
  }
  local form = scope.depth <= 0 and "Interval"
    or scope:pick { "Interval", "Interval", "Interval", "Sequence", "Sequence", "Choice", timeline, loop, loop, 0 }
  if form == 0 then
    form = scope:pick { group, mixer }
  end
  if type(form) == "function" then
    return form(scope, fields), name
  end
  return interval(form, fields, some_children(scope, form == "Interval" and content or child)), name
end

return intervals
