--- Code that arrives during play: lines from the REPL, and the script again when `--watch` sees it change.
local check = require "fermata.check"
local core = require "fermata.native"
local session = require "fermata.session"
local text = require "fermata.io.text"

local LOOK = 0.1 -- seconds between looks at the files

---@class fermata.CodeService: fermata.Service
---@field private running fermata.Performance
---@field private seen? string The files as they were when they were last run.
---@field private settling? string
---@field private looked_at number
local Code = {}
Code.__index = Code

--- The script and the Lua files that it loaded, as a text that changes when one of them does.
---@return string
local function state_of_files()
  local states = {}
  for _, path in ipairs(check.keys(session.current.scripts or {})) do
    states[#states + 1] = core.file_identity(path) or ""
  end
  return table.concat(states, " ")
end

--- An editor may save in several steps, so a change has to stand for one look.
function Code:poll()
  if not self.seen or core.wall_time() - self.looked_at < LOOK then
    return
  end
  local state = state_of_files()
  local source = state ~= self.seen and state == self.settling and text.read(self.running.script)
  self.looked_at, self.settling = core.wall_time(), state
  if source and self.running:input("/fermata/reload", { source }) then
    self.seen = state
  end
end

---@param address string
---@param values any[]
function Code:input(address, values)
  local running = self.running
  if address == "/fermata/reload" and running.script then
    require("fermata.live.reload").run(running.conductor, values[1])
    self.seen = self.seen and #state_of_files() ~= #self.seen and state_of_files() or self.seen
  elseif address == "/fermata/eval" then
    require("fermata.live.evaluate").run(running.conductor, values[1], values.reply or {
      say = function(message, is_error)
        return is_error and running:tell(message)
      end,
    })
  end
end

---@param _ string
---@param value any
---@return boolean
local function switch(_, value)
  return value and true or false
end

---@type fermata.ServiceKind
return {
  options = {
    {
      name = "watch",
      only = "play",
      check = switch,
      help = "Take up changes to the script as it is saved, without stopping.",
    },
    { name = "repl", only = "play", check = switch, help = "Also give a prompt, as `fermata repl` does." },
    {
      name = "socket",
      argument = "PATH",
      only = "play",
      check = check.text,
      help = "Where the REPL listens for `fermata send`.",
    },
    { name = "limiter", check = switch, only = "play" },
    { name = "run-code", check = switch, help = "Run the Lua code that a journal holds. Only if you trust it." },
  },

  is_live = function(options)
    return options.watch or options.repl
  end,

  start = function(running)
    if running.options.watch and not running.script then
      check.fail "watch needs the path of a script"
    end
    return running.conductor
      and setmetatable(
        { running = running, looked_at = 0, seen = running.options.watch and state_of_files() or nil },
        Code
      )
  end,
}
