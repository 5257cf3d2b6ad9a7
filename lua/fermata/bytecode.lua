--- Reads the calls in a Lua 5.4 function from its bytecode. Nothing else tells `f(a, b)` from `f(g())`.
local GET_GLOBAL, GET_FIELD, GET_METHOD, CALL, TAIL_CALL = 11, 14, 20, 68, 69 -- opcodes
local JUMP, EXTRA_ARGUMENT = 56, 82 -- opcodes that have no register
local HEADER = 32 -- bytes, up to the main function
local ABSOLUTE = -128 -- in place of a difference between lines
local CONSTANT_SIZES = { [3] = 8, [19] = 8 } -- by tag, of integers and floats; strings are 4 and 20

---@class fermata.Call
---@field line integer
---@field register integer Where the function lies, from 0.
---@field name? string If it is a global, a field or a method.
---@field written integer Arguments in the source.
---@field is_open boolean The last is a call or `...`, and so stands for any number of values.

local bytecode = {}

--- A function's own calls; none if it has been stripped of its lines.
---@param action function
---@return fermata.Call[]
function bytecode.calls(action)
  local dump, at = string.dump(action), HEADER + 1

  local function size()
    local number = 0
    repeat
      local byte = dump:byte(at)
      number, at = number << 7 | byte & 0x7f, at + 1
    until byte >= 0x80
    return number
  end

  --- Returns where the bytes began.
  local function skip(count)
    at = at + count
    return at - count
  end

  local function text()
    local first = skip(math.max(size() - 1, 0))
    return dump:sub(first, at - 1)
  end

  local function read_function()
    text()
    local found = { line = size(), absolute = {}, strings = {} }
    size()
    skip(3)
    found.code = skip(4 * size())
    for index = 0, size() - 1 do
      local tag = dump:byte(skip(1))
      if tag & 15 == 4 then
        found.strings[index] = text()
      else
        skip(CONSTANT_SIZES[tag] or 0)
      end
    end
    skip(3 * size()) -- upvalues
    for _ = 1, size() do
      read_function()
    end
    found.count = size()
    found.steps = skip(found.count)
    for _ = 1, size() do
      local position = size()
      found.absolute[position] = size()
    end
    for _ = 1, size() do -- locals
      text()
      size()
      size()
    end
    for _ = 1, size() do
      text()
    end
    return found
  end

  local main, calls, names = read_function(), {}, {}
  local line, last_register = main.line, 0
  for position = 0, main.count - 1 do
    local step, instruction = ("b"):unpack(dump, main.steps + position), ("I4"):unpack(dump, main.code + 4 * position)
    local opcode, register, operand = instruction & 0x7f, instruction >> 7 & 0xff, instruction >> 16 & 0xff
    line = step == ABSOLUTE and main.absolute[position] or line + step
    if opcode == CALL or opcode == TAIL_CALL then
      local written = operand > 0 and operand - 1 or last_register - register
      calls[#calls + 1] =
        { line = line, register = register, name = names[register], written = written, is_open = operand == 0 }
    end
    local is_named = opcode == GET_GLOBAL or opcode == GET_FIELD or opcode == GET_METHOD and instruction & 0x8000 > 0
    if opcode ~= JUMP and opcode ~= EXTRA_ARGUMENT then
      last_register, names[register] = register, is_named and main.strings[instruction >> 24] or nil
    end
  end
  return calls
end

return bytecode
