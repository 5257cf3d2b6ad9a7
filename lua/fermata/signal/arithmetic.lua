--- Arithmetic on signals, and their channels.
local arguments = require "fermata.arguments"
local check = require "fermata.check"
local core = require "fermata.native"
local object = require "fermata.signal.object"
local parameter = require "fermata.signal.parameter"
local units = require "fermata.signal.units"

local operand = parameter.kinds.number

---@param name string The unit's.
---@param label string
---@return fun(a: fermata.Signal|number, b?: fermata.Signal|number): fermata.Signal
local function operator(name, label)
  local unit, what = units.get(name), "an operand of " .. label
  return function(a, b)
    local props = { operand(what, a), false, label = label, unit = unit.id }
    if #unit.params == 2 then
      props[2], props[3] = operand(what, b), false
    end
    return core.describe("unit", props)
  end
end

local negate, multiply, power = operator("negate", "-"), operator("multiply", "*"), operator("power", "^")

---@param a fermata.Signal|number
---@param b fermata.Signal|number
---@return fermata.Signal
local function add(a, b)
  return core.describe(
    "sum",
    { operand("an operand of +", a), operand("an operand of +", b), label = "+", chains = true }
  )
end

local arithmetic = { public = {} }

--- The sum of a list of signals; it lasts as long as the longest.
---@param terms (fermata.Signal|number)[]
---@param ... fermata.Signal|number
---@return fermata.Signal
function arithmetic.public.Mix(terms, ...)
  if core.props(terms) or type(terms) == "number" then
    terms = { terms, ... }
  elseif select("#", ...) > 0 then
    arguments.check(2, 1, terms, ...)
  end
  local props = { label = "Mix", chains = true }
  for index = 1, check.fields("Mix", terms, {}) do
    local term = terms[index]
    local ready = core.props(term) and not core.props(term).needs_input and not core.props(term).is_bus
    props[index] = ready and term or operand("Mix: item " .. index, term)
  end
  return core.describe("sum", props)
end

--- Decibels as a linear gain.
---@generic T: number|fermata.Signal
---@param decibels T
---@return T
function arithmetic.public.db(decibels)
  if decibels == -math.huge then
    return 0
  end
  return 10 ^ (operand("db: the argument", decibels) / 20)
end

--- The operators, for effects to refuse with the same words, and for properties to share.
arithmetic.operators = {
  __add = add,
  __sub = function(a, b)
    return add(a, type(b) == "number" and -b or negate(b))
  end,
  __mul = multiply,
  __div = operator("divide", "/"),
  __pow = function(a, b)
    return b == 2 and multiply(a, a) or power(a, b)
  end,
  __unm = negate,
  __bor = function(a, b)
    return core.describe("beside", { operand("an operand of |", a), operand("an operand of |", b), label = "|" })
  end,
}

object.extend(arithmetic.operators)
for _, name in ipairs { "abs", "sqrt", "tanh", "at_most", "at_least", "above", "below" } do
  object.extend { [name] = operator(name, name) }
end

object.extend {
  pick = function(signal, ...)
    object.check("pick: its signal", signal)
    local props = { signal, label = "pick" }
    for index = 1, math.max(select("#", ...), 1) do
      props[index + 1] = check.integer("pick: a channel", (select(index, ...)), 1, 256)
    end
    return core.describe("pick", props)
  end,
}

return arithmetic
