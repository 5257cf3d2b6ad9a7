--- What one script has declared and started. A program that uses the library has one of its own.
local check = require "fermata.check"
local core = require "fermata.native"

---@class fermata.Session
---@field folder? string Where relative paths start.
---@field controls fermata.Signal[] In the order of their declaration.
---@field addresses table<string, fermata.Signal>
---@field played fermata.Signal[] What `play` was given while the script loaded.
---@field loading boolean
---@field files table<string, string> The paths of what it has read, by identity.

local session = {}

---@param folder? string
---@return fermata.Session
function session.new(folder)
  return { folder = folder, controls = {}, addresses = {}, played = {}, loading = false, files = {} }
end

session.current = session.new()

--- Makes `other` the current session until the result is closed.
---@param other fermata.Session
---@return table
function session.enter(other)
  local before = session.current
  session.current = other
  return setmetatable({}, {
    __close = function()
      session.current = before
    end,
  })
end

--- A path against the script's folder. In a program it is against the working folder, or else, for
--- a file that exists only there, against the calling file's.
---@param path string
---@return string
function session.resolve(path)
  local folder = session.current.folder
  if path:sub(1, 1) == "/" then
    return path
  elseif folder then
    return folder .. path
  end
  local beside = ((core.where() or ""):match "^.*/" or "") .. path
  return not core.file_identity(path) and core.file_identity(beside) and beside or path
end

--- Notes a file that the score is made from, so that no output takes its place.
---@param path string
function session.reads(path)
  session.current.files[core.file_identity(path) or ""] = path
end

--- Refuses to write over a file that the score is made from.
---@param path string
function session.guard(path)
  local identity, is_file = core.file_identity(path)
  if is_file and session.current.files[identity] then
    check.fail("'%s' is a file that the score reads; write to another", path)
  end
end

return session
