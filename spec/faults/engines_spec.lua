local F = require "fermata"
local lfs = require "lfs"
local recordings = require "spec.support.recordings"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"
local support = require "spec.faults.support"

local function count(folder)
  local entries = 0
  for _ in lfs.dir(folder) do
    entries = entries + 1
  end
  return entries
end

describe("engines", function()
  local folder, long

  lazy_setup(function()
    folder = shell.folder()
    long = recordings.long(folder:file "long.wav")
  end)

  lazy_teardown(function()
    folder:__close()
  end)

  it("can be closed with work in flight, and leave no thread, descriptor or partial file #threads", function()
    folder:write(
      "busy.lua",
      [[local file, voice = Sound "long.wav", Synth()
      every(0.002, function(n) voice:note(40 + n % 40, 0.1, 1) end)
      every(0.01, function(n) play(file:cut(n, n + 5)) end)
      return Timeline { voice, file:cut(9):stretch(1.3), Saw(50):write "passing.wav",
        Interval { name = "now", at = tonumber(arg[1]) } }]]
    )
    local function interrupted(at)
      local options =
        { device = "null", record = folder:file "r.wav", input = long, arg = { at }, on_problem = tostring }
      options.osc, options.journal, options.cues = support.free_port(), folder:file "j", { { 60, "/now/gain", 0 } }
      function options.on_event()
        error("enough", 0)
      end
      assert.are.same({ false, "enough" }, { pcall(F.play, folder:file "busy.lua", options) })
      assert.is_true(#F.Buffer(folder:file "r.wav") >= at * 48000 - 256)
    end
    interrupted(0)
    collectgarbage()
    local threads, descriptors = count "/proc/self/task", count "/proc/self/fd"
    for _, at in ipairs { 0.001, 0.013, 0.04, 0.1 } do
      interrupted(at)
    end
    assert.is_true(count "/proc/self/fd" <= descriptors)
    shell.await(function()
      return count "/proc/self/task" <= threads
    end)
    assert.is_nil(folder:run("ls"):find "passing")
  end)

  it("are closed by the end of the program, if nothing else closes them #threads", function()
    folder:write(
      "leave.lua",
      [[local function leave() os.exit(3, arg[1] == "close") end
      future(0.05, leave)
      return Sound "long.wav":stretch(1.3)]]
    )
    for _, way in ipairs { "close", "abruptly" } do
      local output, status =
        folder:fermata("play leave.lua --device null --lookahead 0.02 --record left.wav -- " .. way)
      assert.are.equal(3, status, output)
      assert.is_true(pcall(F.Buffer, folder:file "left.wav"))
    end
  end)

  it("run side by side in one process, on the same sounds, and each gives what it would alone #threads", function()
    local shared = F.Sound(long):cut(3, 3.3) + F.Sound(sound.SAMPLES .. "bd_haus.flac") + (F.Noise(0.1) >> F.Reverb())
    local outer = F.Timeline { shared:cut(0, 0.5), F.Interval { name = "now", at = 0.05, duration = 0.01 } }
    local inner, options = {}, { duration = 0.15, rate = 44100 }
    local played = recordings.live(outer, {
      on_event = function(event)
        if event.event == "start" then
          inner = { F.render(shared, options), (recordings.live(shared, options)) }
        end
      end,
    })
    assert.are.equal(0, sound.difference(F.render(outer), played))
    for index = 1, 2 do
      assert.are.equal(0, sound.difference(F.render(shared, options), inner[index]))
    end
  end)

  it("each keep their own tasks, when one is run from a task of the other", function()
    local function counting(level)
      return F.Interval {
        level,
        function()
          for value = 1, 3 do
            level.value = value
            F.wait(F.samples(1))
          end
        end,
      }
    end
    local outer, inner = F.Constant(0), nil
    local score = F.Interval {
      counting(outer):cut(0, F.samples(3)),
      function()
        F.wait(F.samples(1))
        inner = sound.samples(counting(F.Constant(0)), 3)
      end,
    }
    assert.are.same({ 1, 2, 3 }, sound.samples(score, 3))
    assert.are.same({ 1, 2, 3 }, inner)
  end)

  it("can each have a JACK client #unsanitized", function()
    support.server(folder)
    folder:write(
      "two.lua",
      [[local F = require "fermata"
      local function nested(event)
        if event.event == "start" then
          print(#F.devices() > 0, F.play(F.Sine(500):cut(0, 0.1)).frames)
        end
      end
      print(F.play(F.Interval { name = "all", duration = 1, F.Sine() }, { on_event = nested }).frames)]]
    )
    local paths = ("LUA_PATH='%s/lua/?.lua;%s/lua/?/init.lua;;' LUA_CPATH='%s/lib/?.so;;'"):format(
      shell.ROOT,
      shell.ROOT,
      shell.BUILD
    )
    assert.are.equal("true\t4800\n48000\n", (folder:run(("%s %s lua5.4 two.lua"):format(support.jack(folder), paths))))
  end)
end)
