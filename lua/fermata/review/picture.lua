--- The layout of a loaded score: as it is written, or as it is performed.
local layout = require "fermata.review.layout"
local outline = require "fermata.review.outline"
local render = require "fermata.perform.render"
local trial = require "fermata.review.trial"

local LONGEST_HEARD = 20 * 60 -- seconds; a longer score is drawn as written without waveforms
local TAIL = 1.06 -- of a score's length, is shown
local SHORTEST = 0.01 -- seconds

local picture = { WIDTH = 1120 }

--- Every branch, with triggers at their nominal dates. It uses engines of its own, so the score may be
--- playing meanwhile; call it within the score's session.
---@param running fermata.Performance
---@param settings? { width?: number, waveforms?: boolean } Waveforms take as long as a render.
---@return fermata.Layout
function picture.written(running, settings)
  settings = settings or {}
  local options, width = running.options, settings.width or picture.WIDTH
  local silent <close>, parts = trial.new(running)
  local paused = silent:suppose_all()
  local ended, news = silent:run(true)
  local seconds = ended and ended < math.huge and math.max(ended * TAIL, SHORTEST) or math.max(news * 1.3, 8)
  seconds = options.duration and math.max(running:frames(options.duration) / options.rate, SHORTEST) or seconds
  if not settings.waveforms or seconds > LONGEST_HEARD then
    silent:advance(seconds, true)
    return layout.of(silent.chronicle, parts, { duration = seconds, width = width, paused = paused })
  end
  silent.engine:close()
  local heard <close> = trial.new(running, parts, true)
  heard:suppose_all()
  heard:play(seconds, options.input)
  return layout.of(heard.chronicle, parts, { duration = seconds, width = width, paused = paused })
end

--- Renders a score that is not yet planned, and lays out what happened. The result also has `cues`, a
--- list of `{ time, label }`.
---@param running fermata.Performance
---@param settings { width?: number, waveforms?: boolean }
---@return fermata.Layout
---@return fermata.Report
function picture.performed(running, settings)
  local options, chronicle, parts = running.options, nil, nil
  options.discard = true
  function options.on_planned()
    chronicle = running.engine:chronicle(settings.waveforms)
    parts = outline.parts(chronicle)
  end
  local serve = running.serve
  function running.serve(_, method, ...) -- nothing is finished, so that no file of `:write` is replaced
    return method ~= "finish" and serve(running, method, ...) or nil
  end
  local _, report = render.run(running)
  local ended = not options.duration and select(2, chronicle:progress())
  local seconds = math.max(math.min(report.seconds, ended and ended * TAIL or math.huge), SHORTEST)
  local result = layout.of(chronicle, parts, { duration = seconds, width = settings.width or picture.WIDTH })
  result.cues = {}
  for _, cue in ipairs(running.cues) do
    local time, label = cue.frame / options.rate, cue.address
    for _, value in ipairs(cue.values) do
      label = label .. " " .. tostring(value)
    end
    result.cues[#result.cues + 1] = time <= seconds and { time = time, label = label, order = #result.cues } or nil
  end
  table.sort(result.cues, function(a, b)
    return a.time < b.time or a.time == b.time and a.order < b.order
  end)
  return result, report
end

return picture
