--- Graphs of analysis operators, such as `slice<yin,fft<sum:scale,moments>>`.
local lpeg = require "lpeg"

local P, R, S, V, C, Cg, Cp, Ct = lpeg.P, lpeg.R, lpeg.S, lpeg.V, lpeg.C, lpeg.Cg, lpeg.Cp, lpeg.Ct

local DEEPEST = 32

---@param problem string
---@return any pattern It ends the match.
local function mistake(problem)
  return P(function(_, position)
    error({ problem = problem, position = position }, 0)
  end)
end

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

local graph = {}

--- An operator, or one of "<", "," and ">".
---@class fermata.GraphWord
---@field name string
---@field instance? string
---@field position integer

--- The graph's text, and under it a caret at a position.
---@param text string
---@param position integer
---@return string
function graph.caret(text, position)
  local column = utf8.len(text:sub(1, position - 1)) or position - 1
  return ("\n  %s\n  %s^"):format(text:gsub("%c", " "), (" "):rep(column))
end

--- The words in written order; or nil, and what is wrong, with a caret.
---@param text string
---@return fermata.GraphWord[]?
---@return string?
function graph.parse(text)
  local depth = 0
  for position, character in text:gmatch "()([<>])" do
    depth = depth + (character == "<" and 1 or -1)
    if depth > DEEPEST then
      return nil, ("brackets can be at most %d deep"):format(DEEPEST) .. graph.caret(text, position)
    end
  end
  local parsed, result = pcall(GRAPH.match, GRAPH, text)
  if parsed then
    return result
  end
  return nil, type(result) == "table" and result.problem .. graph.caret(text, result.position) or result
end

return graph
