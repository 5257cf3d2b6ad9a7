--- What mini-notation means. A tree becomes a query: a function that tells of everything which
--- overlaps a span of time. Mistakes are raised as `{ at = position, problem = text }`.
local ratio = require "fermata.music.ratio"
local rhythm = require "fermata.music.rhythm"

local ZERO, ONE = ratio.new(0), ratio.new(1)
local MOST_OPERATORS, MOST_COPIES = 16, 4096

--- `start` and `stop` are the whole event's; `from` and `to` bound the part of it that was asked for.
---@alias fermata.Tell
---| fun(value: string, start: fermata.Ratio, stop: fermata.Ratio, from: fermata.Ratio, to: fermata.Ratio)
---@alias fermata.Query fun(from: fermata.Ratio, to: fermata.Ratio, tell: fermata.Tell)

--- Shared by the queries of one pattern.
---@class fermata.Reading
---@field seed integer
---@field work integer Steps left before the pattern counts as too dense.
---@field dice integer How many `?` and `|` were met.
---@field words fermata.MiniNode[] Those that are played, as against counted with.

local cycles = { TOO_DENSE = {} }

---@param reading fermata.Reading
local function spend(reading)
  reading.work = reading.work > 0 and reading.work - 1 or error(cycles.TOO_DENSE)
end

--- From 0 to 1, decided by the seed, the die and the time alone, so that any span can be asked for in any order.
---@param reading fermata.Reading
---@return fun(time: fermata.Ratio): number
local function new_die(reading)
  reading.dice = reading.dice + 1
  local die = reading.dice
  return function(time)
    local bits = 0
    for _, part in ipairs { reading.seed, die, time[1], time[2] } do
      bits = (bits ~ part) + 0x9E3779B97F4A7C15
      bits = (bits ~ bits >> 30) * 0xBF58476D1CE4E5B9
      bits = (bits ~ bits >> 27) * 0x94D049BB133111EB
      bits = bits ~ bits >> 31
    end
    return (bits >> 11) / 2 ^ 53
  end
end

--- A query of one that is asked about a single cycle at a time.
---@param reading fermata.Reading
---@param query fun(from: fermata.Ratio, to: fermata.Ratio, tell: fermata.Tell, cycle: fermata.Ratio)
---@return fermata.Query
local function by_cycle(reading, query)
  return function(from, to, tell)
    while from < to do
      spend(reading)
      local cycle = ratio.new(ratio.floor(from))
      local stop = math.min(cycle + ONE, to)
      query(from, stop, tell, cycle)
      from = stop
    end
  end
end

---@param reading fermata.Reading
---@param value string
---@return fermata.Query
local function word(reading, value)
  return by_cycle(reading, function(from, to, tell, cycle)
    tell(value, cycle, cycle + ONE, from, to)
  end)
end

local function silence() end

--- Asks `query` in a time of its own, which is ours times `factor`, plus `shift`.
---@param query fermata.Query
---@param factor fermata.Ratio
---@param shift fermata.Ratio
---@param from fermata.Ratio
---@param to fermata.Ratio
---@param tell fermata.Tell
local function scaled(query, factor, shift, from, to, tell)
  query(from * factor + shift, to * factor + shift, function(value, a, b, c, d)
    tell(value, (a - shift) / factor, (b - shift) / factor, (c - shift) / factor, (d - shift) / factor)
  end)
end

--- Shares each cycle among steps `{ query, weight }`. Also returns their whole weight.
---@param reading fermata.Reading
---@param steps { [1]: fermata.Query, [2]: fermata.Ratio }[]
---@return fermata.Query
---@return fermata.Ratio
local function in_turn(reading, steps)
  local total, edges = ZERO, { [0] = ZERO }
  for index, step in ipairs(steps) do
    total = total + step[2]
    edges[index] = total
  end
  if #steps == 1 then
    return steps[1][1], total
  end
  return by_cycle(reading, function(from, to, tell, cycle)
    local begun, low, high = (from - cycle) * total, 1, #steps
    while low < high do
      local middle = (low + high) // 2
      low, high = table.unpack(begun < edges[middle] and { low, middle } or { middle + 1, high })
    end
    for index = low, #steps do
      local start, factor = cycle + edges[index - 1] / total, total / steps[index][2]
      if start >= to then
        break
      end
      spend(reading)
      local stop = math.min(cycle + edges[index] / total, to)
      scaled(steps[index][1], factor, cycle - start * factor, math.max(start, from), stop, tell)
    end
  end),
    total
