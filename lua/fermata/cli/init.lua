--- The `fermata` command. Exit status: 0 done, 1 a fault in the score or its files, 2 one in the command line.
local argparse = require "argparse"
local core = require "fermata.native"
local modules = require "fermata.modules"
local printable = require "fermata.io.printable"

---@class fermata.Command
---@field summary string
---@field define fun(parser: table)
---@field prepare? fun(arguments: table): any Its errors are faults in the command line.
---@field run fun(prepared: any): integer?

local COMMANDS = modules.names_in "cli/commands"

local cli = {}

---@param wanted string? The command that is about to run; the others need not be loaded.
---@return table
function cli.parser(wanted)
  local parser = argparse("fermata", "Interactive music scores in Lua, exact to the sample."):command_target "command"
  parser:help_max_width(100):usage_max_width(100):epilog "`fermata COMMAND --help` lists a command's options."
  parser:flag("--version", "Show the version and exit."):action(function()
    print("fermata " .. require "fermata.version")
    os.exit(0)
  end)
  for _, name in ipairs(COMMANDS) do
    if name == (wanted or name) then
      local command = require("fermata.cli.commands." .. name)
      command.define(parser:command(name, command.summary))
    end
  end
  return parser
end

---@param problem any
---@param status integer
---@return integer
local function complain(problem, status)
  printable.complain(tostring(problem))
  return status
end

---@param words string[] The command line.
---@return integer status
function cli.run(words)
  core.own_source(debug.getinfo(2, "S").source, true)
  if #words == 0 then
    io.stderr:write(cli.parser():get_help(), "\n")
    return 2
  end
  local own, passed, wanted = {}, nil, nil
  for _, word in ipairs(words) do
    if word == "--" and not passed then
      passed = {}
    else
      table.insert(passed or own, word)
    end
  end
  for _, name in ipairs(COMMANDS) do
    wanted = own[1] == name and name or wanted
  end
  local parsed, arguments = cli.parser(wanted):pparse(own)
  if not parsed then
    local is_script = not wanted and (own[1] or ""):find "%.lua$"
    local advice = is_script and "play " .. own[1] or (wanted and wanted .. " " or "") .. "--help"
    return complain(("%s\nTry `fermata %s`."):format(arguments, advice), 2)
  end
  arguments.arg = passed

  local command, prepared = require("fermata.cli.commands." .. arguments.command), arguments
  if command.prepare then
    parsed, prepared = pcall(command.prepare, arguments)
    if not parsed then
      return complain(prepared, 2)
    end
  end
  local ran, status = pcall(command.run, prepared)
  if not ran then
    return complain(
      type(status) == "table" and status.message or status,
      type(status) == "table" and status.status or 1
    )
  end
  return status or 0
end

return cli
