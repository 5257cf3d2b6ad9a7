---@type fermata.Command
return {
  summary = "Describe a name of the language, or list them all.",

  define = function(parser)
    parser:argument("name", "Such as Sine, Interval or cut."):args "?"
    parser:flag("--stubs", "Print LuaCATS definitions of the language, for an editor.")
  end,

  run = function(arguments)
    if arguments.stubs then
      io.write(require("fermata.reference.stubs").all())
      return
    end
    local text, problem = require("fermata.reference").text(arguments.name)
    for _, command in ipairs(require("fermata.modules").names_in "cli/commands") do
      if command == arguments.name then
        local pointer = ("`fermata %s --help` describes the command of this name."):format(command)
        text = text and text .. "\n\n" .. pointer or pointer
      end
    end
    print(text or error { message = problem, status = 2 })
  end,
}
