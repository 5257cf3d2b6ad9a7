--- Processes that are to be killed, and started again.
local F = require "fermata"
local osc = require "fermata.osc"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local support = {}

local Process = {}
Process.__index = Process

--- Starts a command under a shell that waits for it, so that its status is known and it leaves no zombie.
function support.start(folder, line)
  local name = "process" .. #folder.children
  folder:write(name .. ".sh", ("%s &\necho $! > %s.id\nwait $!\necho $? > %s.status\n"):format(line, name, name))
  folder:start("sh " .. name .. ".sh", name .. ".log")
  local id = shell.await(function()
    return (folder:read(name .. ".id") or ""):match "(%d+)\n"
  end)
  table.insert(folder.children, 1, id)
  return setmetatable({ folder = folder, name = name, id = id }, Process)
end

function Process:log()
  return self.folder:read(self.name .. ".log")
end

--- Waits until a text has been printed, or printed `times` times.
function Process:says(pattern, times)
  local said = pcall(shell.await, function()
    return select(2, self:log():gsub(pattern, "")) >= (times or 1)
  end, 30)
  assert(said, ("%q never appeared in:\n%s"):format(pattern, self:log()))
end

function Process:signal(name)
  shell.run(("kill -%s %s"):format(name, self.id))
end

--- Sends a signal, if one is named; waits for the end, and returns the exit status.
function Process:finish(signal)
  if signal then
    self:signal(signal)
  end
  return shell.await(function()
    return tonumber((self.folder:read(self.name .. ".status") or ""):match "(%d+)\n")
  end, 60)
end

--- Starts `fermata play s.lua`. Its lookahead is long enough for a busy machine.
function support.play(folder, arguments, prefix)
  return support.start(folder, ("%s %s play s.lua --lookahead 0.25 %s"):format(prefix or "", shell.FERMATA, arguments))
end

--- What the clients of the folder's JACK server start with.
function support.jack(folder)
  local prefix = "env JACK_DEFAULT_SERVER=fermata%s JACK_NO_START_SERVER=1 JACK_NO_AUDIO_RESERVATION=1"
  return prefix:format(folder.path:match "%w+$")
end

--- Starts that server.
function support.server(folder, driver_options, is_real_time)
  local line = "%s jackd "
    .. (is_real_time and "-R" or "--no-realtime")
    .. " -S -t 5000 -n fermata%s -d dummy -p 512 %s"
  local server =
    support.start(folder, line:format(support.jack(folder), folder.path:match "%w+$", driver_options or ""))
  table.insert(folder.children, table.remove(folder.children, 1)) -- it ends after its clients
  table.insert(folder.children, table.remove(folder.children, 1))
  shell.await(function()
    return folder:run(support.jack(folder) .. " jack_lsp"):find "system:playback_1"
  end)
  return server
end

--- Starts a client of that server from its source, such as "faults/keys".
function support.client(folder, source, arguments)
  local name = source:match "%w+$"
  local output, status =
    folder:run(("[ -e %s ] || cc '%s/spec/%s.c' -ljack -o %s"):format(name, shell.ROOT, source, name))
  assert(status == 0, output)
  local client = support.start(folder, ("%s ./%s %s"):format(support.jack(folder), name, arguments or ""))
  client:says "ready"
  return client
end

--- Builds misbehaving.c with statements for its RUN or INSTANTIATE; returns the prefix that lets fermata find it.
function support.misbehaving(folder, statements, flags)
  local source = ""
  for name, code in pairs(statements) do
    source = source .. ("#define %s %s\n"):format(name, code:gsub("\n", " "))
  end
  folder:write("plugins/p.c", source .. ('#include "%s/spec/faults/misbehaving.c"\n'):format(shell.ROOT))
  local output, status =
    folder:run(("cc -w -D_GNU_SOURCE -fPIC -shared %s plugins/p.c -o plugins/p.so"):format(flags or ""))
  assert(status == 0, output)
  return ("env LADSPA_PATH='%s'"):format(folder:file "plugins")
end

--- The frames that a journal, by default `j`, has counted.
function support.journalled(folder, name)
  return tonumber((folder:read(name or "j") or ""):match "^.*# frames (%d+)") or 0
end

--- Waits until that journal has grown by so many seconds.
function support.play_on(folder, seconds)
  local goal = support.journalled(folder) + seconds * sound.RATE
  shell.await(function()
    return support.journalled(folder) >= goal
  end, 30)
end

function support.free_port()
  local receiver <close> = osc.listen(0)
  return receiver.port
end

--- The largest difference between a recording, short of the fade at its end, and the start of a signal.
function support.departure(path, signal)
  local recording = F.Sound(path)
  local span = F.samples(#recording - 240)
  return sound.difference(F.render(recording:cut(0, span)), (F.render(signal, { duration = span })))
end

return support
