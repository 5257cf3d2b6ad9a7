--- Choices, walks and chains. All draw on math.random, which `--seed` seeds.
local check = require "fermata.check"
local core = require "fermata.native"

local public = {}

---@param what string
---@param list any
---@return integer
local function length_of(what, list)
  if type(list) ~= "table" or #list == 0 then
    check.fail("%s must be a list of one item or more, got %s", what, check.show(list))
  end
  return #list
end

---@param what string
---@param weights any[]
---@return number
local function total_of(what, weights)
  local total = 0.0
  for index = 1, #weights do
    total = total + check.number(("%s: weight %d"):format(what, index), weights[index], 0, 1e100)
  end
  return total > 0 and total or check.fail("%s: at least one weight must be above 0", what)
end

---@param weights number[]
---@param total number
---@return integer
local function draw(weights, total)
  local left, drawn = math.random() * total, 1
  for index, weight in ipairs(weights) do
    drawn, left = weight > 0 and index or drawn, left - weight
    if left < 0 then
      break
    end
  end
  return drawn
end

--- One item of a list: each as likely as the others, or in proportion to its weight.
---@generic T
---@param items T[]
---@param weights? number[]
---@return T
function public.pick(items, weights)
  local count = length_of("pick: the items", items)
  if weights == nil then
    return items[math.random(count)]
  elseif length_of("pick: the weights", weights) ~= count then
    check.fail("pick: there are %d items and %d weights; give one weight an item", count, #weights)
  end
  return items[draw(weights, total_of("pick", weights))]
end

--- A copy of a list, in a random order.
---@generic T
---@param items T[]
---@return T[]
function public.shuffle(items)
  local shuffled = {}
  for index = 1, length_of("shuffle: the argument", items) do
    local place = math.random(index)
    shuffled[index] = shuffled[place]
    shuffled[place] = items[index]
  end
  return shuffled
end

--- A function that gives the next point of a random walk: among the items of a list, or between `min` and
--- `max`. It moves by up to `step`, in whole numbers if all its settings are whole, and turns back at the ends.
---@param fields { [integer]: any, min?: number, max?: number, step?: number, start?: number }
---@param options? { step?: integer, start?: integer } For a list.
---@return fun(): any
function public.walk(fields, options)
  local count = check.fields("walk", fields, check.set("min", "max", "step", "start"))
  local low, high = 1, count
  check.fields("walk", options or {}, check.set("step", "start"))
  options = options or fields
  if count == 0 then
    low = check.number("walk: min", fields.min, -1e15, 1e15)
    high = check.number("walk: max", fields.max, low, 1e15)
  end
  local read = count > 0 and check.integer or check.number
  local step = read("walk: step", options.step or 1, 0, 1 << 50)
  local at = options.start and read("walk: start", options.start, low, high)
  local whole = low % 1 == 0 and high % 1 == 0 and step % 1 == 0 and (at or 0) % 1 == 0
  local next_point = at or (whole and (low + high) // 2 or (low + high) / 2)
  return function()
    at = whole and math.floor(next_point) or next_point
    if high > low and step > 0 then
      local move = whole and math.random(math.floor(step)) * (2 * math.random(2) - 3) or step * (2 * math.random() - 1)
      local folded = (at + move - low) % (2 * (high - low))
      next_point = low + math.min(folded, 2 * (high - low) - folded)
    end
    if count > 0 then
      return fields[at]
    end
    return at
  end
end

---@param a any
---@param b any
---@return boolean
local function precedes(a, b)
  return type(a) == type(b) and a < b or type(a) < type(b)
end

--- The keys of a table, in an order that is the same in every run.
---@param what string
---@param map any
---@return (string|number)[]
local function states_of(what, map)
  if type(map) ~= "table" or next(map) == nil then
    check.fail("%s must be a table of weights, as in { c4 = 1, e4 = 3 }, got %s", what, check.show(map))
  end
  local states = {}
  for state in pairs(map) do
    if type(state) ~= "string" and type(state) ~= "number" then
      check.fail("%s: a state must be a string or a number, got %s", what, check.show(state))
    end
    states[#states + 1] = state
  end
  table.sort(states, precedes)
  return states
end

--- A chain that gives `start`, and then follows the rules `{ state = { successor = weight } }`.
---@param rules table
---@param start any
---@return fun(): any
local function chain_of_rules(rules, start)
  local states, rows = states_of("markov: the argument", rules), {}
  for _, state in ipairs(states) do
    local what = "markov: what follows " .. check.show(state)
    local row = { successors = states_of(what, rules[state]) }
    for index, successor in ipairs(row.successors) do
      row[index] = rules[state][successor]
      if rules[successor] == nil then
        check.fail("%s: %s has no rule of its own; write { successor = weight }", what, check.show(successor))
      end
    end
    rows[state], row.total = row, total_of(what, row)
  end
  local coming = start or states[1]
  if not rows[coming] then
    check.fail("markov: start must be one of the states, got %s", check.show(start))
  end
  return function()
    local state, row = coming, rows[coming]
    coming = row.successors[draw(row, row.total)]
    return state
  end
end

--- A chain that goes on as the example does, anywhere that its last `order` items occur. The example is a loop.
---@param example any[]
---@param order integer
---@param start any
---@return fun(): any
local function chain_of_example(example, order, start)
  local numbers, alike, at = {}, {}, nil
  for index, item in ipairs(example) do
    if item ~= item then
      check.fail("markov: item %d of the example is NaN", index)
    end
    numbers[item] = numbers[item] or index
    at = at or (start == nil or item == start) and index or nil
  end
  if not at then
    check.fail("markov: start must be an item of the example, got %s", check.show(start))
  end
  for index = 1, #example do
    local context = {}
    for back = 1, order do
      context[back] = numbers[example[(index - back) % #example + 1]]
    end
    local key = table.concat(context, " ")
    alike[key] = alike[key] or {}
    alike[index] = alike[key]
    table.insert(alike[key], index)
  end
  return function()
    local item = example[at]
    at = alike[at][math.random(#alike[at])] % #example + 1
    return item
  end
end

--- A function that gives the next state of a Markov chain, from rules or learnt from a list.
---@param source table
---@param options? { order?: integer, start?: any }
---@return fun(): any
function public.markov(source, options)
  options = options or {}
  check.fields("markov", options, check.set("order", "start"), "option")
  local first = type(source) == "table" and source[1]
  local is_example = first and (type(first) ~= "table" or core.props(first) or getmetatable(first))
  if is_example or options.order and first then
    local example = table.move(source, 1, #source, 1, {})
    return chain_of_example(example, check.integer("markov: order", options.order or 1, 1, 16), options.start)
  elseif options.order then
    check.fail "markov: order is for a chain that is learnt from a list"
  end
  return chain_of_rules(source, options.start)
end

return { public = public }