end

---@param queries fermata.Query[]
---@return fermata.Query
local function together(queries)
  return #queries == 1 and queries[1]
    or function(from, to, tell)
      for _, query in ipairs(queries) do
        query(from, to, tell)
      end
    end
end

---@param node fermata.MiniNode
---@param text string
---@param low integer
---@param high integer
---@param whole? boolean
---@return fermata.Ratio
local function number_of(node, text, low, high, whole)
  local number = ratio.parse(text)
  if not number or number < ratio.new(low) or number > ratio.new(high) or whole and number[2] ~= 1 then
    local problem = ("expected a %snumber from %d to %d, got '%s'"):format(whole and "whole " or "", low, high, text)
    error({ at = node.at, problem = problem }, 0)
  end
  return number
end

---@type table<string, fun(reading: fermata.Reading, node: fermata.MiniNode): fermata.Query, fermata.Ratio?>
local FORMS = {}

--- Also returns how many steps the node counts as.
---@param reading fermata.Reading
---@param node fermata.MiniNode
---@return fermata.Query
---@return fermata.Ratio
local function compile(reading, node)
  local query, weight = FORMS[node.kind](reading, node)
  return query, weight or ONE
end

--- An operator's argument. Returns a function that calls `use` for each span over which it has one value.
---@param reading fermata.Reading
---@param node fermata.MiniNode
---@param low? integer Without it, the values stay words.
---@param high? integer
---@param whole? boolean
---@return fun(from: fermata.Ratio, to: fermata.Ratio, use: fun(value: any, from: fermata.Ratio, to: fermata.Ratio))
local function argument(reading, node, low, high, whole)
  local played = reading.words
  reading.words = {}
  local query = compile(reading, node)
  local function read(place, text)
    return low and high and number_of(place, text, low, high, whole) or text
  end
  for _, each in ipairs(reading.words) do
    read(each, each[1])
  end
  reading.words = played
  return function(from, to, use)
    query(from, to, function(value, _, _, part_from, part_to)
      use(read(node, value), part_from, part_to)
    end)
  end
end

--- `query` at a speed that `convert` makes of the argument `node`.
---@param reading fermata.Reading
---@param query fermata.Query
---@param node fermata.MiniNode
---@param convert fun(number: fermata.Ratio): fermata.Ratio
---@return fermata.Query
local function paced(reading, query, node, convert)
  local speeds = argument(reading, node, 0, 1000000)
  return function(from, to, tell)
    speeds(from, to, function(number, part_from, part_to)
      if number ~= ZERO then
        scaled(query, convert(number), ZERO, part_from, part_to, tell)
      end
    end)
  end
end

---@type table<string, fun(reading: fermata.Reading, query: fermata.Query, node: fermata.MiniNode): fermata.Query>
local OPERATORS = {}

function OPERATORS.fast(reading, query, node)
  return paced(reading, query, node[1], function(number)
    return number
  end)
end

function OPERATORS.slow(reading, query, node)
  return paced(reading, query, node[1], function(number)
    return ONE / number
  end)
end

function OPERATORS.chance(reading, query, node)
  local dropped, die = node[1] and ratio.number(number_of(node, node[1], 0, 1)) or 0.5, new_die(reading)
  return function(from, to, tell)
    query(from, to, function(value, start, ...)
      if die(start) >= dropped then
        tell(value, start, ...)
      end
    end)
  end
end

function OPERATORS.tail(reading, query, node)
  local tails = argument(reading, node[1])
  return function(from, to, tell)
    query(from, to, function(value, start, stop, part_from, part_to)
      tails(part_from, part_to, function(tail, ...)
        tell(value .. ":" .. tail, start, stop, ...)
      end)
    end)
  end
end

