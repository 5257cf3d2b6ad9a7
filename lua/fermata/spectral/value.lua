--- What a bin function computes with. Each operation adds a value to the trace, and does no work.
local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"
local object = require "fermata.signal.object"

---@class fermata.BinValue
---@field op string One of `fm_bin_op_names`. The array part holds its operands.
---@field trace fermata.BinTrace
---@field uniform boolean It is the same in every bin.
---@field serial integer Its place in the trace.
---@field number? number
---@field seconds? number
---@field slot? integer The parameter that it reads, from 0.
---@field store? fermata.BinValue For a recall: what fills it.
---@field recall? fermata.BinValue For a store: what it fills.

---@class fermata.BinTrace
---@field values fermata.BinValue[]
---@field known table<string, fermata.BinValue> By formula, so that nothing is computed twice.
---@field adopt fun(signal: fermata.Signal): fermata.BinValue Makes a parameter of a signal or a Buffer.
---@field finished? boolean

local value = {}

local MOST_VALUES = 4000
local ALWAYS_UNIFORM = check.set("sum", "peak")
local NEVER_UNIFORM = check.set("index", "random", "spectrum")

local Value, methods = { __name = "bin value" }, {}

---@param x any
---@return boolean
function value.is(x)
  return getmetatable(x) == Value
end

---@param trace fermata.BinTrace
---@param fields table
---@return fermata.BinValue
local function add(trace, fields)
  if #trace.values == MOST_VALUES then
    check.fail(
      "Spectral: the function has more than %d operations; it describes one bin, not each in turn",
      MOST_VALUES
    )
  end
  fields.trace, fields.serial = trace, #trace.values + 1
  trace.values[fields.serial] = fields
  return setmetatable(fields, Value)
end

--- The value for `fields`: an `op`, its operands, and any `number`, `seconds`, `slot` or `uniform`.
---@param trace fermata.BinTrace
---@param fields table
---@return fermata.BinValue
function value.new(trace, fields)
  local key = ("%s %a %a %d %s"):format(
    fields.op,
    fields.number or 0,
    fields.seconds or 0,
    fields.slot or 0,
    fields.uniform
  )
  local uniform = not NEVER_UNIFORM[fields.op]
  for index = 1, #fields do
    fields[index] = value.of(trace, fields[index], fields.op)
    key, uniform = key .. " " .. fields[index].serial, uniform and fields[index].uniform
  end
  if fields.uniform == nil then
    fields.uniform = uniform or ALWAYS_UNIFORM[fields.op] == true
  end
  if fields.op == "random" then
    return add(trace, fields)
  end
  trace.known[key] = trace.known[key] or add(trace, fields)
  return trace.known[key]
end

--- A number, a signal, a Buffer or a value, as a value.
---@param trace fermata.BinTrace
---@param x any
---@param role string What it is given to.
---@return fermata.BinValue
function value.of(trace, x, role)
  if trace.finished or (value.is(x) and x.trace ~= trace) then
    check.fail "Spectral: a bin value lives only inside the function that made it"
  elseif value.is(x) then
    return x
  elseif check.is_finite(x) then
    return value.new(trace, { op = "constant", number = math.max(-1e30, math.min(x, 1e30)) })
  elseif core.props(x) then
    return trace.adopt(x)
  end
  local hint = getmetatable(x) and getmetatable(x).__name == "bin" and "; use a part of it, such as bin.magnitude"
    or type(x) == "boolean" and "; compare bins with :above, :below or :equals"
    or ""
  check.fail("Spectral: %s takes bin values, finite numbers and signals, got %s%s", role, check.show(x), hint)
  return x
end

--- An operation on `count` operands, at least one of which is a value.
---@param op string
---@param count integer
---@return fun(...: any): fermata.BinValue
function value.operation(op, count)
  return core.public(function(...)
    local fields, trace = { op = op }, nil
    for index = 1, count do
      local x = select(index, ...)
      trace = trace or value.is(x) and x.trace
    end
    if not trace then
      check.fail("Spectral: call %s with a colon, as in x:%s(...)", op, op)
    end
    for index = 1, count do
      fields[index] = value.of(trace, (select(index, ...)), op)
    end
    return value.new(trace, fields)
  end, count)
end

for _, name in ipairs { "abs", "sqrt", "tanh", "exp", "log", "sin", "cos", "floor", "sum", "peak" } do
  methods[name] = value.operation(name, 1)
end
for _, name in ipairs { "at_most", "at_least", "below", "equals" } do
  methods[name] = value.operation(name, 2)
end
local choose, power = value.operation("choose", 3), value.operation("power", 2)

function methods.above(x, limit)
  return methods.below(value.of(x.trace, limit, "above"), x)
end

function methods.round(x)
  return (x + 0.5):floor()
end

--- An angle, brought to within half a turn of 0.
function methods.wrap(x)
  return x - (x * (0.5 / math.pi)):round() * (2 * math.pi)
end

