--- The root of a score: an interval that holds whatever was returned or played, each as a *part*.
local core = require "fermata.native"
local interval = require "fermata.score.interval"
local passage = require "fermata.score.passage"
local session = require "fermata.session"

---@class fermata.Part
---@field content? fermata.Signal
---@field name? string Given by `live`.
---@field returned? boolean By the script.
---@field from_script? boolean
---@field by_task? boolean
---@field given? any What `play` was given.
---@field keeps_open? boolean
---@field label? string
---@field timing? table
---@field signal? fermata.Signal The interval that it plays in.
---@field stop? fermata.Signal The cell whose date ends it.
---@field stopping? boolean
---@field over? boolean
---@field task? fermata.Task It leaves with this task.
---@field on_end? fun()
---@field on_failure? fun(problem: string): boolean

local root = {}

--- Puts a part in an interval of its own, which can be stopped.
---@param part fermata.Part
---@return fermata.Part
function root.dress(part)
  if not part.signal then
    local timing = part.timing or {}
    part.stop = core.describe("constant", { false, label = "Date" })
    timing.stop_date, timing.starts_afresh = { signal = part.stop }, true
    local props = passage.props(part.label or "play", timing)
    props.part = part
    part.signal = passage.new(props, { part.content })
  end
  return part
end

--- The root interval. It is the same one, to the engine, as `before`.
---@param parts fermata.Part[]
---@param before? fermata.Signal
---@return fermata.Signal
function root.build(parts, before)
  local fields = {}
  for index, part in ipairs(parts) do
    fields[index] = part.signal or part.content
  end
  fields.tempo = before and core.props(before)[passage.TEMPO] or not before and session.current.tempo or nil
  local made = interval.public.Interval(fields)
  if before then
    core.identity(made, core.identity(before))
  end
  return made
end

return root
