local F = require "fermata"
local sound = require "spec.support.sound"

local Interval, Instrument, wait, smp = F.Interval, F.Instrument, F.wait, F.samples

local function gate(note)
  return note.velocity * note.gate * F.Constant(1, 1)
end

local function played(instrument, action, frames, options)
  options = options or {}
  options.duration = smp(frames)
  return sound.list((sound.at_any_block(Interval { instrument, action }, options)))
end

describe("Instrument", function()
  it("leaves no note on when it is given more at once than it can take", function()
    local problems = {}
    local organ = Instrument(function(note)
      return note.gate * 1
    end, { voices = 600 })
    local function flood()
      organ:note(30)
      wait(smp(100))
      for _ = 1, 600 do
        organ:note(60)
        organ:off(60)
      end
      organ:off(30)
    end
    local samples = sound.samples(Interval { organ, flood }, 2000, {
      on_problem = function(message)
        problems[#problems + 1] = message
      end,
    })
    assert.matches("more than 512 notes", problems[1])
    assert.are.same({ 1, 0 }, { samples[50], samples[2000] })
  end)

  it("starts each note on its exact frame, with its pitch and velocity", function()
    local bell = Instrument(function(note)
      return F.Sine(note.frequency) * F.AD(smp(10), smp(390)) * note.velocity
    end)
    local notes = { { 0, 69, 1 }, { 37, "a5", 0.5 }, { 38, { frequency = 1000 }, 1 }, { 777, 57, 0.25 } }
    local frequencies = { 440, 880, 1000, 220 }
    for _, lanes in ipairs { 4, 8, 16 } do
      local samples = played(bell, function()
        for index, note in ipairs(notes) do
          wait(smp(note[1] - (index > 1 and notes[index - 1][1] or 0)))
          bell:note(note[2], note[3])
        end
      end, 1300, { lanes = lanes })
      sound.follows(samples, function(frame)
        local sum = 0
        for index, note in ipairs(notes) do
          local age = frame - note[1]
          local envelope = math.max(0, math.min(age / 10, (400 - age) / 390))
          sum = sum + math.sin(2 * math.pi * frequencies[index] * age / 48000) * envelope * note[3]
        end
        return sum
      end, 3e-6)
    end
  end)

  it("releases a note after its duration, in beats too, or on off; and off comes before on", function()
    local organ = Instrument(gate)
    local samples = played(organ, function()
      organ:note(60, 1, smp(10))
      organ:note(62, 2, F.beats(1 / 1000))
      organ:note(64, 4)
      wait(smp(100))
      organ:off(64)
      organ:note(64, 8)
      wait(smp(50))
      organ:off()
    end, 200)
    sound.follows(samples, function(frame)
      return (frame < 10 and 1 or 0) + (frame < 24 and 2 or 0) + (frame < 100 and 4 or frame < 150 and 8 or 0)
    end, 0)
  end)

  it("lets an ADSR release, and fades a voice that has no envelope", function()
    local pad = Instrument(function()
      return F.ADSR(0, 0, 1, smp(100))
    end)
    local plain = Instrument(function()
      return F.Constant(1)
    end)
    for voice, fade in pairs { [pad] = 100, [plain] = 240 } do
      sound.follows(
        played(voice, function()
          voice:note(60, 1, smp(50))
        end, 400),
        function(frame)
          return math.max(0, math.min(1, 1 - (frame - 50) / fade))
        end,
        1e-5
      )
    end
  end)

  it("releases a held note when the interval of its task is cut short", function()
    F.Control "/pedal"
    local organ = Instrument(gate)
    local phrase = Interval {
      trigger = "/pedal",
      function()
        organ:note(60)
        wait(4)
        organ:off(60)
      end,
    }
    local samples = played(organ, phrase, 3000, { cues = { { smp(1000), "/pedal" } } })
    assert.are.same({ 1, 0 }, { samples[1000 + 960], samples[1000 + 961] })
  end)

  it("steals the oldest voice with a short fade, and reuses those that have ended", function()
    local duo = Instrument(gate, { voices = 2 })
    sound.follows(
      played(duo, function()
        for _, level in ipairs { 1, 10, 100 } do
          duo:note(60, level)
          wait(smp(300))
        end
      end, 1000),
      function(frame)
        return math.max(0, math.min(1, 1 - (frame - 600) / 240))
          + (frame >= 300 and 10 or 0)
          + (frame >= 600 and 100 or 0)
      end,
      2e-5
    )
    local click = Instrument(function(note)
      return F.Constant(note.velocity, smp(3))
    end, { voices = 1 })
    sound.follows(
      played(click, function()
        for index = 1, 20 do
          click:note(60, index)
          wait(smp(70))
        end
      end, 1400),
      function(frame)
        return frame % 70 < 3 and frame // 70 + 1 or 0
      end,
      0
    )
  end)

  it("steals the voice that was released first, and a held one last, at any lane width", function()
    local pad = Instrument(function(note)
      return note.velocity * F.Constant(1, 1)
    end, { voices = 6 })
    for _, lanes in ipairs { 4, 8, 16 } do
      local samples = played(pad, function()
        for index, length in ipairs { math.huge, smp(5000), smp(900), math.huge, smp(329), smp(800) } do
          pad:note(index, 1 << index - 1, length)
        end
        wait(smp(330)) -- in the slice in which the fifth is released
        pad:note(60, 0)
        wait(smp(370))
        pad:off(4)
        for _ = 1, 4 do
          wait(smp(300))
          pad:note(60, 0)
        end
      end, 2200, { lanes = lanes })
      local left = { samples[300], samples[1000], samples[1300], samples[1600], samples[1900], samples[2200] }
      assert.are.same({ 63, 63 - 16, 47 - 8, 39 - 32, 7 - 4, 3 - 1 }, left)
    end
  end)

  it("gives an off to the note that waits for one, before a note with a duration", function()
    local organ = Instrument(gate)
    local samples = played(organ, function()
      organ:note(60, 1, smp(20))
      organ:note(60, 2)
      wait(smp(10))
      organ:off(60)
    end, 30)
    assert.are.same({ 3, 1, 0 }, { samples[10], samples[11], samples[21] })
  end)

  it("has fields of a note's own, over parameters that take signals and addresses", function()
    local voice = Instrument(function(note)
      return F.Constant(note.index + note.other, smp(10))
    end, { name = "v", params = { index = 3 } })
    local samples = played(voice, function()
      for _, note in ipairs { {}, { index = 5, other = 10 }, {} } do
        voice:note(note)
        wait(smp(10))
      end
    end, 30, { cues = { { smp(25), "/v/index", 4 } } })
    assert.are.same({ 3, 15, 3, 4 }, { samples[1], samples[11], samples[21], samples[26] })
    voice.index = F.Buffer({ 1, 2, 3, 4, 5, 6, 7 }):loop()
    assert.are.same(
      { 0, 0, 3, 4, 5 },
      played(voice, function()
        wait(smp(2))
        voice:note()
      end, 5)
    )
    local _, _, report = sound.perform(
      Interval {
        voice,
        function()
          voice:note { idnex = 1 }
        end,
      },
      { duration = 0.01 }
    )
    assert.matches(
      "instrument_spec.lua:%d+: note: Instrument has no note field 'idnex'; did you mean 'index'",
      report.faults[1]
    )
  end)

  it("glides evenly in pitch", function()
    local lead = Instrument(function(note)
      return note.frequency * note.gate * F.Constant(1, 1)
    end, { glide = smp(100) })
    sound.follows(
      played(lead, function()
        lead:note(57, 1, smp(50))
        wait(smp(50))
        lead:note(69)
      end, 200),
      function(frame)
        return 220 * 2 ^ math.max(0, math.min(1, (frame - 50) / 100))
      end,
      1e-3
    )
  end)

  it("plays sounds, feedback and tails in its voices, in stereo", function()
    local function voice(velocity)
      local last = F.Feedback()
      last.input = F.Buffer { 1, 0.5 } + last * 0.9
      return last:cut(0, smp(40)) * velocity >> F.Reverb(0.1)
    end
    local drum = Instrument(function(note)
      return voice(note.velocity)
    end, { voices = 2 })
    local heard = sound.at_any_block(
      Interval {
        drum,
        function()
          drum:note(60, 0.5)
          wait(smp(100))
          drum:note(60, 0.25)
        end,
      },
      { duration = 0.1 }
    )
    assert.is_true(
      sound.difference(heard, F.render(voice(0.5) + (F.Silence(smp(100)) .. voice(0.25)), { duration = 0.1 })) < 1e-5
    )
  end)

  it("gives the same at each lane width, with many voices and noise", function()
    local hiss = Instrument(function(note)
      return (F.Noise(0.1) + F.Saw(note.frequency, 0.1) >> F.Ladder(2000, 0.3)) * F.AD(0.001, 0.01) >> F.Pan(note.pan)
    end, { voices = 21 })
    local function render(lanes)
      return sound.at_any_block(
        Interval {
          hiss,
          function()
            for index = 1, 200 do
              hiss:note { 40 + index % 30, pan = index % 5 / 2 - 1 }
              wait(smp(index % 37))
            end
          end,
        },
        { duration = 0.1, lanes = lanes }
      )
    end
    assert.is_true(sound.difference(render(4), render(16)) < 1e-5)
  end)

  it("is sequenced in the engine by Seq, on a clock that a signal bends", function()
    local click = Instrument(function(note)
      return F.Constant(note.pitch, smp(1))
    end)
    local function onsets(fields, frames)
      fields.target = click
      local found = {}
      for index, sample in ipairs(played(click, F.Seq(fields), frames)) do
        found[#found + 1] = sample ~= 0 and ("%d:%d"):format(index - 1, sample) or nil
      end
      return table.concat(found, " ")
    end
    assert.are.equal(
      "0:60 150:126 250:60 400:126",
      onsets({ values = { 60, false, { 62, 64 } }, durations = { smp(100), smp(50) }, times = 2 }, 900)
    )
    assert.are.equal(
      "0:60 1200:60 2400:60",
      onsets({ values = { "c4" }, durations = F.beats(0.1), rate = F.Constant(2) }, 3000)
    )
    local level = F.Constant(0)
    local steps = F.Seq { target = level, key = "value", values = { 1, 2, 3 }, durations = smp(2) }
    assert.are.same({ 1, 1, 2, 2, 3, 3, 1 }, sound.samples(Interval { level, steps }, 7))
  end)

  it("sends none of the notes that a seek passes over", function()
    local organ = Instrument(gate)
    local samples = played(organ, function()
      for bar = 0, 101 do
        organ:note(60, bar, smp(10))
        wait(F.bars(1))
      end
    end, 20, { from = F.bars(100) - smp(5) })
    assert.are.same({ 0, 100, 100, 0 }, { samples[5], samples[6], samples[15], samples[16] })
  end)
end)