---@param x fermata.BinValue
---@return boolean
local function is_stored(x)
  return x.op == "table" and x[1].op == "index"
end

function methods.at(x, index, channel)
  index = value.of(x.trace, index, "at")
  if is_stored(x) then
    return value.new(x.trace, { op = "table", slot = x.slot, index, channel or x[2] })
  elseif channel then
    check.fail "Spectral: only a Buffer has channels for `at` to choose among"
  end
  return value.new(x.trace, { op = "at", x, index, uniform = index.uniform })
end

function methods.spectrum(x)
  if not is_stored(x) then
    check.fail "Spectral: spectrum is a method of a parameter that is a Sound or a Buffer"
  end
  return value.new(x.trace, { op = "spectrum", slot = x.slot })
end

function methods.previous(x, frames, most)
  local fields = { op = "previous", x, frames or 1 }
  if type(fields[2]) == "number" then
    fields.number = check.integer("previous: frames", fields[2], 0, 1 << 20)
  elseif type(most) == "number" then
    fields.number = check.integer("previous: the most frames", most, 0, 1 << 20)
  else
    fields.seconds = duration.seconds(duration.check("previous: the longest time", most or 1))
  end
  return value.new(x.trace, fields)
end

--- `step(last, x)` gives this frame's result from the last frame's, which starts at 0.
function methods.recur(x, step)
  if type(step) ~= "function" then
    check.fail("Spectral: recur takes a function(last, x), got %s", check.show(step))
  end
  local last, result
  for _, uniform in ipairs { x.uniform, false } do
    last = add(x.trace, { op = "recall", uniform = uniform })
    result = value.of(x.trace, step(last, x), "the result of recur")
    if result.uniform or not uniform then
      break
    end
  end
  rawset(last, "store", add(x.trace, { op = "store", result, uniform = last.uniform, recall = last }))
  return result
end

function methods.hold(x, gate)
  gate = value.of(x.trace, gate, "hold")
  return x:recur(function(last)
    return choose(gate, last, x)
  end)
end

local function refuse_comparison()
  check.fail(
    "Spectral: the function runs once for all bins, so Lua cannot compare them or branch on them. "
      .. "In place of `if a < b then x else y`, write choose(a:below(b), x, y)"
  )
end

for name, metamethod in
  pairs(object.methods {
    __add = value.operation("add", 2),
    __sub = value.operation("subtract", 2),
    __mul = value.operation("multiply", 2),
    __div = value.operation("divide", 2),
    __pow = function(a, b)
      return b == 2 and a * a or power(a, b)
    end,
    __unm = function(a)
      return a * -1
    end,
    __idiv = function(a, b)
      return (a / b):floor()
    end,
    __mod = function(a, b)
      return a - a // b * b
    end,
    __lt = refuse_comparison,
    __le = refuse_comparison,
  })
do
  Value[name] = metamethod
end

object.methods(methods)
local OPTIONAL = check.set("number", "seconds", "slot", "store", "recall")

function Value.__index(_, key)
  if not methods[key] and not OPTIONAL[key] and type(key) ~= "number" then
    check.fail("Spectral: a bin value has no method '%s'%s", tostring(key), check.hint(key, check.keys(methods)))
  end
  return methods[key]
end

function Value.__tostring()
  return "a bin value"
end

value.public = {}

--- `yes` where the condition is not 0, and `no` where it is.
---@param condition fermata.BinValue|fermata.Signal|number
---@param yes fermata.BinValue|fermata.Signal|number
---@param no fermata.BinValue|fermata.Signal|number
---@return fermata.BinValue|fermata.Signal|number
function value.public.choose(condition, yes, no)
  if type(condition) == "boolean" then
    check.fail "choose: == and ~= cannot compare bins or signals; write a:equals(b), a:above(b) or a:below(b)"
  elseif value.is(condition) or value.is(yes) or value.is(no) then
    return choose(condition, yes, no)
  end
  local accept = require("fermata.signal.parameter").kinds.number
  yes, no = accept("choose: its second value", yes), accept("choose: its third value", no)
  if type(accept("choose: the condition", condition)) == "number" then
    return condition ~= 0 and yes or no
  end
  local holds = condition:abs():above(0)
  return holds * yes + (1 - holds) * no
end

--- The real and imaginary parts of a bin, from its magnitude and its phase in radians.
---@param magnitude fermata.BinValue|number
---@param phase fermata.BinValue|number
---@return fermata.BinValue|number real
---@return fermata.BinValue|number imag
function value.public.polar(magnitude, phase)
  if value.is(magnitude) or value.is(phase) then
    local trace = value.is(phase) and phase.trace or magnitude.trace
    magnitude, phase = value.of(trace, magnitude, "polar"), value.of(trace, phase, "polar")
    return magnitude * phase:cos(), magnitude * phase:sin()
  end
  check.number("polar: the magnitude", magnitude)
  return magnitude * math.cos(check.number("polar: the phase", phase)), magnitude * math.sin(phase)
end

return value
