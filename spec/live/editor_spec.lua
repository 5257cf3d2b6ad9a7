local F = require "fermata"
local model = require "spec.support.model"
local sound = require "spec.support.sound"

local Interval, wait, smp = F.Interval, F.wait, F.samples

describe("editing during play", function()
  it("plays and stops on the exact frame, and the score lasts as long as what was played", function()
    local one = F.Constant(1)
    local buffer = sound.at_any_block(function()
      wait(smp(100))
      F.play(one)
      F.play(F.Constant(2, smp(2000)))
      wait(smp(1000))
      F.stop(one)
    end)
    assert.are.equal(2100, #buffer)
    sound.follows(sound.list(buffer), function(frame)
      return frame < 100 and 0 or 2 + math.max(0, math.min(1, 1 - (frame - 1100) / 240))
    end)
  end)

  it("leaves every untouched unit, voice, tail and automation exactly as it was", function()
    local function score(edits)
      local voices, synth =
        0, F.Instrument(function(note)
          return (F.Saw(note.frequency, 0.1) >> F.Ladder(900)) * F.AD(0.01, 0.1) >> F.Delay(0.001)
        end)
      for index = 1, 20 do
        voices = voices + (F.Saw(50 * index, 0.02) + F.Noise(0.01) >> F.Ladder(900 + F.Sine(index, 300), 0.5))
      end
      local last = F.Feedback()
      last.input = F.Sine(100, 0.01) + last * 0.9
      return Interval {
        name = "all",
        duration = 0.2,
        effects = F.Reverb(0.2),
        voices + last,
        synth,
        F.Seq { target = synth, values = { 60, 67 }, durations = 0.013 },
        F.Loop { period = 0.03, F.Sound(sound.SAMPLES .. "bd_haus.flac"):cut(0, 0.01) >> F.Reverb(0.1) },
        F.Automation { "/all/gain", { 0, 0 }, { 0.1, 1 }, { 0.15, 0.5, "exp" } },
        function()
          for _ = 1, edits do
            wait(smp(333))
            F.play(F.Silence(smp(10)))
          end
        end,
      }
    end
    local untouched = F.render(score(0), { duration = 0.3 })
    assert.are.equal(0, sound.difference(untouched, (sound.at_any_block(score(40), { duration = 0.3 }))))
  end)

  it("carries a lone filter and oscillator into a pack, and out again", function()
    local function voice(frequency, level)
      return (F.Sine(frequency) >> F.Biquad(90, 8)) * level
    end
    local function score(edits)
      local other = F.Constant(0)
      return Interval {
        voice(100, 1) + other,
        function()
          wait(smp(1003))
          other.value = edits and voice(70, 0) or 0
          wait(smp(3002))
          other.value = 0
        end,
      }
    end
    local untouched = F.render(score(false), { duration = 0.2 })
    assert.is_true(sound.difference(untouched, (sound.at_any_block(score(true), { duration = 0.2 }))) < 1e-4)
  end)

  it("leaves random scores as they would have played", function()
    F.Control "/a"
    F.Control "/b"
    for seed = 1, 80 do
      local function perform(period)
        math.randomseed(seed)
        F.Control("/x", { default = 0 })
        local score, cues = model.generate()
        for _, cue in ipairs(cues) do
          cue[1] = smp(cue[1])
        end
        return sound.perform(
          Interval {
            model.build(score),
            function()
              for _ = 1, period and 2000 // period or 0 do
                wait(smp(period))
                F.play(F.Silence(0))
              end
            end,
          },
          { cues = cues, duration = smp(2000) }
        )
      end
      local expected, expected_events = perform()
      local buffer, events = perform(90 + seed)
      table.sort(expected_events)
      table.sort(events)
      assert.are.same(expected_events, events, "seed " .. seed)
      assert.is_true(sound.difference(expected, buffer) < 1e-6, "seed " .. seed)
    end
  end)

  it("crossfades a parameter to a signal and back, and the oscillator keeps its phase", function()
    local tone = F.Sine(100, 1)
    local samples = sound.samples(
      Interval {
        tone,
        function()
          wait(smp(1080))
          tone.amp = F.Constant(0.25) + 0
          wait(0.1)
          tone.amp = 0.5
        end,
      },
      12000
    )
    assert.is_true(sound.largest_step(samples) < 2 * math.pi * 100 / 48000 * 1.01)
    sound.follows({ table.unpack(samples, 2401, 5760) }, function(frame)
      return 0.25 * math.sin(2 * math.pi * frame / 480)
    end)
    assert.near(0.5, sound.peak(samples, 9600), 1e-6)
  end)

  it("crossfades a unit whose setting is assigned, and keeps what was sent to it", function()
    local filter = F.Biquad { cutoff = 100, name = "eq" }
    local samples = sound.list((sound.at_any_block(
      Interval {
        F.Sine(52, 0.5) >> filter,
        F.Message("/eq/cutoff", 2000),
        function()
          wait(0.1)
          filter.mode = "highpass"
          wait(0.1)
          filter.mode = "lowpass"
        end,
      },
      { duration = 0.3 }
    )))
    assert.is_true(sound.largest_step(samples) < 2 * math.pi * 52 / 48000)
    assert.is_true(sound.peak(samples, 6000, 9600) < 0.001)
    assert.near(0.5, sound.peak(samples, 12000), 0.001)
  end)

  it("starts a finite signal when it is assigned", function()
    local level = F.Constant(0)
    local samples = sound.samples(
      Interval {
        level,
        function()
          wait(0.1)
          level.value = F.Line(0, 1, 0.1)
        end,
      },
      12000
    )
    assert.near(0.5, samples[7201], 1e-6)
    assert.near(1, samples[12000], 1e-3)
  end)

  it("keeps the old sound when an edit cannot be planned", function()
    local tone = F.Sine(100)
    local buffer, _, report = sound.perform(
      Interval {
        tone,
        function()
          wait(0.01)
          tone.frequency = tone * 2
          wait(0.01)
          F.play(Interval { trigger = "/nowhere" })
        end,
      },
      { duration = 0.1 }
    )
    assert.are.equal(0, sound.difference(buffer, F.render(F.Sine(100), { duration = 0.1 })))
    assert.matches("editor_spec.lua:%d+: a signal depends on itself", report.faults[1])
    assert.matches("unknown address '/nowhere'", report.faults[2])
    assert.are.equal(100, tone.frequency)
  end)

  it("replaces what is live at the next bar line, with a crossfade; and hush stops all", function()
    local samples = sound.list((sound.at_any_block(
      Interval {
        tempo = 2400,
        function()
          F.live("a", F.Constant(1))
          wait(smp(100))
          F.live("a", F.Constant(5))
          F.live("a", F.Constant(2))
          wait(smp(6900))
          F.hush()
        end,
      },
      { duration = smp(8000) }
    )))
    sound.follows(samples, function(frame)
      return (1 + math.max(0, math.min(1, (frame - 4800) / 960))) * math.max(0, math.min(1, 1 - (frame - 7000) / 960))
    end, 1e-5)
  end)

  it("starts a played function on its exact frame", function()
    local level = F.Constant(0)
    local samples = sound.samples(
      Interval {
        level,
        function()
          wait(smp(2000))
          F.play(function()
            level.value = 1
          end)
        end,
      },
      2002
    )
    assert.are.same({ 0, 1 }, { samples[2000], samples[2001] })
  end)

  it("settles a Group's dates, and adds to it", function()
    local group, date = F.Group(), F.Date()
    group:start(F.Buffer { 1 }, date)
    local samples = sound.samples(
      Interval {
        group,
        function()
          wait(smp(10))
          date:set(smp(20))
          group:start(F.Buffer { 2 }, smp(30))
        end,
      },
      100
    )
    sound.follows(samples, function(frame)
      return ({ [20] = 1, [30] = 2 })[frame] or 0
    end, 0)
  end)
end)
