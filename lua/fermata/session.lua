--- What one script has declared and started. A program that uses the library has one of its own.
local check = require "fermata.check"
local core = require "fermata.native"
local printable = require "fermata.io.printable"

---@class fermata.Session
---@field folder? string Where relative paths start.
---@field controls fermata.Signal[] In the order of their declaration.
---@field addresses table<string, fermata.Signal>
---@field deferred table[] What is to be done as a task when the score starts.
---@field heard table<string, any> Addresses that are declared unless something else has them.
---@field outside string[] Prefixes of the addresses that belong to other programs.
---@field outside_addresses string[]
---@field targets table<string, boolean> Addresses that the score sets.
---@field conductor? fermata.Conductor While Lua takes part in a performance.
---@field environment? table The script's.
---@field scripts? table<string, boolean> The Lua files that it has run.
---@field modules? table<string, any> Those that it has required.
---@field seed? integer
---@field tempo? number
---@field has_tasks? boolean
---@field is_live? boolean Lua is to take part, even with no task.
---@field played fermata.Part[] What `play` was given while the script loaded.
---@field loading boolean
---@field files table<string, string> The paths of what it has read, by identity.
---@field warned table<string, boolean>
---@field tell? fun(message: string) Where a script's warnings go; a program's go to standard error.

local session = {}

---@param folder? string
---@return fermata.Session
function session.new(folder)
  return {
    folder = folder,
    controls = {},
    addresses = {},
    played = {},
    loading = false,
    files = {},
    warned = {},
    deferred = {},
    heard = {},
    outside = {},
    outside_addresses = {},
    targets = {},
  }
end

--- The declared controls; then one for each address that Lua listens to, or that is another program's.
---@return fermata.Signal[]
function session.controls()
  local current = session.current
  for _, address in ipairs(#current.outside > 0 and check.keys(current.targets) or {}) do
    for _, prefix in ipairs(current.heard[address] and {} or current.outside) do
      if (address .. "/"):sub(1, #prefix + 1) == prefix .. "/" and not current.heard[address] then
        current.heard[address] = true
        table.insert(current.outside_addresses, address)
      end
    end
  end
  local list = table.move(current.controls, 1, #current.controls, 1, {})
  for _, address in ipairs(check.keys(current.heard)) do
    if current.heard[address] == true then
      current.heard[address] =
        core.describe("control", { false, false, false, label = "Control", name = address, yields = true })
    end
    list[#list + 1] = current.heard[address]
  end
  return list
end

session.current = session.new()

--- The session in which a signal is rendered: the current one, unless a script or a task asks for the render.
--- Then it shares their declarations, and leaves what they have set going to their own performance.
---@return fermata.Session
function session.for_signal()
  local current = session.current
  return (current.loading or current.conductor)
      and setmetatable({ deferred = {}, loading = false, conductor = false }, { __index = current })
    or current
end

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

--- Tells the user, once and at their line, of something that is irregular but no error.
---@param message string
function session.warn(message)
  local current = session.current
  if current.warned[message] then
    return
  end
  current.warned[message], message = true, check.place(core.where()) .. message
  if current.tell then
    current.tell(message)
  else
    printable.complain(message)
  end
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
