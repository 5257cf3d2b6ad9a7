--- One line of a cue file: `TIME ADDRESS [VALUE...]`. Fields may be quoted, and parted by spaces,
--- tabs, commas or semicolons; whichever stands before the address counts for that line.
local lpeg = require "lpeg"

local P, S, C, Cs, Ct = lpeg.P, lpeg.S, lpeg.C, lpeg.Cs, lpeg.Ct

local blank = S " \t" + "\u{A0}" + "\u{202F}"
local comment = P "#" * P(1) ^ 0
local quoted = '"' * Cs((P '""' / '"' + P "\\n" / "\n" + P "\\\\" / "\\" + (1 - P '"')) ^ 0) * '"'
  + "'" * C((1 - P "'") ^ 0) * "'"
  + "“" * C((1 - P "”") ^ 0) * "”"

--- The fields of a line that `separator` parts; each is { text, quoted = boolean }.
local function fields_by(separator)
  local padding = (blank - separator) ^ 0
  local ending = padding * (separator + -P(1)) + blank ^ 1 * "#"
  local bare = C((-ending * ((blank - separator) ^ 1 + 1)) ^ 1)
  local field = Ct(quoted * #ending * lpeg.Cg(lpeg.Cc(true), "quoted")) + Ct(-P "#" * bare)
  local gap = (separator + blank) ^ 0
  return Ct(gap * (field * gap) ^ 0) * (comment + -P(1))
end

--- The same for a table's row, whose empty cells keep their places.
local function cells_by(separator)
  local padding = (blank - separator) ^ 0
  local ending = padding * (separator + -P(1))
  local cell = padding
    * Ct(quoted * #ending * lpeg.Cg(lpeg.Cc(true), "quoted") + C((-ending * ((blank - separator) ^ 1 + 1)) ^ 0))
    * padding
  return Ct(cell * (separator * cell) ^ 0)
end

local CELLS = { [","] = cells_by(P ","), [";"] = cells_by(P ";"), ["|"] = cells_by(P "|"), ["\t"] = cells_by(P "\t") }
local SEPARATORS =
  { [","] = fields_by(P ","), [";"] = fields_by(P ";"), ["|"] = fields_by(P "|"), ["\t"] = fields_by(P "\t") }
local SPACED = fields_by(blank)

local cue = {}

---@class fermata.CueField
---@field [1] string
---@field quoted? boolean

--- The line's fields, and whether commas part them.
---@param line string
---@return fermata.CueField[]
---@return boolean
function cue.fields(line)
  local separator = line:match "^[^#/]-([,;|\t]) *[\"']?/" or line:match "^[^#]-([,;|\t]) *[\"']?/[^%d]"
  return (SEPARATORS[separator] or SPACED):match(line) or {}, separator == ","
end

---@param line string
---@param separator string A comma, a semicolon, a bar or a tab.
---@return fermata.CueField[]
function cue.cells(line, separator)
  return CELLS[separator]:match(line)
end

return cue
