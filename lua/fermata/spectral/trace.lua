--- Calls a bin function once, and turns what it did into instructions for csrc/spectral/.
local check = require "fermata.check"
local core = require "fermata.native"
local value = require "fermata.spectral.value"

local trace = {}

--- The parts of a bin that derive from others, or from the frame.
---@type table<string, fun(bin: table, new: fun(op: string, ...: any): fermata.BinValue): fermata.BinValue>
local PARTS = {
  magnitude = function(bin, new)
    return new("magnitude", bin.real, bin.imag)
  end,
  phase = function(bin, new)
    return new("phase", bin.real, bin.imag)
  end,
  frequency = function(bin)
    return bin.index * (bin.rate / bin.size)
  end,
  advance = function(bin)
    return bin.index * (bin.hop / bin.size) % 1 * (2 * math.pi)
  end,
}
for _, op in ipairs { "index", "size", "hop", "rate", "time", "random" } do
  PARTS[op] = function(_, new)
    return new(op)
  end
end

---@param state fermata.BinTrace
---@param real fermata.BinValue
---@param imag fermata.BinValue
---@param also table<string, fermata.BinValue> Further fields.
---@return table
local function new_bin(state, real, imag, also)
  local function new(op, ...)
    return value.new(state, { op = op, ... })
  end
  local function refuse()
    check.fail "Spectral: compute with a part of the bin, such as bin.real or bin.magnitude"
  end
  return setmetatable({}, {
    __name = "bin",
    __index = function(bin, key)
      local part = key == "real" and real or key == "imag" and imag or PARTS[key] and PARTS[key](bin, new) or also[key]
      if not part then
        local known = check.keys(check.set(PARTS, also, "real", "imag"))
        check.fail("Spectral: a bin has no '%s'%s", tostring(key), check.hint(key, known))
      end
      return part
    end,
    __newindex = function()
      check.fail "Spectral: a bin cannot be changed; return its new parts, as in `return real, imag`"
    end,
    __tostring = function()
      return "a bin"
    end,
    __add = refuse,
    __sub = refuse,
    __mul = refuse,
    __div = refuse,
  })
end

---@param state fermata.BinTrace
---@param param fermata.Param
---@param slot integer
---@return fermata.BinValue
local function read(state, param, slot)
  if param.kind == "samples" then
    return value.new(state, { op = "table", slot = slot, value.new(state, { op = "index" }), 1 })
  end
  return value.new(state, { op = "param", slot = slot })
end

---@param state fermata.BinTrace
---@param params fermata.Param[]
---@param inputs integer
---@return table[]
local function arguments_for(state, params, inputs)
  local named, arguments = {}, {}
  for index, param in ipairs(params) do
    named[param.name] = read(state, param, index - 1)
  end
  for index = 1, inputs do
    local real = value.new(state, { op = "input", slot = 2 * index - 2, uniform = false })
    local imag = value.new(state, { op = "input", slot = 2 * index - 1, uniform = false })
    arguments[index] = new_bin(state, real, imag, {})
  end
  if inputs == 0 then -- a silent bin, which also serves a function that takes only the parameters
    arguments[1] = new_bin(state, value.of(state, 0, ""), value.of(state, 0, ""), named)
  end
  arguments[#arguments + 1] = setmetatable({}, {
    __index = function(_, key)
      if not named[key] then
        local hint = next(named) and check.hint(key, check.keys(named)) or ""
        hint = (PARTS[key] or key == "real" or key == "imag") and "; for one more bin, raise `inputs`" or hint
        check.fail("Spectral: `params` declares no '%s'%s", tostring(key), hint)
      end
      return named[key]
    end,
  })
  return arguments
end

