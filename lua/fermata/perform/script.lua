--- Loads a script in an environment of its own.
local check = require "fermata.check"
local core = require "fermata.native"
local printable = require "fermata.io.printable"
local session = require "fermata.session"
local text = require "fermata.io.text"

local RANKS = { number = 1, string = 2, boolean = 3 }

---@param a any
---@param b any
---@return boolean
local function precedes(a, b)
  local first, second = RANKS[type(a)] or 4, RANKS[type(b)] or 4
  if first ~= second then
    return first < second
  elseif first <= 2 then
    return a < b
  end
  local a_props, b_props = core.props(a), core.props(b)
  if a_props and b_props then
    return select(3, core.origin(a)) < select(3, core.origin(b))
  elseif a_props or b_props then
    return a_props ~= nil
  end
  return tostring(a) < tostring(b)
end

--- Like `pairs`, in the same order in every run: numbers, strings, booleans, then signals as made.
---@param map table
local function ordered_pairs(map)
  local metatable = getmetatable(map)
  if type(map) ~= "table" then
    check.fail("pairs: the argument must be a table, got %s", check.show(map))
  elseif type(metatable) == "table" and metatable.__pairs then
    return pairs(map)
  end
  local keys, position = {}, 0
  for key in next, map do
    keys[#keys + 1] = key
  end
  table.sort(keys, precedes)
  return function()
    repeat
      position = position + 1
    until keys[position] == nil or rawget(map, keys[position]) ~= nil
    if keys[position] ~= nil then
      return keys[position], rawget(map, keys[position])
    end
  end
end

--- Lua's own, except that an endless loop inside one is noticed, as it is in a task.
local COROUTINE = { resume = core.watching(coroutine.resume) }
for name, value in pairs(coroutine) do
  COROUTINE[name] = COROUTINE[name] or value
end

---@param thread thread
---@param ran boolean
---@param ... any
---@return any ...
local function unwrapped(thread, ran, ...)
  if ran then
    return ...
  end
  local closed, problem = true, nil
  if coroutine.status(thread) == "dead" then
    closed, problem = coroutine.close(thread)
  end
  error(closed and ... or problem, 0)
end

function COROUTINE.wrap(action)
  local thread = coroutine.create(action)
  return function(...)
    return unwrapped(thread, COROUTINE.resume(thread, ...))
  end
end

local script = {}

---@param path string
---@param environment table
---@param given? string Its text, in place of the file's.
---@return function
local function compile(path, environment, given)
  local source, problem, chunk = given, nil, nil
  if not source then
    source, problem = text.read(path)
  end
  if source then
    session.reads(path)
    session.current.scripts = session.current.scripts or {}
    session.current.scripts[path] = true
    source = source:gsub("^#", "--")
    chunk, problem = load(source, "@" .. path, "t", environment)
    problem = problem and printable.syntax_error(problem, source)
  end
  return chunk or error(script.explain(problem, environment, path), 0)
end

--- Every name of the language and of Lua. `require` and `dofile` find the script's neighbours first.
---@param arguments? string[]
---@return table
function script.environment(arguments)
  local environment, current = {}, session.current
  for _, names in ipairs { _G, (require "fermata") } do
    for name, value in pairs(names) do
      environment[name] = value
    end
  end
  environment._G, environment.arg, environment.pairs = environment, arguments or {}, core.public(ordered_pairs)
  environment.coroutine = COROUTINE
  function environment.dofile(path)
    return compile(session.resolve(path), environment)()
  end
  function environment.load(chunk, name, mode, other)
    return load(chunk, name, mode, other or environment)
  end
  function environment.require(name)
    local path, modules = session.resolve(name:gsub("%.", "/") .. ".lua"), current.modules or {}
    current.modules = modules
    if modules[name] == nil and name ~= "fermata" and core.file_identity(path) then
      modules[name] = compile(path, environment)(name) or true
    end
    return modules[name] or require(name)
  end
  return environment
end

---@param message string
---@return string
local function with_limit(message)
  local advice = "%s: a script may hold %d MB. Does something grow without end? If not, raise --memory"
  return message:find "not enough memory$" and advice:format(message, core.limit_memory() >> 20) or message
end

--- An error as one message that starts with the user's file and line. Call it where it was raised.
---@param problem any
---@param environment table
---@param path? string The script's, which Lua may have shortened.
---@param thread? thread The coroutine that has failed, if it is another.
---@return string
function script.explain(problem, environment, path, thread)
  local message, file, line = tostring(problem), core.where(thread)
  local shortened = message:match "^%.%.%.(.-):%d+:"
  for _, whole in ipairs { path or "", file } do
    if shortened and whole:sub(-#shortened) == shortened then
      message, shortened = whole .. message:sub(#shortened + 4), nil
    end
  end
  message = with_limit(message)
  local unknown = message:match "nil value %(global '([%w_]+)'%)"
  local nearest = unknown and core.nearest(unknown, check.keys(environment))
  if nearest then
    message = ("%s; did you mean '%s'?"):format(message, nearest)
  end
  return check.placed(message, check.place(file, line))
end

--- Runs a script in the current session.
---@param path string
---@param arguments? string[]
---@param source? string Its text, in place of the file's.
---@return fermata.Part[] played
---@return any returned
function script.run(path, arguments, source)
  local current = session.current
  local environment = current.environment or script.environment(arguments)
  current.environment, current.modules = environment, nil
  environment.arg[0] = path
  local chunk = compile(path, environment, source)
  current.loading, current.played = true, {}
  local ran, result, more = xpcall(chunk, function(problem)
    return script.explain(problem, environment, path)
  end, table.unpack(environment.arg))
  current.loading = false
  if result == "not enough memory" and not ran then -- Lua calls no handler for it
    error(path .. ": " .. with_limit(result), 0)
  elseif not ran then
    error(result, 0)
  elseif core.props(more) then
    error(path .. ": the script returns several signals; mix them with +, or list them in an Interval", 0)
  end
  return current.played, result
end

return script
