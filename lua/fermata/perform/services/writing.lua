--- Puts the files of `a:write(path)` in their places, once a performance has gone well.
local check = require "fermata.check"
local session = require "fermata.session"

local writing = {}

--- What each script writes to. A program may well read later what it has written.
---@type table<fermata.Session, string[]>
local paths = setmetatable({}, { __mode = "k" })

---@param path string
function writing.claim(path)
  session.guard(path)
  if session.current.folder then
    paths[session.current] = paths[session.current] or {}
    table.insert(paths[session.current], path)
  end
end

---@param running fermata.Performance
---@return fermata.Service
function writing.start(running)
  for _, path in ipairs(paths[session.current] or {}) do
    session.guard(path)
    if path == running.options.path or path == running.options.record then
      check.fail("write: '%s' is also the file that the whole score goes to; write to another", path)
    end
  end
  return {
    finish = function()
      local problem = running.engine:finish_writing()
      if problem then
        running:report("write: " .. problem, true)
      end
    end,
  }
end

return writing
