--- Triggers and conditions, from text to the postfix programs that csrc/score/expression.c runs.
local lpeg = require "lpeg"
local syntax = require "fermata.grammar.syntax"

local P, R, S, C, V, Cc, Ct = lpeg.P, lpeg.R, lpeg.S, lpeg.C, lpeg.V, lpeg.Cc, lpeg.Ct

---@class fermata.Word
---@field opcode string
---@field value? number|string
---@field address? string

--- Matching stops here, with what should have come.
---@param what string
local function expected(what)
  return syntax.mistake("expected " .. what)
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

--- Any of the operators, each put after its right operand.
---@param operators table<integer, any> Patterns and their opcodes, in turn.
local function postfix(operand, operators)
  local any = P(false)
  for index = 1, #operators, 2 do
    local present = operand + expected "a value: a number, an /address or a 'word'"
    any = any + operators[index] * space * present * Cc { opcode = operators[index + 1] }
  end
  return any
end

local open, close = token "(" + expected "(", token ")" + expected ")"
local required_address = address + expected "an /address"
local COMPARISONS = { "<=", "<=", ">=", ">=", "==", "==", "~=", "~=", "!=", "~=", "<", "<", ">", ">" }

local grammar = P {
  space
    * Ct(V "either" + expected "a value: a number, an /address or a 'word'")
    * (
      -P(1)
      + #P "=" * expected "== to compare"
      + #S "&|!" * expected "the words and, or, not"
      + expected "an operator (and, or, <, ==, +, ...) or the end"
    ),
  either = V "both" * postfix(V "both", { keyword "or", "or" }) ^ 0,
  both = V "denial" * postfix(V "denial", { keyword "and", "and" }) ^ 0,
  denial = postfix(V "denial", { keyword "not", "not" }) + V "comparison",
  comparison = V "sum" * postfix(V "sum", COMPARISONS) ^ -1,
  sum = V "product" * postfix(V "product", { "+", "+", "-", "-" }) ^ 0,
  product = V "signed" * postfix(V "signed", { "*", "*", "/" * -(letter - R "09"), "/" }) ^ 0,
  signed = postfix(V "signed", { "-", "negate" }) + V "value",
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

local GRAMMAR = { noun = "an expression", pattern = grammar, brackets = { ["("] = 1, [")"] = -1 } }

local expression = {}

--- The program; or nil, and a message that ends with the text and a caret under the mistake.
---@param text string
---@return fermata.Word[]?
---@return string?
function expression.parse(text)
  return syntax.match(GRAMMAR, text)
end

return expression
