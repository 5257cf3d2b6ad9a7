local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"
local flags = require "fermata.cli.flags"
local printable = require "fermata.io.printable"

local OPTIONS = check.set("cues", "rate", "seed")
local MOST_SHOWN = 100

---@param format string
---@param ... any
local function say(format, ...)
  io.stdout:write(printable.text((format:format(...):gsub("[\n\t]", " "))), "\n")
end

---@param seconds number?
---@param endless string
---@return string
local function length_text(seconds, endless)
  return not seconds and "too long to work out"
    or seconds == math.huge and endless
    or ("%.3f s"):format(seconds) .. (seconds >= 60 and (" (%s)"):format(duration.clock(seconds)) or "")
end

---@param study fermata.Study
local function say_figures(study)
  local figures, rate = require "fermata.review.figures", study.running.options.rate
  local least, most, notes = figures.lengths(study)
  say("shortest: %s", length_text(least, "endless"))
  say("longest:  %s", length_text(most, least == math.huge and "endless" or "no limit"))
  for _, note in ipairs(notes) do
    say("          (%s)", note)
  end
  local latency = study.facts.latency
  say("latency:  %s", latency > 0 and ("%d frames (%.1f ms) live"):format(latency, 1000 * latency / rate) or "none")
  for index, cause in ipairs(figures.latencies(study)) do
    local props = core.props(cause.signal)
    if index <= MOST_SHOWN then
      local name = props.name and (" '%s'"):format(props.name) or ""
      say("          %s%s%s adds %d", check.place(core.origin(cause.signal)), props.label, name, cause.frames)
    end
  end
end

---@param warnings fermata.Warning[]
local function say_warnings(warnings)
  table.sort(warnings, function(a, b)
    if a.file ~= b.file then
      return (a.file or "") < (b.file or "")
    end
    return a.line ~= b.line and (a.line or 0) < (b.line or 0) or a.line == b.line and a.text < b.text
  end)
  for index = 1, math.min(#warnings, MOST_SHOWN) do
    say("%swarning: %s", check.place(warnings[index].file, warnings[index].line), warnings[index].text)
  end
end

---@type fermata.Command
return {
  summary = "Check a score without sound: errors, warnings, lengths and latency.",

  define = function(parser)
    flags.define(parser, "render", OPTIONS)
  end,

  prepare = function(arguments)
    return flags.read(arguments, "render")
  end,

  run = function(options)
    local told = 0 -- warnings of the script itself, as it loads
    function options.on_problem(message)
      told = told + 1
      printable.complain(message)
    end
    local running <close> = require("fermata.perform.performance").load(options.score, options)
    local study, controls = require("fermata.review.study").new(running), require "fermata.review.controls"
    if options.cues then
      running:plan(true)
    end
    require("fermata.review.reach").check(study)
    require("fermata.review.joins").check(study)
    require("fermata.review.grids").check(study)
    controls.check_unread(study)
    controls.check_fights(study)
    say_warnings(study.warnings)
    say_figures(study)
    local count = #study.warnings + told
    local hidden = #study.warnings > MOST_SHOWN and (", of which %d are shown"):format(MOST_SHOWN + told) or ""
    say("%s: %s%s", options.score, count == 1 and "1 warning" or (count > 0 and count or "no") .. " warnings", hidden)
  end,
}
