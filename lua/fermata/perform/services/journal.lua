--- `--journal`: writes every input, with the frame on which it took effect.
local check = require "fermata.check"

---@type fermata.ServiceKind
return {
  options = {
    {
      name = "journal",
      argument = "FILE",
      only = "play",
      check = check.text,
      help = "Write every input with its frame; `render --cues` on it gives the performance again.",
    },
  },

  start = function(running)
    return running.options.journal and require("fermata.perform.journalling").start(running) or nil
  end,
}
