--- From a script, or a signal, to the root of a score.
local check = require "fermata.check"
local core = require "fermata.native"
local interval = require "fermata.score.interval"
local parameter = require "fermata.signal.parameter"
local passage = require "fermata.score.passage"
local root = require "fermata.live.root"
local script = require "fermata.perform.script"
local services = require("fermata.perform.options").services
local session = require "fermata.session"
local sources = require "fermata.signal.sources"

local loading = {}

--- Runs a script; returns what it played and returned.
---@param path string
---@param arguments? string[]
---@param source? string Its text, in place of the file's.
---@return fermata.Part[]
function loading.parts_of(path, arguments, source)
  local parts, result = script.run(path, arguments and table.move(arguments, 1, #arguments, 1, {}), source)
  for _, part in ipairs(parts) do
    result = part.given ~= result and part.content ~= result and result or nil
  end
  if result == nil or getmetatable(result) and getmetatable(result).__name == "fermata.Task" then
    return parts
  end
  check.called(path .. ": what the script returns", result)
  local props, usable, content = core.props(result), pcall(interval.process, "the score", 1, result)
  if not usable then
    local place = props and check.place(core.origin(result)) or path .. ": "
    local text = "%sthe script must return a signal or an interval, got %s%s"
    error(text:format(place, check.show(result), props and props.needs_input and ", which has no input" or ""), 0)
  end
  parts[#parts + 1] = { content = content, given = result, returned = true, from_script = true }
  return parts
end

--- Does what was asked for while the script loaded, as the running task.
---@param deferred { action: function, place: string }[]
function loading.run_deferred(deferred)
  local t = require("fermata.live.task").current() --[[@as fermata.Task]]
  t.from_script = true
  for _, each in ipairs(deferred) do
    local done, problem = pcall(each.action, t)
    if not done then
      t.conductor.running:report(check.placed(problem, each.place), true)
    end
  end
end

---@param running fermata.Performance
---@return boolean
local function lua_is_wanted(running)
  local options = running.options
  for _, kind in ipairs(services) do
    if kind.is_live and kind.is_live(options) then
      return true
    end
  end
  return session.current.is_live
    or options["run-code"]
    or options.journal
    or running.journal and running.journal.settings.live
    or false
end

--- Fills in a performance's `parts`, `root` and `is_live`.
---@param running fermata.Performance
---@param score any A signal, the path of a script, or nil for none.
function loading.load(running, score)
  local current, options = session.current, running.options
  local parts = {}
  current.seed = options.seed
  if type(score) == "string" or score == nil then
    math.randomseed(options.seed)
    local source = running.journal and running.journal.settings.source
    parts = score and loading.parts_of(score, options.arg, source and tostring(source[1])) or parts
  else
    parameter.signal_props("the score", score)
    parts[1] = { content = interval.process("the score", 1, score), given = score, returned = true }
  end
  local deferred, top = current.deferred, #parts == 1 and core.props(parts[1].content)
  current.deferred = {}
  if top and top.passage then
    running.tempo, running.bar = tonumber(top[passage.TEMPO]), tonumber(top[passage.METER])
  end
  running.tempo, running.is_silent = running.tempo or current.tempo, #parts == 0
  running.is_live = (#deferred > 0 or lua_is_wanted(running)) and true
  local stays_open = options.repl or options.watch or running.journal and running.journal.settings["stays-open"]
  if #parts == 0 and #deferred == 0 and not stays_open and not current.is_live then
    error(
      ("%s: the script returns nothing to sound; end it with `return` and a signal or an interval"):format(score),
      0
    )
  end
  for _, part in ipairs(current.has_tasks and parts or {}) do
    running.is_live = running.is_live or core.measure(part.content, options.rate, current.tempo).has_task
  end
  for _, part in ipairs(running.is_live and parts or {}) do
    root.dress(part)
  end
  if stays_open or #parts == 0 and (#deferred == 0 or next(current.heard)) then
    parts[#parts + 1] = { content = sources.public.Silence(), keeps_open = true }
  end
  if #deferred > 0 then
    parts[#parts + 1] = {
      content = require("fermata.live.task").process("the script", function()
        loading.run_deferred(deferred)
      end),
    }
  end
  running.parts, running.root = parts, root.build(parts)
  current.tempo = current.folder and current.tempo or nil
end

return loading
