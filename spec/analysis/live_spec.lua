local F = require "fermata"
local sound = require "spec.support.sound"
local support = require "spec.analysis.support"

local shell = require "spec.support.shell"

local rows = support.rows

describe("an analysis in the engine", function()
  local speech = F.Sound(support.INPUTS .. "speech.wav")

  for _, graph in ipairs {
    "slice:fft:moments",
    "descr:chop",
    "pitch",
    "onsets:mfcc:meanstd",
    "psy",
    "Slicer:Rms",
    "sylseg",
  } do
    it(graph .. " gives the frames that it gives offline, at any block size", function()
      local source = support.rendered(speech, 0.6, 44100)
      local analysis = F.Analysis(graph)
      local offline = rows(analysis:run(source))
      assert.is_true(#offline > 1)
      for _, block in ipairs { 1, 37, 4096 } do
        local live = {}
        F.render((F.Input(1) >> analysis):to(live), { input = source, duration = 0.6, rate = 44100, block = block })
        assert.are.same(offline, rows(live))
      end
    end)
  end

  it("makes a column a signal, and a mapping in its own unit", function()
    local pitch = F.Sine(330) >> F.Analysis "pitch"
    local column = sound.list((sound.at_any_block(pitch.Frequency, { duration = 0.1 })))
    assert.are.equal(0, column[3000])
    assert.is_near(330, column[4000], 0.1)
    local sine = F.Sine(100)
    sine.frequency = pitch.Frequency
    assert.is_near(330, sound.pitch(sound.samples(sine, 19200), 9600), 0.1)
    sound.refuses(function()
      return pitch.Frequncy
    end, "did you mean 'Frequency'?")
  end)

  it("cannot be heard itself", function()
    assert.is_true(sound.peak(sound.samples(F.Sine() >> F.Analysis "descr", 4800)) < 1e-15)
  end)

  it("fires a trigger with a marker", function()
    local attack = F.Silence(0.2) .. F.Noise() >> F.Analysis("onsets", { notes = false })
    local _, events = sound.at_any_block(F.Interval { name = "wait", trigger = attack, max = 1 })
    assert.is_near(0.2 + 0.017, tonumber(events[2]:match "%d+") / 48000, 0.008)
  end)

  it("samples controls as a sensor's columns", function()
    local sensor = (F.Control "/sensor/x" | F.Control "/sensor/y")
    local analysis = F.Analysis("Magnitude", { rate = 100, labels = { "x", "y" }, normalize = false })
    local cues = { { 0.015, "/sensor/x", 3 }, { 0.02, "/sensor/y", 4 } }
    support.near({ { 0, 0 }, { 0.01, 0 }, { 0.02, 5 } }, analysis:run(sensor, { duration = 0.03, cues = cues }))
  end)

  it("segments by taps on a control", function()
    F.Control "/tapped"
    local analysis = F.Analysis("max", { markers = "/tapped", rate = 100, duration = true })
    local cues = { { 0.105, "/tapped", 1 }, { 0.305, "/tapped", 1 } }
    local segments = analysis:run(F.Line(0, 1, 1), { duration = 0.5, cues = cues })
    support.near({ { 0.105, 200, 0.3 }, { 0.305, 195, 0.49 } }, segments, 1e-4)
  end)

  it("starts afresh on each pass of a loop", function()
    local frames = {}
    local stream = (F.Line(0, 1, 1) >> F.Analysis("max", { rate = 100 })):to(frames)
    F.render(F.Loop { times = 3, F.Interval { duration = 0.1, release = 0, stream } })
    support.near({ { 0, 0.09 }, { 0, 0.09 }, { 0, 0.09 } }, frames)
  end)

  it("lets a callback play notes on the same frame at any block size", function()
    local click = F.Instrument(function()
      return F.Constant(1, F.samples(10))
    end)
    local attack = (F.Silence(0.1) .. F.Noise() >> F.Analysis("onsets", { notes = false })):to(function()
      click:note(60)
    end)
    local samples = sound.list((sound.at_any_block(click + attack, { duration = 0.2 })))
    assert.is_true(sound.peak(samples, 0, 6000) < 1e-9 and sound.peak(samples, 6000, 7200) > 0.5)
  end)

  it("runs an operator in Lua on the control thread, and plays its results", function()
    F.define_operator {
      name = "octave_up",
      frame = function(_, frame)
        return { 2 * frame[1], frame[2] }
      end,
    }
    local analysis, live = F.Analysis "pitch:octave_up:median", {}
    local tone = support.rendered(F.Sine(200), 0.15)
    local column = sound.list((sound.at_any_block((tone >> analysis).Frequency)))
    assert.is_near(400, column[7000], 0.1)
    F.render((tone >> analysis):to(live))
    assert.are.same(rows(analysis:run(tone)), rows(live))
  end)

  it("takes changes while it plays, on their frame", function()
    local analysis = F.Analysis("Clip:mvavrg", { rate = 48000, ["mvavrg.size"] = 1 })
    local function change()
      F.wait(0.05)
      analysis:set("Clip.max", 0.5)
      F.wait(0.05)
      analysis:set("Clip.max", 0.25)
      analysis:set("mvavrg.size", 100)
      sound.refuses(function()
        analysis:set("mvavrg.size", 0)
      end, "whole number")
    end
    local samples = sound.samples(F.Interval { (F.Constant(2) >> analysis):column(1), change }, 6000)
    sound.follows(samples, function(frame)
      return frame < 2400 and 1 or frame < 4800 and 0.5 or 0.25
    end)
  end)

  it("plays frames that Lua pushes", function()
    local stream = F.Analysis("sum", { colname = "total" }):open { labels = { "a", "b" } }
    local function push()
      F.wait(0.05)
      stream:push { 0.25, 0.5 }
    end
    sound.follows(sound.samples(F.Interval { stream.Total, push }, 4000), function(frame)
      return frame < 2400 and 0 or 0.75
    end)
  end)

  it("lets a sink come and go", function()
    local stream, count = F.Constant(1) >> F.Analysis("_", { rate = 100 }), 0
    local function tally()
      count = count + 1
    end
    local function watch()
      F.wait(0.1)
      stream:to(tally)
      F.wait(0.1)
      stream:detach(tally)
    end
    F.render(F.Interval { stream, watch }, { duration = 0.5 })
    assert.is_near(9, count, 2)
  end)

  it("tells of a mistake in a callback, and the sound goes on", function()
    local stream = (F.Sine() >> F.Analysis "pitch"):to(function()
      error "oops"
    end)
    local buffer, _, report = sound.perform(F.Interval { duration = 0.2, stream, F.Constant(0.5) })
    assert.are.equal(1, #report.faults)
    assert.matches("live_spec.lua:%d+: oops", report.faults[1])
    assert.are.equal(0.5, buffer:get(9000))
  end)

  local PLAYED = [[
    local all = Analysis "<descr,ircamdescriptor>:Merger:chop":to "played.csv"
    local notes = Analysis "onsets:pitch:mean":to(function() end)
    local voice = Saw(220) * Sine(4):above(0)
    return Interval { duration = 0.6, voice >> all, voice >> notes, voice >> Analysis "sylseg", function()
      wait(0.2); notes:set("pitch.minfreq", 80); notes:set("onsets.mininter", 80)
    end }]]

  it("writes the same file played as rendered #threads", function()
    local folder <close> = shell.folder { ["s.lua"] = PLAYED }
    assert.are.equal(0, select(2, folder:fermata "render s.lua -o s.wav"))
    local rendered = folder:read "played.csv"
    assert.matches("^time,FrequencyMean.*\n0.484,", rendered)
    os.remove(folder:file "played.csv")
    local output, status = folder:fermata "play s.lua --device null --lookahead 0.1"
    assert.are.equal(0, status, output)
    assert.are.equal(rendered, folder:read "played.csv")
  end)

  it("never allocates or locks on the audio thread #unsanitized", function()
    local folder <close> = shell.folder { ["s.lua"] = PLAYED }
    local output = folder:fermata("play s.lua --device null", "LD_PRELOAD='" .. shell.BUILD .. "/lib/audit.so'")
    assert.matches("audit: %d%d+ pulls, 0 violations", output)
  end)
end)
