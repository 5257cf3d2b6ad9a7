--- The command line as plain data, read from the parser that gives --help. Only this file looks inside argparse.
local cli = require "fermata.cli"

---@class fermata.Word An option or an argument.
---@field names string[] An option's spellings, the longest last; or an argument's name.
---@field value? string How help calls what it takes; none for a switch.
---@field help string
---@field choices? string[]
---@field repeats boolean
---@field optional boolean

---@class fermata.CommandOutline
---@field name string
---@field summary string
---@field epilog? string
---@field options fermata.Word[]
---@field arguments fermata.Word[]
---@field commands fermata.CommandOutline[]

local outline = {}

---@param parser table
---@return fermata.CommandOutline
local function read(parser)
  local self = { name = parser._name, summary = parser._description, epilog = parser._epilog }
  self.options, self.arguments, self.commands = {}, {}, {}
  for index, option in ipairs(parser._options) do
    self.options[index] = {
      names = option._aliases,
      value = option._maxargs > 0 and (option._argname or table.concat(option._choices, "|")) or nil,
      help = option._description,
      choices = option._choices,
      repeats = option._maxcount > 1,
      optional = option._mincount == 0,
    }
  end
  for index, argument in ipairs(parser._arguments) do
    self.arguments[index] = {
      names = { argument._name },
      value = argument._argname or argument._name:upper(),
      help = argument._description,
      repeats = argument._maxargs > 1,
      optional = argument._minargs == 0,
    }
  end
  for index, command in ipairs(parser._commands) do
    self.commands[index] = read(command)
  end
  return self
end

---@return fermata.CommandOutline
function outline.read()
  return read(cli.parser())
end

return outline
