local core = require "fermata.native"
local text = require "fermata.io.text"

---@type fermata.Command
return {
  summary = "Pass standard input to a running REPL, for editors.",

  define = function(parser)
    parser:option("--socket", "The REPL's, if it was given one."):argname "PATH"
  end,

  run = function(arguments)
    local code, answer = text.decode(io.read "a"), ""
    local peer = core.socket_open(arguments.socket or core.socket_path())
    core.socket_finish(peer, code)
    repeat
      local more = core.read_some(peer, 1)
      answer = answer .. (more or "")
    until not more
    core.socket_close(peer)
    if answer == "" then
      error("the REPL went away before it answered", 0)
    end
    local stream = answer:sub(1, 1) == "0" and io.stdout or io.stderr
    stream:write(answer:sub(2))
    return answer:sub(1, 1) == "0" and 0 or 1
  end,
}
