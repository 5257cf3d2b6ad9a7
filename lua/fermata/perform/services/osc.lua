--- `--osc`. The work is in osc/server.lua.
local check = require "fermata.check"

---@type fermata.ServiceKind
return {
  options = {
    {
      name = "osc",
      argument = "PORT",
      only = "play",
      numeric = true,
      check = function(what, value)
        return check.integer(what, value, 1, 65535)
      end,
      help = "Take OSC for every control and named parameter on this UDP port.",
    },
  },

  start = function(running)
    return running.options.osc and require("fermata.osc.server").start(running)
  end,
}
