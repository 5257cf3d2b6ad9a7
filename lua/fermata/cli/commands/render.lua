local core = require "fermata.native"
local display = require "fermata.cli.display"
local flags = require "fermata.cli.flags"
local render = require "fermata.perform.render"

---@type fermata.Command
return {
  summary = "Render a score to a sound file, as fast as it goes.",

  define = function(parser)
    parser
      :option("-o --output", "The sound file; its extension names the format.")
      :argname("FILE")
      :target("path")
      :count(1)
    flags.define(parser, "render")
  end,

  prepare = function(arguments)
    return flags.read(arguments, "render")
  end,

  run = function(options)
    local _ <close> = display.borrow()
    local began, bar = core.wall_time(), display.bar()
    options.on_problem = display.problem
    local _, report = render.score(options.score, options, function(seconds, expected)
      core.catch_interrupts(true) -- not before: a script that hangs must stay interruptible
      if core.interrupted() then
        error { message = ("interrupted; '%s' was not written"):format(options.path), status = 128 + core.interrupted() }
      end
      bar(expected and expected > 0 and seconds / expected or nil, display.clock(seconds))
    end)
    local speed = report.seconds / (core.wall_time() - began)
    local line = speed < 10 and "%s: %s, %.1fx real time" or "%s: %s, %.0fx real time"
    display.say(line:format(options.path, display.summary(report), speed))
    return #report.faults > 0 and 1 or 0
  end,
}