function OPERATORS.range(reading, query, node)
  local lasts = argument(reading, node[1], -1000, 1000, true)
  return function(from, to, tell)
    query(from, to, function(value, start, stop, part_from, part_to)
      local first, factor = number_of(node, value, -1000, 1000, true)[1], ONE / (stop - start)
      lasts(part_from, part_to, function(last, run_from, run_to)
        local steps = {}
        for number = first, last[1], last[1] < first and -1 or 1 do
          spend(reading)
          steps[#steps + 1] = { word(reading, tostring(number)), ONE }
        end
        scaled(in_turn(reading, steps), factor, ZERO - start * factor, run_from, run_to, tell)
      end)
    end)
  end
end

function OPERATORS.euclid(reading, query, node)
  local most = rhythm.MOST_STEPS
  local hits_in, steps_in = argument(reading, node[1], -most, most, true), argument(reading, node[2], 1, most, true)
  local turns_in = argument(reading, node[3] or { "0", kind = "word", at = node.at }, -most, most, true)
  local hit = word(reading, "x")
  return function(from, to, tell)
    local function strike(_, start, stop, part_from, part_to)
      query(part_from, part_to, function(value, _, _, ...)
        tell(value, start, stop, ...)
      end)
    end
    hits_in(from, to, function(hits, hits_from, hits_to)
      steps_in(hits_from, hits_to, function(count, steps_from, steps_to)
        turns_in(steps_from, steps_to, function(turn, turn_from, turn_to)
          local steps = {}
          for index, sounds in ipairs(rhythm.euclid(hits[1], count[1], turn[1])) do
            spend(reading)
            steps[index] = { sounds and hit or silence, ONE }
          end
          in_turn(reading, steps)(turn_from, turn_to, strike)
        end)
      end)
    end)
  end
end

function FORMS.rest()
  return silence
end

function FORMS.word(reading, node)
  table.insert(reading.words, node)
  return word(reading, node[1])
end

--- Each `!` or `@` adds one step less than its number, so `a ! !` is `a!3`, and `a _ _` is `a@3`.
function FORMS.step(reading, node)
  local query, weight, copies, operators = compile(reading, node[1]), ONE, 1, 0
  for index = 2, #node do
    local operator = node[index]
    if operator.kind == "weight" then
      weight = weight + number_of(operator, operator[1] or "2", 0, 1000000) - ONE
    elseif operator.kind == "copies" then
      local more = number_of(operator, operator[1] or "2", 1, MOST_COPIES - copies + 1, true)[1] - 1
      copies, weight = copies + more, weight + ratio.new(more)
      if not node[index + 1] or node[index + 1].kind ~= "copies" then
        local once, count = query, ratio.new(copies)
        local repeated = by_cycle(reading, function(from, to, tell, cycle)
          scaled(once, ONE, ratio.new(ratio.floor(cycle / count)) - cycle, from, to, tell)
        end)
        query, copies, operators =
          function(...)
            scaled(repeated, count, ZERO, ...)
          end, 1, operators + 1
      end
    else
      query, operators = OPERATORS[operator.kind](reading, query, operator), operators + 1
    end
    if weight <= ZERO or operators > MOST_OPERATORS then
      local crowded = ("a step may have %d operators"):format(MOST_OPERATORS)
      error({ at = operator.at, problem = weight > ZERO and crowded or "a step's length must be above 0" }, 0)
    end
  end
  return query, weight
end

function FORMS.sequence(reading, node)
  local steps = {}
  for index, child in ipairs(node) do
    steps[index] = { compile(reading, child) }
  end
  return in_turn(reading, steps)
end

function FORMS.feet(reading, node)
  if #node == 1 then
    return compile(reading, node[1])
  end
  local steps = {}
  for index, child in ipairs(node) do
    steps[index] = { compile(reading, child), ONE }
  end
  return in_turn(reading, steps)
end

function FORMS.stack(reading, node)
  local layers = {}
  for index, child in ipairs(node) do
    layers[index] = compile(reading, child)
  end
  return together(layers)
end

function FORMS.choice(reading, node)
  local options, die = {}, #node > 1 and new_die(reading)
  for index, child in ipairs(node) do
    options[index] = compile(reading, child)
  end
  return die
      and by_cycle(reading, function(from, to, tell, cycle)
        options[1 + math.floor(die(cycle) * #options)](from, to, tell)
      end)
    or options[1]
end

--- Every layer moves at the same number of steps a cycle: 1 in `< >`; in `{ }`, the first layer's or that after `%`.
function FORMS.polymeter(reading, node)
  local layers, pace = {}, node.kind == "alternation" and ONE or nil
  for index, child in ipairs(node[1]) do
    local query, weight = compile(reading, child)
    pace = pace or weight
    layers[index] = function(...)
      scaled(query, (node[2] and ONE or pace) / weight, ZERO, ...)
    end
  end
  return node[2] and OPERATORS.fast(reading, together(layers), { node[2] }) or together(layers)
end
FORMS.alternation = FORMS.polymeter

---@param tree fermata.MiniNode
---@return fermata.Query
---@return fermata.Reading
function cycles.compile(tree)
  local reading = { seed = 0, work = 0, dice = 0, words = {} }
  return compile(reading, tree), reading
end

return cycles
