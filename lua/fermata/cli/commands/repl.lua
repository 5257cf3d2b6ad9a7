local flags = require "fermata.cli.flags"
local play = require "fermata.cli.commands.play"

---@type fermata.Command
return {
  summary = "Code live: a prompt, while the music goes on.",

  define = function(parser)
    flags.define(parser, "play", nil, true)
    parser:flag("--no-limiter", "Let the sound card have samples above full scale.")
  end,

  prepare = function(arguments)
    local options = play.prepare(arguments)
    options.repl, options.limiter, options.leaves = true, not arguments.no_limiter, true
    return options
  end,

  run = play.run,
}
