--- Stems: one file for each named top-level interval, with the start, length and width of the mix.
local core = require "fermata.native"
local session = require "fermata.session"

local LONGEST_NAME = 100 -- bytes
local DEVICES = { con = true, prn = true, aux = true, nul = true }

local stems = {}

--- A name that any system takes as one file's, and that differs from those `taken` in more than case.
---@param name string
---@param taken table<string, boolean>
---@return string
local function file_name(name, taken)
  local safe = utf8.len(name) and name or name:gsub("[\x80-\xFF]", "_")
  if #safe > LONGEST_NAME then
    safe = safe:sub(1, utf8.offset(safe, 0, LONGEST_NAME + 1) - 1)
  end
  safe = safe:gsub('[%c/\\:*?"<>|]', "_"):gsub("^[ .-]", "_"):gsub("[ .]$", "_")
  local stem = safe:lower():match "^[^.]*"
  safe = (DEVICES[stem] or stem:find "^com%d$" or stem:find "^lpt%d$") and "_" .. safe or safe
  local unique, number = safe, 1
  while taken[unique:lower()] do
    number = number + 1
    unique = ("%s-%d"):format(safe, number)
  end
  taken[unique:lower()] = true
  return unique
end

---@param path string
local function make_folders(path)
  for stop in (path .. "/"):gmatch "[^/]()/" do
    local problem = core.make_folder(path:sub(1, stop - 1))
    if problem then
      error(("cannot make the folder '%s': %s"):format(path, problem), 0)
    end
  end
end

--- The intervals, each with its `path`. None takes the place of the mix.
---@param running fermata.Performance
---@return { name: string, path: string }[]
local function list_of(running)
  local options, list, taken = running.options, running.engine:top_level(), {}
  if #list == 0 then
    error('stems: the score has no named interval; give each part a name, as in Interval { name = "bass", ... }', 0)
  end
  make_folders(options.stems)
  local folder, mix, extension = (options.path or ""):match "^(.-)([^/]*)(%.%w+)$"
  if mix and core.file_identity(folder .. ".") == core.file_identity(options.stems) then
    taken[mix:lower()] = true
  end
  for _, stem in ipairs(list) do
    stem.path = ("%s/%s%s"):format(options.stems:gsub("/+$", ""), file_name(stem.name, taken), extension or ".wav")
    session.guard(stem.path)
  end
  return list
end

---@param running fermata.Performance
---@return fermata.Service
function stems.start(running)
  local engine, options, list = running.engine, running.options, list_of(running)
  local files = engine:stems(list, options.channels or engine:facts().width, options.bits)
  local reach = options.rate + (options.block or 1024) -- more than is computed between two polls
  local function write()
    files:write(reach)
  end
  write()
  return {
    poll = write,
    finish = function()
      write()
      files:close(true)
      options.stems_written = #list
    end,
    close = function()
      files:close(false)
    end,
  }
end

return stems
