--- Takes frames from the analyses of a score to their sinks. The work is in analysis/service.lua,
--- which is loaded only once a script has made one.
local session = require "fermata.session"

---@return boolean
local function any_needs_lua()
  local known = session.current.analyses
  for _, served in ipairs(known and known:list() or {}) do
    if served.needs_lua then
      return true
    end
  end
  return false
end

---@type fermata.ServiceKind
return {
  is_live = function()
    if any_needs_lua() then
      collectgarbage() -- those that a program has let go of must not count
    end
    return any_needs_lua()
  end,

  start = function(running)
    local own, service = session.current, nil
    local function relay(method)
      return function()
        service = service or own.analyses and require("fermata.analysis.service").new(running, own.analyses)
        return service and service[method](service)
      end
    end
    relay "claim"()
    return { poll = relay "poll", finish = relay "finish", close = relay "close" }
  end,
}
