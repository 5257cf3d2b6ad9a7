--- Running the real command, in a folder of its own.
local lfs = require "lfs"

local shell = {}

shell.ROOT = lfs.currentdir()
shell.BUILD = shell.ROOT .. "/" .. (os.getenv "FERMATA_BUILD" or "build")
shell.FERMATA = "'" .. shell.BUILD .. "/bin/fermata'"
shell.SHARED = os.getenv "FERMATA_SHARED" or shell.ROOT .. "/../shared"

--- Runs a command line; returns its output with its errors, and its exit status.
function shell.run(line)
  local pipe = assert(io.popen("( " .. line .. "\n) 2>&1 < /dev/null"))
  local output = pipe:read "a"
  return output, (select(3, pipe:close()))
end

--- Polls until `condition` gives something, which it returns.
function shell.await(condition, seconds)
  for _ = 1, (seconds or 15) * 20 do
    local result = condition()
    if result then
      return result
    end
    require("fermata.core").sleep(0.05)
  end
  error("it never happened", 2)
end

local Folder = {}
Folder.__index = Folder

--- A temporary folder that holds `files`; keep it in a to-be-closed variable.
function shell.folder(files)
  local folder = setmetatable({ path = shell.run("mktemp -d"):match "[^\n]+", children = {} }, Folder)
  for name, content in pairs(files or {}) do
    folder:write(name, content)
  end
  return folder
end

function Folder:file(name)
  return self.path .. "/" .. name
end

function Folder:write(name, content)
  lfs.mkdir(self:file(name):match "^(.*)/")
  local file <close> = assert(io.open(self:file(name), "wb"))
  file:write(content)
  return self:file(name)
end

function Folder:read(name)
  local file <close> = io.open(self:file(name), "rb")
  return file and file:read "a"
end

function Folder:run(line)
  return shell.run(("cd '%s' && %s"):format(self.path, line))
end

--- Runs fermata here; `prefix` may set its environment.
function Folder:fermata(arguments, prefix)
  return self:run(("%s timeout 120 %s %s"):format(prefix or "", shell.FERMATA, arguments))
end

--- Starts a command in the background, and returns its process id. It ends with the folder.
function Folder:start(line, log)
  local id = self:run(("{ exec %s; } > %s 2>&1 & echo $!"):format(line, log or "/dev/null")):match "%d+"
  table.insert(self.children, 1, id)
  return id
end

function shell.is_running(id)
  local file <close> = io.open("/proc/" .. id .. "/stat")
  local state = file and (file:read "a" or ""):match "%) (%a)"
  return state ~= nil and state ~= "Z"
end

--- Ends a process that `start` began, and waits until it is gone.
function Folder.stop(_, id, signal)
  if shell.is_running(id) then
    shell.run(("kill -%s %s"):format(signal or "TERM", id))
  end
  shell.await(function()
    return not shell.is_running(id)
  end)
end

--- A JACK server that did not end well keeps one of the machine's eight places, until one of its name starts.
local function reclaim_jack(folder)
  local name = "fermata" .. folder.path:match "%w+$"
  for _ = 1, 3 do
    local registry <close> = io.open("/dev/shm/jack-shm-registry", "rb")
    if registry and registry:read("a"):find(name, 1, true) then
      pcall(folder.jack, folder)
      folder:stop(folder.children[1])
    end
  end
  return ("/dev/shm/jack_sem.*_%s_*"):format(name)
end

function Folder:__close()
  for _, id in ipairs(self.children) do
    if not pcall(self.stop, self, id) then
      self:stop(id, "KILL")
    end
  end
  local leftovers = reclaim_jack(self)
  shell.run(("rm -rf '%s' %s"):format(self.path, leftovers))
end

--- Starts a dummy JACK server that ends with the folder; returns the `env` prefix for its clients, and its id.
function Folder:jack(rate, period)
  local name = "fermata" .. self.path:match "%w+$"
  local prefix = ("env JACK_DEFAULT_SERVER=%s JACK_NO_START_SERVER=1 JACK_NO_AUDIO_RESERVATION=1"):format(name)
  local line = "%s jackd --no-realtime -S -t 5000 -n %s -d dummy -r %d -p %d"
  local id = self:start(line:format(prefix, name, rate or 48000, period or 1024))
  assert(select(2, self:run(prefix .. " jack_wait -w -t 10")) == 0, "jackd did not start")
  return prefix, id
end

--- Runs a command in a terminal; returns functions that read the screen and press keys.
function Folder:terminal(line)
  local tmux = ("tmux -S '%s' "):format(self:file "tmux")
  self:write("terminal.sh", "trap : INT\n" .. line .. '\necho "exit $?"\nstty -a | grep -o " -\\?echo "\nsleep 120\n')
  self:run(tmux .. "-f /dev/null -u new-session -d -x 110 -y 30 'sh terminal.sh'")
  table.insert(self.children, 1, (self:run(tmux .. "display-message -p '#{pid}'"):match "%d+"))
  local function screen(wanted)
    local shown
    local appeared = pcall(shell.await, function()
      shown = self:run(tmux .. "capture-pane -p")
      return shown:find(wanted)
    end)
    return assert(appeared and shown, ("%q never appeared in:\n%s"):format(wanted, shown))
  end
  return screen, function(keys)
    self:run(tmux .. "send-keys " .. keys)
  end
end

return shell
