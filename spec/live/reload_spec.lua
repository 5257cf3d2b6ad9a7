local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

--- Plays `first`, and each of the others from a tenth of a second after the one before, less the lookahead.
local function perform(first, ...)
  local folder <close> = shell.folder { ["s.lua"] = first }
  local cues, told = {}, {}
  for index, source in ipairs { ... } do
    cues[index] = { 0.1 * index - 0.02, "/fermata/reload", source }
  end
  local buffer, events = sound.at_any_block(folder:file "s.lua", {
    cues = cues,
    duration = 0.4,
    ["run-code"] = true,
    on_problem = function(message)
      told[#told + 1] = message
    end,
  })
  return sound.list(buffer), events, table.concat(told, "\n")
end

describe("reloading a script", function()
  local PIECE = [[
local mix = 0
for i = 1, %d do mix = mix + (Saw(55 * i, 0.05) + Noise(0.01) >> Ladder(900 + Sine(i, 300), 0.5)) end
local bell = Instrument(function(note) return Sine(note.frequency, 0.1) * AD(0.01, 0.2) end)
return Sequence {
  effects = Reverb(0.3),
  Interval { name = "a", duration = 0.15, mix, bell, Seq { target = bell, values = { 60, 64 }, durations = 0.03 } },
  Interval { name = "b", duration = %s, Sine(300, 0.1) >> Delay(0.01, 0.5) },
}]]

  it("changes no sample if the script is the same", function()
    local source = PIECE:format(9, 1)
    assert.are.same(perform(source), (perform(source, source, source)))
  end)

  it("keeps a named interval's position, and ends one that is now too long", function()
    local _, events = perform(PIECE:format(2, 1), PIECE:format(3, 0.2), PIECE:format(3, 0.2), PIECE:format(3, 0.1))
    assert.are.same({ "0 start a", "7200 stop a", "7200 start b", "14400 stop b" }, events)
  end)

  it("fires a trigger at once if its max is now past", function()
    local waiting = 'Control "/go" return Interval { name = "a", trigger = "/go", max = %s, Sine() }'
    assert.are.same({ "0 start a", "4800 stop a" }, (select(2, perform(waiting:format(9), waiting:format(0.05)))))
  end)

  it("crossfades whatever differs, while the rest keeps its phase", function()
    local tone, step = "Sine(50, 0.5)", 2 * math.pi * 50 / 48000
    for _, case in ipairs {
      { "Sine(50, 0.25)", 0.25 },
      { tone .. " + 0.5", 0.5, 0.5 },
      { tone .. " * 0.5", 0.25 },
      { "Interval { " .. tone .. ", Constant(0.5) }", nil },
      { "Constant(0.5)", 0, 0.5 },
    } do
      local samples = perform("return " .. tone .. " -- first", "return " .. tone, "return " .. case[1])
      assert.is_true(sound.largest_step(samples) < step, case[1])
      if case[2] then
        sound.follows({ table.unpack(samples, 11521) }, function(frame)
          return case[2] * math.sin(step * frame) + (case[3] or 0)
        end)
      end
    end
  end)

  it("fades signals and effects into an interval, and out of it", function()
    local function pad(content)
      return ('return Interval { name = "pad", Sine(50, 0.25), %s }'):format(content)
    end
    local samples = perform(pad "", pad "Constant(0.5)", pad "effects = function(x) return x * -2 end", pad "")
    assert.is_true(sound.largest_step(samples) < 0.005)
    assert.near(0.5, samples[7201], 1e-6)
    assert.near(-0.5, samples[11520 + 241], 1e-6)
    assert.near(0.25, samples[17280 + 241], 1e-6)
  end)

  it("crossfades a filter whose mode differs", function()
    local function filter(mode)
      return ('return Sine(52, 0.5) >> Biquad(2000, 0.7, "%s")'):format(mode)
    end
    local samples = perform(filter "lowpass", filter "highpass", filter "lowpass")
    assert.is_true(sound.largest_step(samples) < 2 * math.pi * 52 / 48000)
    assert.is_true(sound.peak(samples, 6000, 9600) < 0.001)
    assert.near(0.5, sound.peak(samples, 12000), 0.001)
  end)

  it("leaves a sound playing, and starts one that joins where it would have stood", function()
    local drums = ('Sound("%sloop_amen.flac"):pick(1)'):format(sound.SAMPLES)
    local alone = perform("return " .. drums)
    local function piece(content)
      return ('return Interval { name = "all", Silence(), %s }'):format(content)
    end
    local samples = perform(piece "", piece(drums), piece(drums), piece(drums))
    assert.are.equal(0, sound.peak(samples, 0, 4800))
    sound.follows({ table.unpack(samples, 6001) }, function(frame)
      return alone[frame + 6001]
    end)
  end)

  it("resizes a loop of a sine with no gap, and a bounded step", function()
    local function loop(frames)
      return ('return Loop { name = "l", Sine(48):cut(0, samples(%d)) }'):format(frames)
    end
    local samples = perform(loop(1000), loop(2000), loop(500))
    local slope = 2 * math.pi * 48 / 48000
    assert.is_true(sound.largest_step { table.unpack(samples, 1, 9600) } < slope * 1.01)
    assert.is_true(sound.largest_step(samples) < 2 * slope + 1 / 960) -- the pass that is too long fades beside the next
    for from = 0, #samples - 100, 50 do
      assert.is_true(sound.peak(samples, from, from + 100) > 0.1)
    end
  end)

  it("starts its tasks again, where they would have stood", function()
    local function ticking(level)
      return ([[
local click = Instrument(function(note) return Constant(note.velocity, samples(1)) end)
every(0.06, function() click:note(60, 10 * %d) end)
return Interval { click, function() while true do wait(0.05) click:note(60, %d) end end }]]):format(level, level)
    end
    local samples = perform(ticking(1), ticking(1), ticking(2))
    assert.are.same({ 1, 1, 2, 2 }, { samples[2401], samples[7201], samples[12001], samples[14401] })
    assert.are.same({ 10, 0, 20 }, { samples[2881], samples[5761], samples[9600 + 2881] })
  end)

  it("catches up with any number of periods of `every`, and keeps their count", function()
    local source = "local level = Constant(0) return Interval { level, function() "
      .. "every(samples(8), function(count) level.value = count end) end }"
    local folder <close> = shell.folder { ["s.lua"] = source }
    local options = { cues = { { 10, "/fermata/reload", source } }, duration = 10.1, rate = 8000, ["run-code"] = true }
    local played, _, report = sound.perform(folder:file "s.lua", options)
    assert.are.same({}, report.faults)
    assert.are.equal(10100, played:get(#played, 1))
  end)

  it("catches up with thousands of steps, with no late event and in the same place", function()
    local source = [[
local click = Instrument(function(note) return Constant(note.velocity, samples(1)) end)
return Interval {
  click,
  Pattern(click, "<x:0.25 x:0.5 x:0.75>", { cycle = samples(7) }),
  function() while true do wait(samples(3)) click:note(60, 2) end end,
}]]
    local folder <close> = shell.folder { ["s.lua"] = source }
    local told, options = {}, { duration = 10.1, rate = 8000, ["run-code"] = true }
    local untouched = F.render(folder:file "s.lua", options)
    options.cues = { { 10, "/fermata/reload", source } }
    function options.on_problem(message)
      told[#told + 1] = message:match "^%S+"
    end
    assert.are.equal(0, sound.difference(untouched, (F.render(folder:file "s.lua", options))))
    assert.are.same({ "reloaded" }, told)
  end)

  it("starts a task in an interval that had none, and plays nothing of its past", function()
    local function piece(process)
      return ([[
local click = Instrument(function(note) return Constant(note.velocity, samples(1)) end)
return Sequence { Silence(0.02), Interval { name = "all", click, %s }, Silence(1) }]]):format(process)
    end
    local samples = perform(piece "", piece "function() while true do wait(0.05) click:note() end end")
    sound.follows(samples, function(frame)
      return frame > 4800 and frame % 2400 == 960 and 1 or 0
    end, 0)
  end)

  it("releases the notes that the tasks which it replaces were holding", function()
    local ORGAN = "local organ = Instrument(function(note) return note.gate * 1 end) "
    for _, holder in ipairs {
      "return Interval { name = 'all', organ, function() organ:note() wait(9) end }",
      "return Interval { name = 'all', organ, function() organ:note() end }",
      "organ:note() return Interval { name = 'all', organ }",
      "future(0, function() organ:note() end) return Interval { name = 'all', organ }",
    } do
      local samples = perform(ORGAN .. holder, ORGAN .. "return Interval { name = 'all', organ }")
      assert.are.same({ 1, 0 }, { samples[4800], sound.peak(samples, 4800) }, holder)
    end
  end)

  it("leaves the old score playing after an error in its syntax, its run or its plan", function()
    local source = "every(0.03, function() play(Constant(0.1, 0.01)) end) return Sine(100)"
    local samples, _, told = perform(source, "return (", "hush() error 'late'", "return Interval { trigger = '/none' }")
    local untouched = perform(source)
    sound.follows(samples, function(frame)
      return untouched[frame + 1]
    end, 0)
    assert.matches("s.lua:1: unexpected symbol.*s.lua:1: late.*s.lua:1: unknown address '/none'", told)
  end)
end)
