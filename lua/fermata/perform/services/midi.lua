--- `--midi`. The work is in midi/ports.lua.
local check = require "fermata.check"

---@type fermata.ServiceKind
return {
  options = {
    {
      name = "midi",
      argument = "NAME",
      only = "play",
      check = check.text,
      help = "Part of a MIDI port's name, or several with commas; virtual makes ports for other programs.",
    },
  },

  start = function(running)
    return running.options.midi and require("fermata.midi.ports").start(running)
  end,
}
