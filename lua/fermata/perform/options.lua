--- The options of `render` and `play`. The command line and the library both derive from this list.
local buffer = require "fermata.signal.buffer"
local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"
local modules = require "fermata.modules"

---@class fermata.Option
---@field name string
---@field short? string
---@field argument? string How help calls its value; none for a switch.
---@field help? string None for an option of the library alone.
---@field only? "render"|"play"
---@field numeric? boolean
---@field default? any
---@field check fun(what: string, value: any): any

---@param low integer
---@param high integer
---@return fun(what: string, value: any): integer
local function whole(low, high)
  return function(what, value)
    return check.integer(what, value, low, high)
  end
end

---@param kind string
---@return fun(what: string, value: any): any
local function path_or(kind)
  return function(what, value)
    return type(value) == kind and value or check.text(what, value)
  end
end

---@param what string
---@param value any
---@return function
local function callback(what, value)
  return type(value) == "function" and value or check.fail("%s must be a function, got %s", what, check.show(value))
end

---@param what string
---@param value any
---@return integer
local function lanes(what, value)
  if value ~= 4 and value ~= 8 and value ~= 16 then
    check.fail("%s must be 4 (SSE2), 8 (AVX2) or 16 (AVX-512), got %s", what, check.show(value))
  end
  return value
end

local options = {}

---@type fermata.Option[]
options.list = {
  { name = "path", only = "render", check = check.text },
  {
    name = "device",
    argument = "NAME",
    only = "play",
    check = check.text,
    help = "Part of a sound card's name, or its number; null keeps time without one.",
  },
  {
    name = "record",
    argument = "FILE",
    only = "play",
    check = check.text,
    help = "Also write what is played to a sound file.",
  },
  {
    name = "cues",
    argument = "FILE",
    check = path_or "table",
    help = "A performance as text: TIME ADDRESS [VALUE...] on each line.",
  },
  {
    name = "input",
    argument = "FILE",
    check = path_or "userdata",
    help = "A sound file that stands in for the live input.",
  },
  {
    name = "trace",
    argument = "FILE",
    check = check.text,
    help = "Write what starts, stops and is sent, as JSON Lines.",
  },
  {
    name = "duration",
    argument = "T",
    check = duration.check,
    help = "Stop after exactly this long, such as 30, 1:30 or 480smp.",
  },
  {
    name = "from",
    argument = "T|NAME",
    help = "Start at this time, or where this interval starts.",
    check = function(what, value)
      return type(value) == "string" and not value:find "^%-%d" and check.text(what, value)
        or duration.check(what, value)
    end,
  },
  {
    name = "rate",
    argument = "HZ",
    numeric = true,
    default = 48000,
    check = whole(8000, 384000),
    help = "Frames a second.",
  },
  {
    name = "channels",
    argument = "N",
    numeric = true,
    check = whole(1, 256),
    help = "Channels; by default the score's own. 1 takes their mean.",
  },
  {
    name = "bits",
    argument = "N",
    numeric = true,
    check = buffer.check_bits,
    help = "16 or 24 for integer samples; .wav is otherwise 32-bit float.",
  },
  {
    name = "block",
    argument = "N",
    numeric = true,
    check = whole(1, 1 << 20),
    help = "Frames a pull. It changes no sample.",
  },
  {
    name = "seed",
    argument = "N",
    numeric = true,
    default = 0,
    check = whole(math.mininteger, math.maxinteger),
    help = "Seeds Noise and math.random.",
  },
  {
    name = "lookahead",
    argument = "T",
    default = "20ms",
    check = duration.check,
    help = "How far Lua runs ahead of the sound.",
  },
  {
    name = "lanes",
    argument = "N",
    numeric = true,
    check = lanes,
    help = "Use vectors of at most 4, 8 or 16 floats; also set by FERMATA_LANES.",
  },
  {
    name = "memory",
    argument = "MB",
    numeric = true,
    check = whole(16, 1 << 30),
    help = "The most that the script may hold; by default a quarter of the machine's memory.",
  },
  { name = "arg", check = path_or "table" },
  { name = "on_event", check = callback },
  { name = "on_problem", check = callback },
}

--- A service is a module in perform/services/ that joins every performance.
---@class fermata.ServiceKind
---@field options? fermata.Option[]
---@field is_live? fun(options: table<string, any>): any Whether it needs Lua to take part.
---@field start fun(running: fermata.Performance): fermata.Service? Called once the score is planned.

---@type fermata.ServiceKind[]
options.services = {}
for index, name in ipairs(modules.names_in "perform/services") do
  options.services[index] = require("fermata.perform.services." .. name)
  for _, option in ipairs(options.services[index].options or {}) do
    table.insert(options.list, option)
  end
end

--- Checked options, with defaults.
---@param command "render"|"play"
---@param given any
---@param prefix? string What stands before an option's name in messages.
---@return table<string, any>
function options.check(command, given, prefix)
  local known, checked = {}, { given = given or {} }
  for _, option in ipairs(options.list) do
    known[option.name] = (option.only or command) == command and option or nil
  end
  check.fields(command, given or {}, known, "option")
  for _, option in ipairs(options.list) do
    local value = given and given[option.name]
    if value == nil then
      value = option.default
    end
    if value ~= nil and known[option.name] then
      checked[option.name] = option.check((prefix or command .. ": ") .. option.name, value)
    end
  end
  local forced = os.getenv "FERMATA_LANES"
  checked.given = forced and forced ~= "" and setmetatable({ lanes = true }, { __index = given }) or checked.given
  checked.lanes = checked.lanes
    or forced and forced ~= "" and lanes("FERMATA_LANES", math.tointeger(tonumber(forced)) or forced)
    or core.lanes
  return checked
end

return options
