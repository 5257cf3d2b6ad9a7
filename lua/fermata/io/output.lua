--- A text file that takes the place of an older one only when it is whole.
local core = require "fermata.native"

---@class fermata.Output
---@field private file file*
---@field private path string
---@field private partial? string
---@field private problem? string
---@field private is_relayed? boolean
local Output = {}
Output.__index = Output

local output = {}

---@param path string
---@param problem any
local function refuse(path, problem)
  core.fail(("cannot write '%s': %s"):format(path, (tostring(problem):gsub("^.*: ", ""))))
end

--- Close the result, or it is abandoned when it goes out of scope.
---@param path string "-" is standard output.
---@param in_place? boolean Write at once, line by line, so that a crash loses nothing; never wait for a reader.
---@return fermata.Output
function output.open(path, in_place)
  local exists, is_file = core.file_identity(path)
  local direct = in_place or path == "-" or path:find "^/dev/" or exists and not is_file
  local partial = not direct and ("%s.%d.part"):format(path, math.floor(core.wall_time() * 1e6)) or nil
  local file, problem = io.stdout, nil
  if path ~= "-" then
    file, problem = io.open(partial or path, "w")
  end
  if not file then
    refuse(path, problem)
  elseif in_place then
    file:setvbuf "line"
  end
  local is_relayed = in_place and (path == "-" or not file:seek()) -- a pipe, a socket or a terminal
  if is_relayed then
    core.relay_begin(file, ("'%s'"):format(path))
  end
  return setmetatable({ file = file, path = path, partial = partial, is_relayed = is_relayed }, Output)
end

--- A failure is kept for `commit`, so that it interrupts nothing.
---@param ... string
function Output:write(...)
  self.problem = self.problem
    or select(2, self.file:write(...))
    or self.is_relayed and core.relay_failure(self.file)
    or nil
end

---@private
---@return string? lost
function Output:end_relay()
  local lost = self.is_relayed and core.relay_end(self.file) or nil
  self.is_relayed = nil
  return lost
end

function Output:commit()
  local lost = self:end_relay()
  local _, problem = (self.file == io.stdout and self.file.flush or self.file.close)(self.file)
  problem = self.problem or lost or problem
  if not problem and self.partial then
    _, problem = os.rename(self.partial, self.path)
  end
  if problem then
    refuse(self.path, problem)
  end
  self.partial = nil
end

function Output:__close()
  self:end_relay()
  if io.type(self.file) == "file" and self.file ~= io.stdout then
    self.file:close()
  end
  if self.partial then
    os.remove(self.partial)
  end
end

return output
