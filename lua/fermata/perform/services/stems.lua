--- `render --stems DIR`. The work is in io/stems.lua.
local check = require "fermata.check"

---@type fermata.ServiceKind
return {
  options = {
    {
      name = "stems",
      argument = "DIR",
      only = "render",
      check = check.text,
      help = "Also write one file for each named top-level interval, aligned with the mix.",
    },
  },
  start = function(running)
    return running.options.stems and require("fermata.io.stems").start(running)
  end,
}
