--- Serves the score's `Remote`s. The work is in osc/remote.lua.
local session = require "fermata.session"

---@type fermata.ServiceKind
return {
  start = function(running)
    return running.conductor and session.current.remotes and require("fermata.osc.remote").start(running)
  end,
}
