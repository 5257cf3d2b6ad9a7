--- Rendering: pulls the engine as fast as it goes.
local buffer = require "fermata.signal.buffer"
local check = require "fermata.check"
local core = require "fermata.native"
local performance = require "fermata.perform.performance"

--- Seconds of the score for which a trigger that only the score itself can fire is waited for.
local PATIENCE = 600

local render = {}

---@param running fermata.Performance
---@param holder fermata.Signal
---@param kind "signal"|"loop"|"wait"
---@param name string? Of the nearest named interval around it.
local function refuse_endless(running, holder, kind, name)
  local props, place = core.props(holder), check.place(core.origin(holder))
  local what
  local inside = name and (" in '%s'"):format(name) or ""
  if kind == "wait" then
    local awaited = props.passage.waits_for or props.place and "its Sync" or "a date or a speed"
    what = ("%s waits for %s, and no cue ends that wait. Give it a max, or use --cues or"):format(
      name and ("'%s'"):format(name) or "this " .. props.label,
      awaited
    )
  elseif kind == "task" then
    what = ("a task%s is still running after %d minutes. Have it return, or use"):format(inside, PATIENCE // 60)
  elseif kind == "loop" then
    what = ("this %s%s repeats for ever. Give it a number of times, or use"):format(props.label, inside)
  else
    local facts = core.measure(holder, running.options.rate, running.tempo, running.bar)
    place = facts.file and check.place(facts.file, facts.line) or place
    what = ("this %s%s is endless. Put it in an Interval with a duration, or use"):format(
      facts.endless or "signal",
      inside
    )
  end
  error(("%sthe score never ends: %s --duration"):format(place, what), 0)
end

--- Returns a function that raises an error once it is clear that the score will not end.
---@param running fermata.Performance
---@return fun(position: integer)
local function endlessness_watch(running)
  local engine, moved_at = running.engine, running.first_frame
  return function(position)
    local conductor = running.conductor
    local has_cues = conductor and running.cues[running.cues_sent + 1] or running.on_their_way > 0
    if position < running.input_frames or has_cues or not engine:stall(false) then
      moved_at = position
    end
    local is_patient = position - moved_at < PATIENCE * running.options.rate
    local holder, kind, name = engine:stall(is_patient)
    if holder and not (is_patient and conductor and conductor.agenda:first()) then
      refuse_endless(running, holder, kind, name)
    end
  end
end

--- Renders a loaded score.
---@param running fermata.Performance
---@param on_progress? fun(seconds: number, expected: number?)
---@return fermata.Buffer|string
---@return fermata.Report
function render.run(running, on_progress)
  local options = running.options
  running:plan(true)
  running:begin { path = options.path, width = options.channels or running.is_silent and 2 or nil }
  local engine, facts = running.engine, running.engine:facts()
  local watch = not options.duration and facts.most == math.huge and endlessness_watch(running)
  local expected = options.duration and running:frames(options.duration) / options.rate
    or facts.most < math.huge and facts.most - running.first_frame / options.rate
  local looked_at = -options.rate
  repeat
    local done = engine:render(running:horizon(options.rate // 4))
    local position = engine:position()
    if not done then
      running:listen()
    end
    if position >= looked_at + options.rate // 4 and not done then
      looked_at = position
      if watch then
        watch(position)
      end
      if on_progress then
        on_progress((position - running.first_frame) / options.rate, expected or nil)
      end
    end
  until done
  local report, samples = running:finish()
  return samples and buffer.wrap(samples) or options.path, report
end

--- Renders a signal, or the script at a path, to `options.path`, or else to a Buffer.
---@param score fermata.Signal|string
---@param options table<string, any> Checked ones.
---@param on_progress? fun(seconds: number, expected: number?)
---@return fermata.Buffer|string
---@return fermata.Report
function render.score(score, options, on_progress)
  local running <close> = performance.load(score, options)
  local result, report = render.run(running, on_progress)
  return result, report
end

return render
