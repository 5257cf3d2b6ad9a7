local console = require "fermata.cli.console"
local display = require "fermata.cli.display"
local duration = require "fermata.duration"
local flags = require "fermata.cli.flags"
local play = require "fermata.perform.play"

---@type fermata.Command
return {
  summary = "Play a score through the sound card.",

  define = function(parser)
    flags.define(parser, "play")
    parser:epilog "Keys: space fires the first waiting trigger, 1 to 9 the one with that number; q or Ctrl-C stops."
  end,

  prepare = function(arguments)
    local options = flags.read(arguments, "play")
    local lookahead, block = duration.frames(options.lookahead, options.rate), options.block or 256
    if arguments.lookahead and lookahead < 2 * block then
      error(play.short_lookahead(lookahead, block, options.rate), 0)
    end
    return options
  end,

  run = function(options)
    local _ <close> = display.borrow()
    local prompt = options.repl and require "fermata.cli.prompt"
    options.on_problem, options.limiter = display.problem, options.limiter or options.repl and options.limiter == nil
    local report
    if prompt then
      function options.on_problem(message)
        prompt.say("fermata: " .. message, true)
      end
      local typed <close> = prompt.new(not options.leaves)
      report = play.score(options.score, options, typed)
    else
      report = play.score(options.score, options, console.new())
    end
    local late = report.dropouts > 0 and (", %d late buffers"):format(report.dropouts) or ""
    display.say(("played %s%s"):format(display.summary(report), late))
    return #report.faults > 0 and not options.leaves and 1 or 0
  end,
}
