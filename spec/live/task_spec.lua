local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local Interval, Sequence, wait, smp, beats = F.Interval, F.Sequence, F.wait, F.samples, F.beats

local LOOKAHEAD = 960

describe("tasks", function()
  local click
  before_each(function()
    F.Control "/pedal"
    F.Control("/x", { default = 0 })
    click = F.Instrument(function(note)
      return F.Constant(note.velocity, smp(1))
    end)
  end)

  local function tick(level)
    click:note(60, level or 1)
  end

  --- The frames at which it ticks, with each level that is not 1.
  local function ticks(score, frames, options)
    options = options or {}
    options.duration = smp(frames)
    local found = {}
    for index, sample in ipairs(sound.list((sound.at_any_block(Interval { click, score }, options)))) do
      found[#found + 1] = sample ~= 0 and (sample == 1 and index - 1 or ("%d:%g"):format(index - 1, sample)) or nil
    end
    return found
  end

  local function phrase(frames)
    return function()
      tick()
      wait(smp(frames))
    end
  end

  it("land on their exact frames, and never drift", function()
    local found = ticks(
      Interval {
        tempo = 1330,
        function()
          while true do
            tick()
            wait(beats(0.8))
          end
        end,
      },
      100000
    )
    assert.are.equal(58, #found)
    for index, frame in ipairs(found) do
      assert.are.equal(math.floor((index - 1) * 0.8 * 60 / 1330 * 48000 + 0.5), frame)
    end
  end)

  it("start exactly wherever fixed lengths, or other tasks, put them", function()
    local score = Sequence {
      F.Silence(smp(2000)),
      phrase(100),
      Interval { phrase(3), phrase(50) },
      F.Loop { times = 3, phrase(7) },
      F.Timeline {
        Interval { name = "a", at = smp(29), phrase(10) },
        Interval { after = "a", duration = smp(5), phrase(99) },
      },
      F.Loop { times = 2, period = smp(1500), phrase(1) },
    }
    assert.are.same({ 2000, "2100:2", 2150, 2157, 2164, 2200, 2210, 2215, 3715 }, ticks(score, 6000))
  end)

  it("hold their interval open until they return, and die with it", function()
    assert.are.equal(1234, #F.render(Interval {
      function()
        wait(smp(1234))
      end,
    }))
    local endless = function()
      F.every(smp(100), function()
        tick()
      end)
    end
    assert.are.same({ 0, 100, 200 }, ticks(Interval { duration = smp(300), endless }, 2000))
    assert.are.same(
      { 0, 100 },
      ticks(Interval { trigger = "/pedal", endless }, 2000, { cues = { { smp(150), "/pedal" } } })
    )
  end)

  it("land one lookahead after what nobody foresaw, and exactly from then on", function()
    local score = Sequence {
      Interval { trigger = "/pedal" },
      function()
        for level = 1, 4 do
          tick(level)
          wait(smp(400))
        end
      end,
    }
    assert.are.same({ (77 + LOOKAHEAD) .. ":6", "1277:4" }, ticks(score, 3000, { cues = { { smp(77), "/pedal" } } }))
  end)

  it("start afresh in each pass of an interactive loop", function()
    local pass = Interval { trigger = "/pedal", Sequence { F.Silence(smp(2000)), phrase(1) } }
    assert.are.same(
      { 3500, 6000 },
      ticks(F.Loop { pass }, 7000, { cues = { { smp(1500), "/pedal" }, { smp(4000), "/pedal" } } })
    )
  end)

  it("follow a change of tempo, and a ramp", function()
    local function four()
      for _ = 1, 4 do
        tick()
        wait(beats(1))
      end
    end
    local cues = { { smp(2900), "/a/tempo", 480 } }
    assert.are.same({ 0, 3100, 9100, 15100 }, ticks(Interval { name = "a", tempo = 960, four }, 16000, { cues = cues }))
    local ramp = Interval { name = "a", four, F.Automation { "/a/tempo", { 0, 600 }, { 0.4, 1800 } } }
    for index, frame in ipairs(ticks(ramp, 12000)) do
      assert.near(48000 * (math.sqrt(100 + 100 * (index - 1)) - 10) / 50, frame, 0.5) -- 10 t + 25 t^2 beats
    end
  end)

  it("set the tempo, align, and know the time", function()
    local times = {}
    local found = ticks(function()
      F.tempo(960)
      wait(smp(1234))
      F.align(beats(1))
      times[1] = F.now()
      tick()
      F.align(beats(1))
      F.align(F.bars(1))
      tick()
      F.align "100ms"
      tick()
    end, 15000)
    assert.are.same({ 3000, 12000, 14400 }, found)
    assert.near(3000 / 48000, times[1], 1e-9)
  end)

  it("spawn others, which can be stopped", function()
    local found = ticks(function()
      local metronome = F.every(smp(100), function(count)
        tick(count)
      end)
      F.future(smp(250), function()
        metronome:stop()
      end)
      F.task(function(level)
        wait(smp(50))
        tick(level)
      end, 9)
    end, 1000)
    assert.are.same({ 0, "50:9", "100:2", "200:3" }, found)
  end)

  it("hear inputs and messages, and wait for expressions", function()
    local found = ticks(
      Interval {
        duration = 1,
        Interval { at = smp(3000), F.Message("/x", 7) },
        function()
          F.on("/x", tick)
          F.on("/new", function(a, b)
            wait(smp(2000))
            tick(a + b)
          end)
          F.wait_for "/x > 5"
          wait(smp(1500))
          tick(100)
        end,
      },
      6000,
      { cues = { { smp(10), "/x", 2 }, { smp(20), "/new", 1, 2 } } }
    )
    assert.are.same({ "970:2", "2020:3", "3960:7", "4500:100" }, found)
  end)

  it("read the engine's values as they were one lookahead ago, and their own assignments at once", function()
    local x, read = F.Control("/x", { default = 0 }), {}
    sound.perform(
      Interval {
        function()
          wait(smp(1000 + LOOKAHEAD - 1))
          read[1] = x.value
          wait(smp(1))
          read[2] = x.value
          x.value = 5
          read[3] = x.value
        end,
      },
      { cues = { { smp(1000), "/x", 3 } } }
    )
    assert.are.same({ 0, 3, 5 }, read)
  end)

  it("assign a parameter on its frame, in every run", function()
    local level = F.Constant(1)
    local buffer = sound.at_any_block(Interval {
      duration = smp(6),
      level,
      Interval { level },
      function()
        wait(smp(3))
        level.value = level.value % 4 + 1
        wait(smp(1))
        level.value = 1
      end,
    })
    assert.are.same({ 2, 2, 2, 4, 2, 2 }, sound.list(buffer))
  end)

  it("end alone on an error, which is reported once with its line", function()
    local function failing()
      wait(0.01)
      return (nil)()
    end
    local score = Interval { F.Constant(1, 0.1), F.Loop { times = 3, period = 0.02, failing } }
    local buffer, _, report = sound.perform(score)
    assert.are.equal(1, #report.faults)
    assert.matches("task_spec.lua:%d+: attempt to call a nil value", report.faults[1])
    assert.are.equal(0, sound.difference(buffer, F.render(F.Constant(1, 0.1))))
  end)

  it("are stopped and named if they never wait, or wait for no time #unsanitized", function()
    local folder <close> = shell.folder {
      ["s.lua"] = [[
task(function() while true do pcall(function() while true do end end) end end)
task(function() while true do wait(0) end end)
return Constant(1, 0.1)]],
    }
    local output, status = folder:fermata "render s.lua -o out.wav"
    assert.are.equal(1, status)
    assert.matches("s.lua:1: this task computed for too long", output)
    assert.matches("s.lua:2: this task waited 100,000 times", output)
    assert.are.equal(4800, #F.Sound(folder:file "out.wav"))
  end)

  it("give the same samples live as offline #threads", function()
    local folder <close> = shell.folder {
      ["c"] = "0.1 /go\n0.25 /go",
      ["s.lua"] = [[
local synth = Instrument(function(note) return Sine(note.frequency, 0.2) * AD(0.001, 0.05) end)
play(synth)
every("30ms", function() synth:note(math.random(50, 80)) end)
on("/go", function() play(Noise(0.1):cut(0, 0.05) >> Reverb()) end)]],
    }
    local options = " s.lua --cues c --duration 0.6 --lookahead 400ms "
    folder:fermata("render" .. options .. "-o render.wav --channels 2")
    assert.are.equal(0, select(2, folder:fermata("play" .. options .. "--device null --record play.wav --channels 2")))
    assert.are.equal(0, sound.difference(F.Sound(folder:file "render.wav"), F.Sound(folder:file "play.wav")))
  end)
end)

describe("notes of one frame", function()
  it("reach an instrument in one order at any block size, from patterns, chords of a Seq and tasks", function()
    local keys = F.Synth { amp = 0.1, voices = 3 }
    local score = F.Interval {
      keys,
      F.Loop { F.Interval { duration = 0.262, speed = 0.7, F.Pattern(keys, "c3*8?") } },
      F.Seq { target = keys, values = { { 64, 67 } }, durations = { F.beats(0.25), 0.11 } },
      function()
        F.every(F.beats(1 / 3), function(count)
          keys:note(50 + count % 12, 0.5, F.beats(2))
        end)
      end,
    }
    assert.is_true(sound.peak(sound.list((sound.at_any_block(score, { duration = 10, rate = 8000 })))) > 0.05)
  end)
end)
