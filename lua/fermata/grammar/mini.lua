--- Tidal's mini-notation, from text to the tree that music/cycles.lua reads.
local lpeg = require "lpeg"

local P, R, S, C, V, Cc, Cp, Ct = lpeg.P, lpeg.R, lpeg.S, lpeg.C, lpeg.V, lpeg.Cc, lpeg.Cp, lpeg.Ct

local DEEPEST, LONGEST = 16, 10000

--- Its array part holds its children: for a `step`, what it plays and then its operators.
---@class fermata.MiniNode
---@field kind string
---@field at integer Where it starts in the text.
---@field [integer] any

--- Matching stops here, with what should have come.
---@param what string
local function expected(what)
  return P(function(_, position)
    error({ at = position, problem = "expected " .. what }, 0)
  end)
end

---@param kind string
local function node(kind, content)
  return Ct(lpeg.Cg(Cc(kind), "kind") * lpeg.Cg(Cp(), "at") * content)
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

local mini = {}

--- A message that ends with the text, and a caret under a position.
---@param text string
---@param at integer
---@param problem string
---@return string
function mini.point(text, at, problem)
  local line_start = text:sub(1, at - 1):match "^.*\n()" or 1
  local before = text:sub(line_start, at - 1)
  local caret = (" "):rep(utf8.len(before) or #before) .. "^"
  return ("%s\n  %s\n  %s"):format(problem, text:match("[^\n]*", line_start):gsub("%s", " "), caret)
end

--- The tree; or nil, and why not.
---@param text string
---@return fermata.MiniNode?
---@return string?
function mini.parse(text)
  if #text > LONGEST then
    return nil, ("a pattern may have %d characters, and this has %d"):format(LONGEST, #text)
  end
  local depth = 0
  for at, bracket in text:gmatch "()([][<>{}()])" do
    depth = depth + (bracket:find "[[<{(]" and 1 or -1)
    if depth > DEEPEST then
      return nil, mini.point(text, at, ("brackets may be nested %d deep"):format(DEEPEST))
    end
  end
  local matched, result = pcall(lpeg.match, grammar, text)
  if matched then
    return result
  end
  return nil, type(result) == "table" and mini.point(text, result.at, result.problem) or "it is nested too deeply"
end

return mini
