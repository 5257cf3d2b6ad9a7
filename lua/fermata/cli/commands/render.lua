local core = require "fermata.native"
local display = require "fermata.cli.display"
local duration = require "fermata.duration"
local flags = require "fermata.cli.flags"
local render = require "fermata.perform.render"

---@type fermata.Command
return {
  summary = "Render a score to a sound file, as fast as it goes.",

  define = function(parser)
    parser:option("-o --output", "The sound file; its extension names the format."):argname("FILE"):target "path"
    flags.define(parser, "render", nil, true)
  end,

  prepare = function(arguments)
    if not arguments.score and not arguments.cues then
      error("missing argument 'score': only a journal, given with --cues, can do without", 0)
    elseif not arguments.path and not arguments.stems then
      error("missing option '-o': give -o FILE for the mix, --stems DIR for its parts, or both", 0)
    end
    return flags.read(arguments, "render")
  end,

  run = function(options)
    local _ <close> = display.borrow()
    local began, bar = core.wall_time(), display.bar()
    local target = options.path or options.stems
    options.on_problem, options.discard = display.problem, not options.path
    local _, report = render.score(options.score, options, function(seconds, expected)
      core.catch_interrupts(true) -- not before: a script that hangs must stay interruptible
      if core.interrupted() then
        error { message = ("interrupted; '%s' was not written"):format(target), status = 128 + core.interrupted() }
      end
      bar(expected and expected > 0 and seconds / expected or nil, duration.clock(seconds))
    end)
    local speed = report.seconds / (core.wall_time() - began)
    local line = speed < 10 and "%s: %s, %.1fx real time" or "%s: %s, %.0fx real time"
    display.say(line:format(options.path or "the mix", display.summary(report), speed))
    if options.stems then
      display.say(
        ("%s: %d stem%s"):format(options.stems, options.stems_written, options.stems_written > 1 and "s" or "")
      )
    end
    return #report.faults > 0 and 1 or 0
  end,
}
