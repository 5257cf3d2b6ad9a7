local shell = require "spec.support.shell"
local support = require "spec.faults.support"

-- Each score makes the file "stuck" when it has got there.
local MARK = 'io.open("stuck", "w"):close() '
local IN_A_TASK = "return Interval { Sine(), function() wait(0.2) %s end }"
local PLACES = {
  ["while it loads"] = { MARK .. "while true do pcall(function() while true do end end) end" },
  ["in Lua"] = {
    IN_A_TASK:format("setmetatable({}, { __gc = function() " .. MARK .. "while true do end end }) collectgarbage()"),
  },
  ["in C"] = { IN_A_TASK:format 'play(Ladspa "misbehaving")', { INSTANTIATE = "hang()" } },
  ["in the audio"] = { 'return Ladspa "misbehaving"', { RUN = "if (runs == 200) hang()" } },
}

local function prepare(place)
  local folder = shell.folder { ["s.lua"] = PLACES[place][1] }
  return folder, PLACES[place][2] and support.misbehaving(folder, PLACES[place][2]) or ""
end

local function await_stuck(folder)
  shell.await(function()
    return folder:read "stuck"
  end, 60)
end

--- Repeats a request until a file has a line: two signals that are pending at once count as one.
local function insist(folder, request, name)
  return shell.await(function()
    request()
    return (folder:read(name) or ""):match "^(.*)\n$"
  end)
end

describe("a process that is stuck #unsanitized", function()
  local commands = { play = "play s.lua --device null", render = "render s.lua --duration 600 -o o.wav" }
  for place in pairs(PLACES) do
    for name, command in pairs(commands) do
      it(("%s, in %s, ends when SIGTERM comes again"):format(place, name), function()
        local made, prefix = prepare(place)
        local folder <close> = made
        local process = support.start(folder, ("%s %s %s"):format(prefix, shell.FERMATA, command))
        await_stuck(folder)
        local function request()
          process:signal "TERM"
        end
        assert.are.equal("143", insist(folder, request, process.name .. ".status"))
      end)
    end
  end

  it("ends on any two requests, and on one that is sent twice", function()
    for line, status in pairs {
      ["kill -INT $id; kill -TERM $id"] = 143,
      ["kill -HUP $id; kill -INT $id"] = 130,
      ["while kill -TERM $id; do :; done"] = 143,
    } do
      local made, prefix = prepare "in Lua"
      local folder <close> = made
      local process = support.start(folder, ("%s %s %s"):format(prefix, shell.FERMATA, commands.play))
      await_stuck(folder)
      folder:run((line:gsub("%$id", process.id)))
      assert.are.equal(status, process:finish(), line)
    end
  end)

  for _, command in ipairs { "play", "repl" } do
    it(("in %s leaves the terminal usable when Ctrl-C comes again"):format(command), function()
      local made, prefix = prepare "in the audio"
      local folder <close> = made
      local line = "%s XDG_RUNTIME_DIR=. FERMATA_HISTORY=h %s %s s.lua --device null"
      local afterwards = '; status=$?; trap "" INT; echo $status $(stty -a) > after'
      local _, press = folder:terminal(line:format(prefix, shell.FERMATA, command) .. afterwards)
      await_stuck(folder)
      local function request()
        press "C-c"
      end
      assert.matches("^130 .* icrnl .* icanon .* echo ", insist(folder, request, "after"))
    end)
  end
end)
