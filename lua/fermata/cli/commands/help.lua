---@type fermata.Command
return {
  summary = "Describe a name of the language, or list them all.",

  define = function(parser)
    parser:argument("name", "Such as Sine, Interval or cut."):args "?"
    parser:mutex(
      parser:flag("--stubs", "Print LuaCATS definitions of the language, for an editor."),
      parser:flag("--man", "Print the manual page, for `man -l -`."),
      parser:option("--completion", "Print a completion script for this shell."):choices { "bash", "zsh", "fish" }
    )
  end,

  run = function(arguments)
    local made = arguments.stubs and require("fermata.reference.stubs").all()
      or arguments.man and require("fermata.cli.man").page()
      or arguments.completion and require("fermata.cli.completion")[arguments.completion]()
    if made then
      io.write(made)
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
