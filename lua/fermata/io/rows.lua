--- The rows of a table as spreadsheets and loggers save it, read piece by piece.
local check = require "fermata.check"
local row = require "fermata.grammar.row"
local text = require "fermata.io.text"

local CHUNK, LONGEST_LINE = 65536, 64 << 20 -- bytes
local TRUTHS, MARKS = { ["true"] = 1, ["false"] = 0 }, { [","] = "comma", ["."] = "point" }

---@class fermata.Rows
---@field path string
---@field private file file*
---@field private size? integer
---@field private next_line fun(): string?, integer
---@field private marks table<string, true|string> Whether each is surely decimal; or where it was first in doubt.
local Rows = {}
Rows.__index = Rows

local rows = {}

--- Gives the text in pieces that end with a line.
---@param file file*
---@param path string
---@return fun(lines_before: integer): string?
local function pieces_of(file, path)
  local rest = ""
  return function(lines_before)
    local parts, size = { rest }, #rest
    repeat
      local chunk, problem = file:read(CHUNK)
      if problem or size > LONGEST_LINE then
        check.fail("cannot read '%s': %s", path, problem or "it has a line of more than 64 MB")
      end
      local is_wide = lines_before == 0 and chunk and chunk:find("\0", 1, true)
      local cut = chunk and not is_wide and chunk:match "^.*[\r\n]()[^\n]"
      parts[#parts + 1], rest = cut and chunk:sub(1, cut - 1) or chunk, cut and chunk:sub(cut) or ""
      size = size + CHUNK
    until cut or not chunk
    local bytes = table.concat(parts)
    local piece = text.decode(bytes)
    local problem = text.objection(piece, lines_before)
    return problem and check.fail("cannot read '%s': %s", path, problem) or bytes ~= "" and piece or nil
  end
end

--- Keep the result in a to-be-closed variable, or close it.
---@param path string
---@return fermata.Rows
function rows.open(path)
  local file = io.open(path, "rb") or check.fail("%s", select(2, text.read(path)))
  local size = file:seek "end"
  file:seek "set"
  local next_piece, line, number = pieces_of(file, path), (""):gmatch "x", 0
  local function next_line()
    local found = line()
    while not found do
      local piece = next_piece(number)
      if not piece then
        return nil
      end
      line = (piece:sub(-1) == "\n" and piece or piece .. "\n"):gmatch "([^\n]*)\n"
      found = line()
    end
    number = number + 1
    return found, number
  end
  return setmetatable(
    { path = path, file = file, size = size, next_line = row.joined(next_line, path), marks = {} },
    Rows
  )
end

--- The next line that is neither blank nor a comment, and its place as "file:line". A spreadsheet's error, such
--- as #REF!, is no comment; nor is a header whose first column is called #.
---@return string?
---@return string?
function Rows:line()
  for line, number in self.next_line do
    local is_comment = line:find "^%s*#" and not (row.failure(line) or line:find "^#[,;\t]%a")
    if not is_comment and line:find "[^%s,;|]" then
      return line, ("%s:%d"):format(self.path, number)
    end
  end
end

--- A field's finite number. `1,234` is a decimal unless commas part the fields, or the file also has decimal
--- points: then it is refused. So is `1.234` among decimal commas.
---@param field string?
---@param place string
---@param separator string
---@return number?
function Rows:number(field, place, separator)
  local number, mark, is_doubtful = row.number(field)
  local marks = self.marks
  if mark and marks[mark] ~= true then
    marks[mark] = not is_doubtful or marks[mark] or ("%s: in '%s' the %s"):format(place, field, MARKS[mark])
    local comma, point = marks[","], marks["."]
    local doubt = (point or separator == ",") and comma ~= true and comma or comma and point ~= true and point
    if doubt then
      error(doubt .. " could part decimals or thousands; save the numbers without thousands separators", 0)
    end
  end
  return number or field and TRUTHS[field:lower()]
end

--- From 0 to 1.
---@return number
function Rows:progress()
  return self.size and io.type(self.file) == "file" and self.file:seek() / math.max(self.size, 1) or 0
end

function Rows:close()
  return io.type(self.file) == "file" and self.file:close()
end
Rows.__close = Rows.close

return rows
