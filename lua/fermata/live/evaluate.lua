--- Lines of code during play. Each is an input, /fermata/eval, so it runs as a task from a known frame,
--- and a journal can run it again.
local check = require "fermata.check"
local core = require "fermata.native"
local printable = require "fermata.io.printable"
local script = require "fermata.perform.script"
local session = require "fermata.session"
local task = require "fermata.live.task"

local MOST_SHOWN = 24 -- items of a table

local evaluate = {}

--- Makes the locals that stand at the top level of a block last beyond it.
---@param code string
---@return string
local function lasting(code)
  local rewritten = ("\n" .. code):gsub("()\nlocal%s+", function(position)
    return load(code:sub(1, position - 1)) and "\n" or nil
  end)
  return load(rewritten) and rewritten:sub(2) or code
end

--- A chunk that gives the value of an expression, or runs statements.
---@param code string
---@param environment? table
---@return function?
---@return string? problem
function evaluate.compile(code, environment)
  local chunk = load("return " .. code, "=repl", "t", environment)
  if chunk then
    return chunk
  end
  local statements, problem = load(lasting(code), "=repl", "t", environment)
  return statements, problem and printable.syntax_error(problem, code)
end

--- Whether more lines could make it whole.
---@param code string
---@return boolean
function evaluate.is_unfinished(code)
  local chunk, problem = evaluate.compile(code)
  return not chunk and problem:find "<eof>$" ~= nil and not problem:find "'<eof>' expected"
end

--- A value as the REPL prints it.
---@param value any
---@param depth? integer
---@return string
function evaluate.show(value, depth)
  if type(value) == "string" and depth then
    return ("%q"):format(value)
  elseif type(value) ~= "table" or getmetatable(value) and getmetatable(value).__tostring then
    return tostring(value)
  elseif getmetatable(value) and getmetatable(value).__name or (depth or 0) >= 2 then
    return getmetatable(value) and (getmetatable(value).__name or ""):match "%w+$" or "{ ... }"
  end
  local items = {}
  for index = 1, math.min(#value, MOST_SHOWN + 1) do
    items[index] = evaluate.show(value[index], (depth or 0) + 1)
  end
  for _, key in ipairs(check.keys(value)) do
    items[#items + 1] = #items <= MOST_SHOWN and key .. " = " .. evaluate.show(value[key], (depth or 0) + 1) or nil
  end
  items[MOST_SHOWN + 1] = items[MOST_SHOWN + 1] and "..."
  return #items == 0 and "{}" or "{ " .. table.concat(items, ", ") .. " }"
end

--- The environment that lines run in: the script's, with `help`.
---@return table
function evaluate.environment()
  local current = session.current
  current.environment = current.environment or script.environment()
  current.environment.help = current.environment.help
    or function(subject)
      local text, problem = require("fermata.reference").text(subject)
      current.environment.print(text or problem)
    end
  return current.environment
end

---@class fermata.Reply
---@field say fun(text: string, is_error?: boolean)
---@field taken? fun() It has run up to its first wait, and what it changed has been planned.
---@field done? fun() It has returned.

--- Runs a line that has just taken effect.
---@param conductor fermata.Conductor
---@param code any
---@param reply fermata.Reply
function evaluate.run(conductor, code, reply)
  local function complain(message)
    reply.say(message, true)
  end
  local chunk, problem = evaluate.compile(tostring(code), evaluate.environment())
  local fields = { gentle = true, on_error = complain, on_done = reply.done, say = reply.say }
  conductor:flush() -- an edit of its own, so that its failure undoes nothing else
  task.join(conductor, conductor.foresight.root, conductor.now + conductor.lookahead, function()
    conductor.editor:track(
      setmetatable({
        cancel = function()
          task.stop(fields)
        end,
      }, require("fermata.live.time").Handle),
      fields
    )
    if not chunk then
      complain(problem --[[@as string]])
      return
    end
    local results = table.pack(chunk())
    for index = 1, results.n do
      results[index] = evaluate.show(results[index])
    end
    if results.n > 0 then
      reply.say(printable.text(table.concat(results, "\t"), true))
    end
  end, fields)
  conductor:flush()
  if reply.taken then
    conductor.agenda:add { frame = conductor.now + 1, action = reply.taken }
  end
end

--- What can follow `before`, and starts with `word`.
---@param before string
---@param word string
---@return string[]
function evaluate.complete(before, word)
  local environment, names = evaluate.environment(), {}
  local path, mark = before:match "([%a_][%w_.]*)([.:])$"
  local subject = environment ---@type any
  for step in (path or ""):gmatch "[%w_]+" do
    subject = (type(subject) == "table" or core.props(subject))
        and select(
          2,
          pcall(function()
            return subject[step]
          end)
        )
      or nil
  end
  local props = core.props(subject)
  if props then
    names = require("fermata.signal.object").names(props, mark == ":")
  elseif type(subject) == "table" then
    local index = getmetatable(subject) and getmetatable(subject).__index
    names = check.keys(check.set(subject, type(index) == "table" and index or {}))
  end
  local constructor = not path and before:gsub("%b{}", ""):gsub("%b()", ""):match "(%u[%w_]*)%s*%(?%s*{[^{]*$"
  local entry = constructor and require("fermata.reference.catalogue").entry(constructor)
  for _, row in ipairs(entry and entry.rows or {}) do
    names[#names + 1] = (row.name:match "[%w_]+$" or row.name) .. " = "
  end
  local found = {}
  for _, name in ipairs(names) do
    found[#found + 1] = name:sub(1, #word) == word and name or nil
  end
  return found
end

return evaluate
