--- What OSC and MIDI share: two options, and `running.desk`, which ties the engine to the wall clock.
local check = require "fermata.check"
local duration = require "fermata.duration"

---@type fermata.ServiceKind
return {
  options = {
    {
      name = "listen",
      argument = "ADDRESS",
      only = "play",
      check = check.text,
      help = "Let other machines in, at this address of this one; 0.0.0.0 is all. Default: loopback.",
    },
    {
      name = "latency",
      argument = "T",
      only = "play",
      check = duration.check,
      help = "Act on OSC and MIDI exactly this long after they arrive, which keeps their spacing.",
    },
  },

  start = function(running)
    local options = running.options
    if running.conductor or options.osc or options.midi or package.loaded["fermata.midi.output"] then
      running.desk = running.engine:midi_desk(not running.offline)
    end
    return options.from and running.conductor and require("fermata.midi.chase").start(running) or nil
  end,
}