--- The values that the results need, in the order in which they were made.
---@param state fermata.BinTrace
---@param results fermata.BinValue[]
---@return fermata.BinValue[]
local function needed_by(state, results)
  local needed, waiting, list = {}, { table.unpack(results) }, {}
  while #waiting > 0 do
    local x = table.remove(waiting)
    if not needed[x] then
      needed[x] = true
      table.move(x, 1, #x, #waiting + 1, waiting)
      waiting[#waiting + 1] = x.store
    end
  end
  for _, x in ipairs(state.values) do
    list[#list + 1] = needed[x] and x or nil
  end
  return list
end

---@class fermata.BinProgram
---@field instructions table[]
---@field results integer[] Their rows.
---@field rows integer

--- Gives each value a row, and uses rows again as soon as they are free, so that few are in the cache.
---@param values fermata.BinValue[]
---@param results fermata.BinValue[]
---@param inputs integer
---@return fermata.BinProgram
local function assemble(values, results, inputs)
  local program = { instructions = {}, results = {}, rows = 2 * inputs }
  local last_use, places, numbers, free = {}, {}, {}, {}
  for _, x in ipairs(values) do
    for _, operand in ipairs(x) do
      last_use[operand] = x
    end
  end
  for _, result in ipairs(results) do
    last_use[result] = nil
  end
  for _, x in ipairs(values) do
    local place = { op = x.op, uniform = x.uniform, number = x.number, seconds = x.seconds }
    places[x], numbers[x] = place, #program.instructions
    place.slot = x.recall and numbers[x.recall] or x.slot
    place.row = x.op == "input" and x.slot or x.op == "store" and 0 or table.remove(free) or program.rows
    program.rows = math.max(program.rows, place.row + 1)
    for index, operand in ipairs(x) do
      place[index] = places[operand]
      if last_use[operand] == x then
        free[#free + 1], last_use[operand] = places[operand].row, nil
      end
    end
    program.instructions[#program.instructions + 1] = x.op ~= "input" and place or nil
  end
  for index, result in ipairs(results) do
    program.results[index] = places[result].row
  end
  return program
end

---@param state fermata.BinTrace
---@param returned table As `table.pack` gives it.
---@param ifft boolean
---@return fermata.BinValue[]
local function results_of(state, returned, ifft)
  if returned.n == 0 or (ifft and returned.n % 2 == 1) or returned.n > 256 then
    local wanted = ifft and "a real and an imaginary part for each output" or "at least one value"
    local hint = returned.n % 2 == 1 and "; for an analysis, give ifft = false" or ""
    check.fail("Spectral: the function must return %s, but returned %d values%s", wanted, returned.n, hint)
  end
  local results = {}
  for index = 1, returned.n do
    local result = value.of(state, returned[index], "`return`")
    if not ifft and not result.uniform then
      local rule = "with ifft = false each result is one number a frame"
      check.fail("Spectral: %s, but result %d has one a bin; end it with :sum(), :peak() or :at(index)", rule, index)
    end
    results[index] = result.uniform and value.new(state, { op = "copy", result, uniform = false }) or result
  end
  return results
end

--- Signals and Buffers that the function uses directly are added to `params` and to `given`.
---@param work function
---@param params fermata.Param[]
---@param given table<string, any>
---@param inputs integer
---@param ifft boolean
---@return fermata.BinProgram
function trace.program(work, params, given, inputs, ifft)
  local state, adopted = { values = {}, known = {} }, {}
  function state.adopt(signal)
    if not adopted[signal] then
      local param = { name = "_" .. #params + 1, kind = core.props(signal).samples and "samples" or "number" }
      params[#params + 1], given[param.name] = param, signal
      adopted[signal] = read(state, param, #params - 1)
    end
    return adopted[signal]
  end
  local returned = table.pack(pcall(work, table.unpack(arguments_for(state, params, inputs))))
  if not table.remove(returned, 1) then
    local problem = returned[1]
    if type(problem) == "string" and problem:find "got bin value" then
      problem = problem .. "; a bin value has methods of its own, as in x:sin() and x:at_most(y)"
    elseif type(problem) == "string" and problem:find "or a signal, got a bin value" then
      problem = problem .. "; put the bin value first, or list the signal in `params`"
    end
    error(problem, 0)
  end
  returned.n = returned.n - 1
  local results = results_of(state, returned, ifft)
  state.finished = true
  return assemble(needed_by(state, results), results, inputs)
end

return trace
