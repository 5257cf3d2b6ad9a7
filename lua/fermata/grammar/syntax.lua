--- What the grammars of expressions, patterns and graphs share: their limits, and how a mistake is shown.
local lpeg = require "lpeg"
local printable = require "fermata.io.printable"

local DEEPEST, LONGEST = 1000, 1000000
local AROUND = 60 -- bytes that are shown on either side of a mistake in a long line

lpeg.setmaxstack(64 * DEEPEST) -- each level of brackets takes a few rules and choices

local syntax = {}

--- A pattern that ends the match with a problem.
---@param problem string
---@return any
function syntax.mistake(problem)
  return lpeg.P(function(_, position)
    error({ at = position, problem = problem }, 0)
  end)
end

--- Two more lines for a message: the line of `text` that holds a position, and a caret under that.
---@param text string
---@param at integer
---@return string
function syntax.caret(text, at)
  local before, after = text:sub(1, at - 1):reverse():match("^[^\n]*"):reverse(), text:match("^[^\n]*", at) or ""
  if #before + #after > 2 * AROUND then
    before = #before > AROUND and "..." .. before:sub(-AROUND):gsub("^[\x80-\xBF]+", "") or before
    after = #after > AROUND and after:sub(1, AROUND):gsub("[\xC2-\xF4][\x80-\xBF]*$", "") .. "..." or after
  end
  return ("\n  %s\n  %s^"):format((before .. after):gsub("%c", " "), (" "):rep(utf8.len(before) or #before))
end

---@class fermata.Grammar
---@field noun string Such as "an expression".
---@field pattern any Its captures must not nest as the text does: LPeg stops at 200 levels.
---@field brackets table<string, integer> 1 for each that opens, and -1 for each that closes.

--- What the grammar captures; or nil, and what is wrong.
---@param grammar fermata.Grammar
---@param text string
---@return any
---@return string?
function syntax.match(grammar, text)
  if #text > LONGEST then
    return nil, ("%s may have %d characters, and this has %d"):format(grammar.noun, LONGEST, #text)
  end
  local depth = 0
  for at, bracket in text:gmatch "()([][<>{}()])" do
    depth = math.max(depth + (grammar.brackets[bracket] or 0), 0)
    if depth > DEEPEST then
      return nil, ("brackets may be nested %d deep"):format(DEEPEST) .. syntax.caret(text, at)
    end
  end
  local matched, result = pcall(lpeg.match, grammar.pattern, text)
  if matched then
    return result
  elseif type(result) == "table" then
    local description, is_lookalike = printable.describe(text, result.at)
    return nil, result.problem .. (is_lookalike and ": this is " .. description or "") .. syntax.caret(text, result.at)
  end
  return nil, ("%s may be nested %d deep, and this one is deeper"):format(grammar.noun, DEEPEST)
end

return syntax
