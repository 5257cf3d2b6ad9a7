local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"
local support = require "spec.faults.support"

describe("a standard file that is closed", function()
  local SCORE = [[return Interval { Constant(0.5, 0.2), function()
    for i = 1, 20 do print(("x"):rep(1000)) io.stderr:write(("x"):rep(1000)) wait(0.005) end
  end }]]

  it("puts nothing into the files that are written", function()
    local folder <close> = shell.folder { ["s.lua"] = SCORE }
    for _, closed in ipairs { ">&- 2>/dev/null", "2>&- >/dev/null", "<&- >&- 2>&-" } do
      for _, command in ipairs { "render s.lua -o o.wav", "play s.lua --device null --record o.wav --journal j" } do
        assert.are.equal(0, select(2, folder:fermata(command .. " --trace t " .. closed)))
        for _, name in ipairs { "o.wav", "t", "j" } do
          assert.is_nil((folder:read(name) or ""):find "xxxx", name)
        end
        assert.are.equal(0.5, sound.peak(sound.list(F.Buffer(folder:file "o.wav"))))
      end
    end
  end)
end)

describe("a reader that has stalled #threads", function()
  --- Plays `count` lines of `size` bytes, each written by `statement`, into a pipe that is read only on demand.
  --- Returns once the score has made its last line.
  local function stalled(folder, statement, count, size, arguments)
    local score = [[Control "/line"
      return Interval { Sine(), trigger = %q, function()
        for i = 1, %d do
          local line = ("%%d "):format(i) .. ("x"):rep(%d)
          %s
          wait(0.001)
        end
        io.open("done", "w"):close()
      end }]]
    folder:write("s.lua", score:format("/line == -1", count, size, statement))
    folder:run "mkfifo pipe"
    folder:start "sleep 600 <> pipe"
    local player = support.play(folder, "--device null " .. arguments)
    shell.await(function()
      return folder:read "done"
    end, 60)
    return player
  end

  --- Reads the pipe while the player stops; returns what was in it, and the exit status.
  local function resume(folder, player, last)
    folder:start("cat pipe", "read")
    shell.await(function()
      return not last or folder:read("read"):find(last, 1, true)
    end, 60)
    return player:finish "TERM", folder:read "read"
  end

  local function numbers(text, size)
    local found = {}
    for number, rest in text:gmatch "%f[%d](%d+) (x+)" do
      assert.are.equal(size, #rest)
      found[#found + 1] = tonumber(number)
    end
    return found
  end

  for name, case in pairs {
    print = { "print(line)", "> pipe" },
    ["io.write"] = { 'io.write(line, "\\n")', "> pipe" },
    ["standard error"] = { 'io.stderr:write(line, "\\n")', "2> pipe" },
    ["messages"] = { "task(error, line)", "2> pipe" },
    ["both outputs"] = { '(i % 2 == 0 and io.stdout or io.stderr):write(line, "\\n")', "> pipe 2>&1" },
  } do
    it(("holds nothing up, and gets all of %s in order"):format(name), function()
      local folder <close> = shell.folder()
      local _, text = resume(folder, stalled(folder, ";" .. case[1], 100, 4000, case[2]), "100 " .. ("x"):rep(4000))
      local found = numbers(text, 4000)
      assert.are.equal(100, #found)
      for index, number in ipairs(found) do
        assert.are.equal(index, number)
      end
    end)
  end

  for _, arguments in ipairs { "--trace - > pipe", "--trace pipe" } do
    it("gets the whole of " .. arguments, function()
      local folder <close> = shell.folder()
      local player = stalled(folder, 'play(Message("/line", line))', 20, 20000, arguments)
      local status, text = resume(folder, player, "20 " .. ("x"):rep(20000))
      assert.are.same({ 0, 20 }, { status, #numbers(text, 20000) })
    end)
  end

  it("loses whole lines beyond 16 MB, and they are counted", function()
    local folder <close> = shell.folder()
    local player = stalled(folder, "print(line)", 40, 1 << 19, "> pipe")
    local _, text = resume(folder, player, "32 " .. ("x"):rep(1 << 19))
    local dropped = tonumber(player:log():match "fermata: (%d+) lines of standard output were dropped")
    assert.is_true(dropped > 0)
    assert.are.equal(40, dropped + #numbers(text, 1 << 19))
  end)

  it("does not keep a request to stop from closing the files, and the loss is told", function()
    local folder <close> = shell.folder()
    local player = stalled(folder, "print(line)", 100, 4000, "--record r.wav > pipe")
    assert.are.equal(0, player:finish "TERM")
    assert.matches("standard output is not whole: its reader did not take the last %d+ bytes.*played", player:log())
    assert.is_true(#F.Buffer(folder:file "r.wav") > 0)
  end)

  it("stops a journal when it leaves, and that is told while the sound goes on", function()
    local folder <close> = shell.folder { ["s.lua"] = "return Sine()" }
    folder:run "mkfifo pipe"
    folder:start "head -c 1 pipe"
    local player = support.play(folder, "--device null --journal pipe")
    player:says "the journal has stopped, and the sound goes on: Broken pipe"
    assert.are.equal(1, player:finish "TERM")
  end)

  it("gets what was printed before os.exit", function()
    local folder <close> =
      shell.folder { ["s.lua"] = 'return Interval { Sine(), function() wait(0.1) io.write "last" os.exit(3) end }' }
    local output, status = folder:fermata "play s.lua --device null 2> /dev/null"
    assert.are.same({ "last", 3 }, { output, status })
  end)
end)
