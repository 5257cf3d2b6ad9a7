--- Triggers and conditions, from text to the postfix programs that csrc/score/expression.c runs.
local lpeg = require "lpeg"

local P, R, S, C, V, Cc, Ct = lpeg.P, lpeg.R, lpeg.S, lpeg.C, lpeg.V, lpeg.Cc, lpeg.Ct

local DEEPEST, LONGEST = 20, 10000

---@class fermata.Word
---@field opcode string
---@field value? number|string
---@field address? string

--- Matching stops here, with what should have come.
---@param what string
local function expected(what)
  return P(function(_, position)
    error({ position = position, expected = what }, 0)
  end)
end

---@param opcode string
---@param field? string Where the capture goes.
---@return fun(capture: any): fermata.Word
local function word(opcode, field)
  return function(capture)
    return { opcode = opcode, [field or "text"] = capture }
  end
end

local space = S " \t\r\n" ^ 0
local letter = R("az", "AZ", "09", "\128\255") + "_"
local digits = R "09" ^ 1
local segment = letter ^ 1 * (S "-." * letter ^ 1) ^ 0
local address = C((P "/" * segment) ^ 1) * space
local number = C((digits * (P "." * R "09" ^ 0) ^ -1 + P "." * digits) * (S "eE" * S "+-" ^ -1 * digits) ^ -1) * space

---@param text string
local function token(text)
  return P(text) * space
end

---@param text string
local function keyword(text)
  return P(text) * -letter * space
end

---@param quote string
local function quoted(quote)
  return quote * C((1 - P(quote)) ^ 0) * (token(quote) + expected("a closing " .. quote))
end

--- Puts the operator after its right operand.
local function postfix(operator, operand)
  local present = operand + expected "a value: a number, an /address or a 'word'"
  return (operator * Ct(present)) / function(opcode, words)
    return { words, { opcode = opcode } }
  end
end

local open, close = token "(" + expected "(", token ")" + expected ")"
local required_address = address + expected "an /address"
local comparison = (C(P "<=" + ">=" + "==" + "~=" + "<" + ">") + P "!=" * Cc "~=") * space

local grammar = P {
  space
    * Ct(V "either" + expected "a value: a number, an /address or a 'word'")
    * (
      -P(1)
      + #P "=" * expected "== to compare"
      + #S "&|!" * expected "the words and, or, not"
      + expected "an operator (and, or, <, ==, +, ...) or the end"
    ),
  either = V "both" * postfix(keyword "or" * Cc "or", V "both") ^ 0,
  both = V "denial" * postfix(keyword "and" * Cc "and", V "denial") ^ 0,
  denial = postfix(keyword "not" * Cc "not", V "denial") + V "comparison",
  comparison = V "sum" * postfix(comparison, V "sum") ^ -1,
  sum = V "product" * postfix(C(S "+-") * space, V "product") ^ 0,
  product = V "signed" * postfix(C(P "*" + P "/" * -(letter - R "09")) * space, V "signed") ^ 0,
  signed = postfix(token "-" * Cc "negate", V "signed") + V "value",
  group = (V "either" + expected "a value: a number, an /address or a 'word'") * close,
  value = number / tonumber / word("value", "value")
    + (quoted "'" + quoted '"') / word("value", "value")
    + (keyword "true" * Cc(1) + keyword "false" * Cc(0)) / word("value", "value")
    + address / word("read", "address")
    + keyword "pressed" * open * (required_address / word("pressed", "address")) * close
    + keyword "impulse" * open * (required_address / word("impulse", "address")) * close
    + keyword "rises" * open * V "group" * (Cc "rises" / word "rises")
    + keyword "timeout" / word "timeout"
    + token "(" * V "group",
}

---@param tree table
---@param words fermata.Word[]
---@return fermata.Word[]
local function flatten(tree, words)
  for _, branch in ipairs(tree) do
    if branch.opcode then
      words[#words + 1] = branch
    else
      flatten(branch, words)
    end
  end
  return words
end

---@param text string
---@return integer
local function depth_of(text)
  local depth, deepest = 0, 0
  for bracket in text:gmatch "[()]" do
    depth = depth + (bracket == "(" and 1 or -1)
    deepest = math.max(deepest, depth)
  end
  return deepest
end

local expression = {}

--- The program; or nil, and a message that ends with the text and a caret under the mistake.
---@param text string
---@return fermata.Word[]?
---@return string?
function expression.parse(text)
  if #text > LONGEST or depth_of(text) > DEEPEST then
    return nil, ("an expression may have %d characters, and %d levels of brackets"):format(LONGEST, DEEPEST)
  end
  local matched, result = pcall(lpeg.match, grammar, text)
  if matched then
    return flatten(result, {})
  elseif type(result) ~= "table" then
    return nil, "the expression is nested too deeply"
  end
  local before = text:sub(1, result.position - 1)
  local caret = (" "):rep(utf8.len(before) or #before) .. "^"
  return nil, ("expected %s\n  %s\n  %s"):format(result.expected, (text:gsub("%s", " ")), caret)
end

return expression
