local check = require "fermata.check"
local flags = require "fermata.cli.flags"

local OPTIONS = check.set("cues", "input", "duration", "rate", "seed", "lookahead")

---@type fermata.Command
return {
  summary = "Draw a score as an SVG timeline; with --cues, as it is performed.",

  define = function(parser)
    parser:option("-o --output", "The picture; - is standard output."):argname("FILE.svg"):count(1)
    parser:option("--width", "Of the timeline, in pixels. Default: 1120."):argname "N"
    parser:flag("--plain", "Leave the waveforms out.")
    flags.define(parser, "render", OPTIONS)
  end,

  prepare = function(arguments)
    local options, path = flags.read(arguments, "render"), arguments.output
    if path ~= "-" and not path:lower():find "%.svg$" and not path:find "^/dev/" then
      error(("-o: draw writes SVG, so the name must end in .svg, got %s"):format(check.show(path)), 0)
    end
    local width = arguments.width and check.integer("--width", tonumber(arguments.width) or arguments.width, 320, 20000)
    return { options = options, path = path, width = width, waveforms = not arguments.plain }
  end,

  run = function(settings)
    local display = require "fermata.cli.display"
    local picture = require "fermata.review.picture"
    local options = settings.options
    options.on_problem, settings.width = display.problem, settings.width or picture.WIDTH
    local running <close> = require("fermata.perform.performance").load(options.score, options)
    local result, report = (options.cues and picture.performed or picture.written)(running, settings)
    require("fermata.session").guard(settings.path)
    local file <close> = require("fermata.io.output").open(settings.path)
    file:write(require("fermata.review.svg").document(result, {
      width = settings.width,
      title = (options.score:match("[^/]*$"):gsub("%.lua$", "")),
      subtitle = options.cues and "as performed with " .. options.cues:match "[^/]*$" or "as written",
    }))
    file:commit()
    return report and #report.faults > 0 and 1 or 0
  end,
}
