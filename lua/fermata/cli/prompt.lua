--- The REPL's console: lines from the terminal, from a pipe, and from editors through a socket.
local core = require "fermata.native"
local evaluate = require "fermata.live.evaluate"
local printable = require "fermata.io.printable"
local task = require "fermata.live.task"

local PROMPT, MORE = "fermata> ", "     ..> "
local LONGEST_BLOCK = 1 << 20 -- bytes from an editor

---@class fermata.Prompt: fermata.Console
---@field private running fermata.Performance
---@field private edits boolean Readline has the terminal.
---@field private block string[] Lines that are not yet a whole statement.
---@field private unread string From a pipe.
---@field private busy? boolean A piped line has yet to return.
---@field private ended? boolean
---@field private leaves_at? integer
---@field private listener? integer
---@field private clients table<integer, string>
---@field private stays boolean It goes on after its input has ended.
local Prompt = {}
Prompt.__index = Prompt

---@param text string
---@param is_error? boolean
local function say(text, is_error)
  text = is_error and printable.text(text, true) or text
  if is_error and core.columns(1) == 0 then
    io.stderr:write(text, "\n")
  else
    core.prompt_say(text)
  end
end

---@param running fermata.Performance
---@param device { name: string }
function Prompt:opened(running, device)
  local options, is_terminal = running.options, core.columns(0) > 0 and core.columns(1) > 0
  self.running = running
  evaluate.environment().print = function(...)
    local words, t = table.pack(...), task.current()
    for index = 1, words.n do
      words[index] = tostring(words[index])
    end
    local speak = t and t.say or say
    speak(table.concat(words, "\t"))
  end
  local listening, problem = pcall(function()
    self.path = options.socket or core.socket_path()
    self.listener = core.socket_open(self.path, true)
  end)
  if not listening and options.socket then
    error(problem, 0)
  elseif not listening then
    say("fermata: " .. problem, true)
  end
  if is_terminal then
    say(
      ("%s, %d Hz. Try play(Sine(220, 0.2)); hush() stops all, help() lists the names, Ctrl-D leaves."):format(
        printable.text(device.name),
        options.rate
      )
    )
    self.edits = core.prompt_open(
      PROMPT,
      os.getenv "FERMATA_HISTORY" or os.getenv "HOME" and os.getenv "HOME" .. "/.fermata_history"
    )
    if not self.edits then
      say "For history and completion, install the package libreadline8."
    end
  end
end

--- Takes a line, or a pasted block; sends the statement once it is whole.
---@private
---@param line string
---@param blocks? boolean No more is read until it has returned.
function Prompt:enter(line, blocks)
  table.insert(self.block, line)
  local code = table.concat(self.block, "\n")
  if evaluate.is_unfinished(code) and not (self.ended and self.unread == "") then
    core.prompt_set(MORE)
    return
  end
  self.block = {}
  core.prompt_set(PROMPT)
  if code:find "%S" then
    core.prompt_remember(code)
    self.busy = blocks
    self.running:input(
      "/fermata/eval",
      { code, reply = {
        say = say,
        done = function()
          self.busy = nil
        end,
      } }
    )
  end
end

---@private
---@param seconds number
function Prompt:read_lines(seconds)
  if self.edits then
    core.prompt_poll(seconds, function(line)
      self.ended = self.ended or not line
      if line then
        self:enter(line)
      else
        self.quits = true
      end
    end, evaluate.complete)
    return
  end
  local more = not self.ended and #self.unread < LONGEST_BLOCK and core.read_some(0, seconds)
  self.ended, self.unread = self.ended or more == nil, self.unread .. (more or "")
  if not more then
    core.sleep(seconds)
  end
  while not self.busy and (self.unread:find "\n" or self.ended and (self.unread ~= "" or self.block[1])) do
    local line, rest = self.unread:match "^([^\n]*)\n?(.*)$"
    self.unread = rest
    self:enter(line, core.columns(0) == 0)
  end
end

--- An editor sends a block, and gets back a status byte and what the block printed.
---@private
---@param client integer
---@param code string
function Prompt:answer(client, code)
  local said, status, open = {}, "0", true
  local reply = {}
  function reply.say(text, is_error)
    text = is_error and printable.text(text, true) or text
    said[#said + 1], status = open and text .. "\n" or nil, is_error and "1" or status
    say(text, is_error)
  end
  function reply.taken()
    core.socket_finish(client, status .. table.concat(said))
    core.socket_close(client)
    open = false
  end
  if #code > LONGEST_BLOCK or code == "" or not self.running:input("/fermata/eval", { code, reply = reply }) then
    said[1], status =
      code ~= "" and "the block is longer than 1 MB, or the engine is flooded\n" or nil, code ~= "" and "1" or "0"
    reply.taken()
  end
end

---@private
function Prompt:serve_editors()
  local client = self.listener and core.socket_accept(self.listener)
  if client then
    self.clients[client] = ""
  end
  for descriptor, code in pairs(self.clients) do
    local more = core.read_some(descriptor)
    while more and more ~= "" and #code <= LONGEST_BLOCK do
      code, more = code .. more, core.read_some(descriptor)
    end
    self.clients[descriptor] = more and #code <= LONGEST_BLOCK and code or nil
    if not self.clients[descriptor] then
      self:answer(descriptor, code)
    end
  end
end

---@param running fermata.Performance
---@param progress { position: integer }
---@param seconds number
---@return boolean quits
function Prompt:attend(running, progress, seconds)
  self:read_lines(seconds)
  self:serve_editors()
  if core.interrupted() == 2 and self.edits and (core.prompt_clear() or self.block[1]) then
    self.block = {}
    core.prompt_set(PROMPT)
    core.prompt_clear()
    core.forget_interrupt()
  end
  if self.ended and not self.stays and not self.busy and self.unread == "" and running.on_their_way == 0 then
    self.leaves_at = self.leaves_at or progress.position + 2 * running.lookahead -- so that the last line is heard
  end
  return self.quits or self.leaves_at ~= nil and progress.position >= self.leaves_at
end

function Prompt:__close()
  core.prompt_close()
  for descriptor in pairs(self.clients) do
    core.socket_close(descriptor)
  end
  if self.listener then
    core.socket_close(self.listener)
    os.remove(self.path)
  end
end

local prompt = { say = say }

---@param stays boolean
---@return fermata.Prompt
function prompt.new(stays)
  return setmetatable({ block = {}, unread = "", clients = {}, stays = stays }, Prompt)
end

return prompt
