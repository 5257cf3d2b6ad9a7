--- Warns of arguments that a public function has no use for. Only those that the user wrote in a call by the
--- function's own name count: not the further results of `f(render(x))`, nor what a callback is handed.
local check = require "fermata.check"
local core = require "fermata.native"
local modules = require "fermata.modules"
local session = require "fermata.session"

local MOST_SHOWN = 3

---@type table<function, string>
local names = {}

---@type table<function, table<integer, fermata.Call[]>> By line.
local calls_in = setmetatable({}, { __mode = "k" })

local arguments = {}

--- How many arguments stand in the source of a call. Where two on one line could be it, the fewer.
---@param caller { func: function, currentline: integer }
---@param name string
---@param register integer
---@param given integer
---@return integer
local function written(caller, name, register, given)
  local lines, fewest = calls_in[caller.func], nil
  if not lines then
    lines = {}
    for _, call in ipairs(require("fermata.bytecode").calls(caller.func)) do
      lines[call.line] = lines[call.line] or {}
      table.insert(lines[call.line], call)
    end
    calls_in[caller.func] = lines
  end
  for _, call in ipairs(lines[caller.currentline] or {}) do
    if call.register == register and (call.name or name) == name and (call.is_open or call.written == given) then
      fewest = math.min(fewest or given, call.written)
    end
  end
  return fewest or 0
end

--- One warning for a line, whatever its values; but every line of the REPL is line 1.
---@param name string
---@param takes integer
---@param ignored string[]
---@param is_typed boolean
local function warn(name, takes, ignored, is_typed)
  local warned, key = session.current.warned, check.place(core.where()) .. name
  if warned[key] and not is_typed then
    return
  end
  local most = takes <= 0 and "no argument" or takes == 1 and "1 argument" or takes .. " arguments"
  ignored[MOST_SHOWN + 1] = ignored[MOST_SHOWN + 1] and "..."
  local shown = table.concat(ignored, ", ", 1, math.min(#ignored, MOST_SHOWN + 1))
  local message = ("%s takes %s, and ignores the rest: %s"):format(name, most, shown)
  warned[key], warned[message] = true, nil -- another line may have made the same mistake
  session.warn(message)
end

--- Looks at a call that was given more values than it takes.
---@param level integer Of the public function on the stack, counted from the caller of this one.
---@param takes integer
---@param ... any All the values.
function arguments.check(level, takes, ...)
  local called, caller = debug.getinfo(level + 1, "nf"), debug.getinfo(level + 2, "Slf")
  local is_method = called.namewhat == "method"
  if not (is_method or called.name and called.name == names[called.func]) or not caller then
    return
  elseif caller.source:sub(2, #modules.ROOT + 1) == modules.ROOT then
    return
  end
  takes = is_method and math.max(takes, 1) or takes -- a method need not name its object
  local register, values, ignored = 0, table.pack(...), {}
  while debug.getlocal(level + 2, register + 1) do -- the caller's frame ends where the function lies
    register = register + 1
  end
  for index = takes + 1, written(caller, called.name, register, values.n) do
    ignored[#ignored + 1] = values[index] ~= nil and check.show(values[index]) or nil
  end
  if ignored[1] then
    warn(called.name, takes - (is_method and 1 or 0), ignored, caller.source == "=repl")
  end
end

--- Makes each function of a table public under its key: see `core.public`.
---@param functions table<string, any>
---@return table<string, any>
function arguments.publish(functions)
  for name, value in pairs(functions) do
    if type(value) == "function" then
      functions[name] = core.public(value)
      names[functions[name]] = name
    end
  end
  return functions
end

core.on_extra_arguments(arguments.check)

return arguments
