--- Takes frames from the analyses of a score to their sinks. The work is in analysis/service.lua,
--- which is loaded only once a script has made one.
local session = require "fermata.session"

---@type fermata.ServiceKind
return {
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
