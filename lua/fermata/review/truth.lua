--- Whether an expression can ever hold, or ever fail, given the ranges of the controls that it reads.
--- When that cannot be told, it can.
local core = require "fermata.native"
local session = require "fermata.session"

local MOST_CASES, MOST_WORDS = 4096, 500
local ANYTHING, EITHER = { -math.huge, math.huge, vague = true }, { 0, 1 }

local truth = {}

--- Values are ranges `{ low, high }`. A vague one may also be a word, or no value at all.
---@param can_fail boolean?
---@param can_hold boolean?
---@return number[]
local function verdict(can_fail, can_hold)
  return { can_fail and 0 or 1, can_hold and 1 or 0 }
end

local function holds(range)
  return not range.unset and (range[1] ~= 0 or range[2] ~= 0)
end

local function fails(range)
  return range.unset or range.vague or range[1] <= 0 and range[2] >= 0
end

local function hull(a, b, c, d)
  return a + b + c + d == a + b + c + d and { math.min(a, b, c, d), math.max(a, b, c, d) } or ANYTHING
end

local function equal(a, b)
  return verdict(not (a[1] == a[2] and b[1] == b[2] and a[1] == b[1]), a[1] <= b[2] and b[1] <= a[2])
end

-- stylua: ignore
local ARITHMETIC = {
  ["+"] = function(a, b) return hull(a[1] + b[1], a[2] + b[2], a[1] + b[1], a[1] + b[1]) end,
  ["-"] = function(a, b) return hull(a[1] - b[2], a[2] - b[1], a[1] - b[2], a[1] - b[2]) end,
  ["*"] = function(a, b) return hull(a[1] * b[1], a[1] * b[2], a[2] * b[1], a[2] * b[2]) end,
  ["/"] = function(a, b) return fails(b) and ANYTHING or hull(a[1] / b[1], a[1] / b[2], a[2] / b[1], a[2] / b[2]) end,
}

-- stylua: ignore
local COMPARISONS = {
  ["<"] = function(a, b) return verdict(a[2] >= b[1], a[1] < b[2]) end,
  ["<="] = function(a, b) return verdict(a[2] > b[1], a[1] <= b[2]) end,
  [">"] = function(a, b) return verdict(a[1] <= b[2], a[2] > b[1]) end,
  [">="] = function(a, b) return verdict(a[1] < b[2], a[2] >= b[1]) end,
  ["=="] = equal,
  ["~="] = function(a, b) return verdict(holds(equal(a, b)), fails(equal(a, b))) end,
}

---@param opcode string
---@param a table
---@param b table
---@return table
local function combine(opcode, a, b)
  if opcode == "and" then
    return verdict(fails(a) or fails(b), holds(a) and holds(b))
  elseif opcode == "or" then
    return verdict(fails(a) and fails(b), holds(a) or holds(b))
  elseif a.unset or b.unset then
    return ARITHMETIC[opcode] and (a.unset and a or b) or verdict(true, false)
  elseif a.word and b.word and (opcode == "==" or opcode == "~=") then
    local is_true = (a.word == b.word) == (opcode == "==")
    return verdict(not is_true, is_true)
  elseif a.vague or b.vague then
    return ARITHMETIC[opcode] and ANYTHING or EITHER
  end
  return (ARITHMETIC[opcode] or COMPARISONS[opcode])(a, b)
end

---@param word string
---@return table
local function word_range(word)
  return { -math.huge, math.huge, vague = true, word = word }
end

---@param words fermata.Word[]
---@param case table<string, table> A range for each address, and for each event.
---@return table
local function evaluate(words, case)
  local stack = {}
  for _, word in ipairs(words) do
    local opcode, value, top = word.opcode, word.value, stack[#stack]
    if opcode == "value" then
      stack[#stack + 1] = type(value) == "string" and word_range(value) or { value, value }
    elseif word.address or opcode == "timeout" then
      stack[#stack + 1] = case[opcode .. (word.address or "")] or opcode == "read" and ANYTHING or EITHER
    elseif opcode == "rises" then
      stack[#stack] = verdict(true, holds(top))
    elseif opcode == "not" then
      stack[#stack] = verdict(holds(top), fails(top))
    elseif opcode == "negate" then
      stack[#stack] = combine("-", { 0, 0 }, top)
    else
      stack[#stack] = nil
      stack[#stack] = combine(opcode, stack[#stack], top)
    end
  end
  return stack[1]
end

--- An address's range, cut at every number in the expression; and the words that it is compared with.
---@param address string
---@param constants (number|string)[]
---@return table[]
local function cells_of(address, constants)
  local props = core.props(session.current.addresses[address]) or {}
  local low, high, cuts, cells = props[2] or -math.huge, props[3] or math.huge, {}, {}
  for _, constant in ipairs(constants) do
    cells[#cells + 1] = type(constant) == "string" and word_range(constant) or nil
    cuts[#cuts + 1] = type(constant) == "number" and constant >= low and constant <= high and constant or nil
  end
  cells[#cells + 1] = cells[1] and word_range "\0" -- any other word
  cells[#cells + 1] = not props[1] and { 0, 0, unset = true } or nil
  table.sort(cuts)
  for _, cut in ipairs(cuts) do
    local step = math.max(math.abs(cut) * 1e-15, 1e-300)
    if cut >= low then
      cells[#cells + 1] = { cut, cut }
      cells[#cells + 1] = cut - step >= low and { low, cut - step } or nil
      low = cut + step
    end
  end
  cells[#cells + 1] = low <= high and { low, high } or nil
  return cells
end

--- Whether it can hold, and whether it can fail. Anything but a short program can do both.
---@param words any
---@return boolean
---@return boolean
function truth.outcomes(words)
  if type(words) ~= "table" or #words > MOST_WORDS then
    return true, true
  end
  local constants, variables, known, cases, has_rise = { 0 }, {}, {}, 1, false
  for index, word in ipairs(words) do
    local is_negated = words[index + 1] and words[index + 1].opcode == "negate" and type(word.value) == "number"
    constants[#constants + 1], has_rise = is_negated and -word.value or word.value, has_rise or word.opcode == "rises"
  end
  for _, word in ipairs(words) do
    local key = word.opcode .. (word.address or "")
    if (word.address or word.opcode == "timeout") and not known[key] then
      local cells = word.opcode == "read" and cells_of(word.address, constants) or { { 0, 0 }, { 1, 1 } }
      known[key] = true
      if cases * #cells <= MOST_CASES then
        variables[#variables + 1], cases = { key = key, cells = cells }, cases * #cells
      end
    end
  end
  if has_rise and words[#words].opcode ~= "rises" then
    return true, true -- a rise is remembered, so its parts need not hold at one time
  end
  local can_hold, can_fail = false, false
  for number = 0, cases - 1 do
    local case, rest = {}, number
    for _, variable in ipairs(variables) do
      case[variable.key], rest = variable.cells[rest % #variable.cells + 1], rest // #variable.cells
    end
    local result = evaluate(words, case)
    can_hold, can_fail = can_hold or holds(result), can_fail or fails(result) == true
    if can_hold and can_fail then
      break
    end
  end
  return can_hold, can_fail
end

--- Whether two conditions cannot hold at once.
---@param a any
---@param b any
---@return boolean
function truth.excludes(a, b)
  if type(a) ~= "table" or type(b) ~= "table" or #a + #b > MOST_WORDS then
    return false
  end
  local both = table.move(b, 1, #b, #a + 1, table.move(a, 1, #a, 1, {}))
  both[#both + 1] = { opcode = "and" }
  return not truth.outcomes(both)
end

return truth
