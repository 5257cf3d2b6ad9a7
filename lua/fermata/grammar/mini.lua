--- Tidal's mini-notation, from text to the tree that music/cycles.lua reads.
local lpeg = require "lpeg"
local syntax = require "fermata.grammar.syntax"

local P, R, S, C, V, Cc, Cp, Ct = lpeg.P, lpeg.R, lpeg.S, lpeg.C, lpeg.V, lpeg.Cc, lpeg.Cp, lpeg.Ct

--- Its array part holds its children: for a `step`, what it plays and then its operators.
---@class fermata.MiniNode
---@field kind string
---@field at integer Where it starts in the text.
---@field [integer] any

--- Matching stops here, with what should have come.
---@param what string
local function expected(what)
  return syntax.mistake("expected " .. what)
end

--- Captures where it starts and its kind, then its children, and then false.
---@param kind string
local function node(kind, content)
  return Cp() * Cc(kind) * content * Cc(false)
end

local blank = S " \t\r\n" + "\u{A0}"
local space = blank ^ 0
local digits = R "09" ^ 1
local number = C(digits * (P "." * digits) ^ -1 + P "." * digits)
local letter = R("az", "AZ", "09", "\128\255") + S "-#^_~" - blank
local spelling = (letter + P "." * #letter) ^ 1
local STEP = "a word, a number, a rest (~) or a group in [ ], < > or { }"

---@param text string
local function token(text)
  return space * text * space
end

---@param kind string
---@param separator string
local function list(kind, item, separator)
  return node(kind, item * (token(separator) * (item + expected(STEP))) ^ 0)
end

---@param open string
---@param close string
local function between(open, inside, close)
  return open * space * (inside + expected(STEP)) * space * (P(close) + expected(close))
end

local operand = space * (V "slice" + expected "a number, or a group of numbers")
local argument = space * (V "step" + expected "a number, as in (3,8) or (3,8,2)") * space
local lengthen = P "@" + P "_" * -(letter - R "09")

local grammar = P {
  space * (V "stack" + -P(1) * node("rest", P(true)) + expected(STEP)) * space * (-P(1) + expected(STEP)),
  stack = list("stack", V "choice", ","),
  choice = list("choice", V "feet", "|"),
  feet = node("feet", V "sequence" * (space * "." * -letter * space * (V "sequence" + expected(STEP))) ^ 0),
  sequence = node("sequence", V "step" * (space * V "step") ^ 0),
  step = node("step", V "slice" * (space * V "operator") ^ 0),
  slice = node("rest", S "~-" * -spelling)
    + node("word", -lengthen * C(spelling))
    + between("[", V "stack", "]")
    + node("alternation", between("<", list("stack", V "feet", ","), ">"))
    + node("polymeter", between("{", list("stack", V "feet", ","), "}") * (P "%" * operand) ^ -1),
  operator = node("fast", "*" * operand) + node("slow", "/" * operand) + node("weight", lengthen * number ^ -1) + node(
    "copies",
    "!" * number ^ -1
  ) + node("chance", "?" * number ^ -1) + node("range", ".." * operand) + node(
    "tail",
    ":" * space * (V "slice" + expected "a word or a number")
  ) + node(
    "euclid",
    "("
      * argument
      * (P "," + expected "a comma, as in (3,8)")
      * argument
      * ("," * argument) ^ -1
      * (P ")" + expected ")")
  ),
}

local BRACKETS = { ["["] = 1, ["<"] = 1, ["{"] = 1, ["("] = 1, ["]"] = -1, [">"] = -1, ["}"] = -1, [")"] = -1 }
local GRAMMAR = { noun = "a pattern", pattern = Ct(grammar), brackets = BRACKETS }

---@param captures (integer|string|false)[]
---@return fermata.MiniNode
local function tree_of(captures)
  local open, index = { {} }, 1
  while index <= #captures do
    local capture = captures[index]
    if not capture then
      open[#open] = nil
    elseif type(capture) == "string" then
      table.insert(open[#open], capture)
    else
      index = index + 1
      open[#open + 1] = { at = capture, kind = captures[index] }
      table.insert(open[#open - 1], open[#open])
    end
    index = index + 1
  end
  return open[1][1]
end

local mini = {}

--- The tree; or nil, and why not.
---@param text string
---@return fermata.MiniNode?
---@return string?
function mini.parse(text)
  local captures, problem = syntax.match(GRAMMAR, text)
  return captures and tree_of(captures), problem
end

return mini
