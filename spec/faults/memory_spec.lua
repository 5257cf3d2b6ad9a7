local F = require "fermata"
local recordings = require "spec.support.recordings"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

describe("a script that eats memory", function()
  local function render(code)
    local folder <close> = shell.folder { ["s.lua"] = code }
    local output, status = folder:fermata "render s.lua -o out.wav --memory 24"
    return output, status, folder:read "out.wav" and F.Buffer(folder:file "out.wav")
  end

  for name, greed in pairs {
    ["in small pieces"] = "local all = {} while true do all = { all, ('x'):rep(200) .. 1 } end",
    ["at once"] = "local all = ('x'):rep(1 << 30):rep(64)",
    ["slowly, into a global"] = "all = {} for i = 1, 1e9 do all[i] = ('x'):rep(1e5) wait(samples(1)) end",
    ["in buffers"] = "local all = {} for i = 1, 1e9 do all[i] = Buffer { frames = 480000 } end",
    ["in one buffer"] = "local all = Buffer { frames = 1 << 28 }",
    ["in a coroutine"] = "coroutine.wrap(function() local all while true do all = { all, 1, 2, 3 } end end)()",
  } do
    it(name .. " is ended at its line, and other tasks and the sound go on", function()
      local output, status, played = render(([[local level = Constant(1, 0.1)
        task(function() %s end)
        task(function() wait(0.05) for i = 1, 1e5 do local _ = { i } end level.value = 2 end)
        return level]]):format(greed))
      assert.are.equal(1, status)
      assert.matches("^fermata: s.lua:2: not enough memory: a script may hold 24 MB[^\n]*%-%-memory\nout.wav", output)
      assert.are.same({ 4800, 1, 2 }, { #played, played:get(2400, 1), played:get(2401, 1) })
    end)
  end

  it("as it loads is refused", function()
    local output, status = render "local all\nwhile true do all = { all, 1, 2, 3 } end"
    assert.are.equal(1, status)
    assert.matches("^fermata: s.lua:2: not enough memory: a script may hold 24 MB", output)
    assert.matches("^fermata: s.lua[:%d]* not enough memory: a script may hold", (render "return ('x'):rep(1 << 30)"))
  end)

  it("is not one that only leaves much garbage", function()
    local output, status = render [[local kept = ("x"):rep(12 << 20)
      task(function() for i = 1, 100 do Buffer { frames = 480000 } local _ = ("y"):rep(1 << 20) wait(0.001) end end)
      return Constant(#kept, 0.1) * 0]]
    assert.are.equal(0, status, output)
  end)

  it("is held to a part of what the process may have, by default #unsanitized", function()
    local folder <close> = shell.folder { ["s.lua"] = "local all = {} for i = 1, 1e9 do all[i] = ('x'):rep(1e6) end" }
    local output = folder:run(("ulimit -d 204800; %s render s.lua -o out.wav"):format(shell.FERMATA))
    assert.matches("s.lua:1: not enough memory: a script may hold 50 MB", output)
  end)
end)

describe("a script's coroutines", function()
  it("work as Lua's do", function()
    local folder <close> = shell.folder {
      ["s.lua"] = [[local next_one = coroutine.wrap(function(a) error({ coroutine.yield(a + 1, nil) }) end)
        assert(select("#", next_one(1)) == 2 and select(2, pcall(next_one, "thrown"))[1] == "thrown")
        assert(select(2, pcall(next_one)):find "dead")
        local counter = coroutine.create(function(...) return select("#", ...) end)
        assert(select(2, coroutine.resume(counter, nil, nil, nil)) == 3 and not coroutine.resume(counter))
        return Constant(1, 0.01)]],
    }
    assert.are.equal(480, #F.render(folder:file "s.lua"))
  end)

  it("cannot hide an endless loop #unsanitized", function()
    local folder <close> = shell.folder {
      ["s.lua"] = "task(function() while true do coroutine.wrap(function() while true do end end)() end end)\n"
        .. "return Constant(1, 0.1)",
    }
    local player = require("spec.faults.support").play(folder, "--device null")
    assert.are.equal(1, player:finish())
    assert.matches("s.lua:1: this task computed for too long.*played 0.100 s", player:log())
  end)
end)

describe("the collector", function()
  local SCORE = [[
    local function step() wait(0.02) if arg[1] then collectgarbage() collectgarbage() end end
    local function tone() local b = Buffer { frames = 9000 } for i = 1, #b do b:set(i, 1, i / 9000) end return b end
    task(function()
      play(tone():loop(2) >> Convolver(Buffer { 0.5, 0.25 }))  step()
      play((Saw(110, 0.1) >> Ladder(500 + Sine(3, 100)) >> Reverb()):cut(0, 0.2))  step()
      play(Wavetable { frequency = 200, table = Buffer { 0, 1, 0, -1 } }:cut(0, 0.2))  step()
      play(Sound "%sbd_haus.flac":stretch(1.2))  step()
      play(Noise(0.1):cut(0, 0.2) >> Spectral { function(bin) return bin.real, bin.imag end })  step()
      do local voice = Instrument(function(note) return Sine(note.frequency) * AD(0.01, 0.2) end)
        play(voice) voice:note(60) step() stop(voice) end
      live("a", Sine(300, 0.1)) step() hush()
      for _ = 1, 8 do step() end
    end)]]

  it("takes nothing that still sounds #threads", function()
    local folder <close> = shell.folder { ["s.lua"] = SCORE:format(sound.SAMPLES) }
    local function played(arguments)
      local buffer, _, report = sound.perform(folder:file "s.lua", { duration = 0.4, arg = arguments })
      assert.are.same({}, report.faults)
      assert.is_true(report.peak > 0.5)
      return buffer
    end
    assert.are.equal(0, sound.difference(played {}, played { "collect" }))
    local _, report =
      recordings.live(folder:file "s.lua", { duration = 0.4, arg = { "collect" }, on_problem = tostring })
    assert.are.same({}, report.faults)
  end)
end)
