--- The options of a performance, on the command line.
local options = require "fermata.perform.options"

local flags = {}

---@param parser table
---@param command "render"|"play"
---@param wanted? table<string, boolean> Only these.
---@param is_optional? boolean The script may be left out.
function flags.define(parser, command, wanted, is_optional)
  parser:argument("score", "A Lua script. What follows -- is its `arg`."):args(is_optional and "?" or 1)
  for _, option in ipairs(options.list) do
    if option.help and (option.only or command) == command and (not wanted or wanted[option.name]) then
      local help = option.help .. (option.default and (" Default: %s."):format(option.default) or "")
      if option.argument then
        parser:option("--" .. option.name, help):argname(option.argument)
      else
        parser:flag("--" .. option.name, help)
      end
    end
  end
end

--- Checked options, and the script's path as `score`.
---@param arguments table
---@param command "render"|"play"
---@return table<string, any>
function flags.read(arguments, command)
  local given = {}
  for _, option in ipairs(options.list) do
    local value = arguments[option.name:gsub("-", "_")]
    given[option.name] = option.numeric and value and tonumber(value) or value
  end
  local checked = options.check(command, given, "--")
  checked.score = arguments.score
  return checked
end

return flags
