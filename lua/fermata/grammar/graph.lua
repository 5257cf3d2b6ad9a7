--- Graphs of analysis operators, such as `slice<yin,fft<sum:scale,moments>>`.
local lpeg = require "lpeg"
local syntax = require "fermata.grammar.syntax"

local P, R, S, V, C, Cg, Cp, Ct = lpeg.P, lpeg.R, lpeg.S, lpeg.V, lpeg.C, lpeg.Cg, lpeg.Cp, lpeg.Ct

local mistake = syntax.mistake
local space = S " \t\r\n" ^ 0
local name = C((R("az", "AZ", "09") + "_") ^ 1)

---@param character string
---@return any
local function bracket(character)
  return Ct(Cg(Cp(), "position") * Cg(C(character), "name")) * space
end

local instance = "("
  * space
  * (Cg(name, "instance") + mistake "expected a name for this instance")
  * space
  * (")" + mistake "expected ')'")
local operator = Ct(Cg(Cp(), "position") * Cg(name, "name") * space * instance ^ -1) * space

local GRAPH = P {
  Ct(space * V "sequence")
    * (
      -P(1)
      + #P "," * mistake "a comma parts branches, and belongs between '<' and '>'"
      + #P ">" * mistake "this '>' closes nothing"
      + mistake "expected ':' or '<'"
    ),
  sequence = V "element" * (":" * space * V "element" + V "parallel") ^ 0,
  element = V "parallel" + operator + mistake "expected an operator's name",
  parallel = bracket "<"
    * V "sequence"
    * (bracket "," * V "sequence") ^ 0
    * (bracket ">" + -P(1) * mistake "a '>' is missing" + mistake "expected ':', ',' or '>'")
    * operator ^ -1,
}

local GRAMMAR = { noun = "a graph", pattern = GRAPH, brackets = { ["<"] = 1, [">"] = -1 } }

local graph = { caret = syntax.caret }

--- An operator, or one of "<", "," and ">".
---@class fermata.GraphWord
---@field name string
---@field instance? string
---@field position integer

--- The words in written order; or nil, and what is wrong, with a caret.
---@param text string
---@return fermata.GraphWord[]?
---@return string?
function graph.parse(text)
  return syntax.match(GRAMMAR, text)
end

return graph
