local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

--- An instrument whose output is its pitch times its velocity, for as long as the note lasts.
local function meter(options)
  return F.Instrument(function(note)
    return note.gate * note.pitch * note.velocity
  end, options)
end

--- Each change of level, as "frame=level".
local function changes(buffer)
  local list, before = {}, 0
  for frame, sample in ipairs(sound.list(buffer)) do
    list[#list + 1], before = sample ~= before and ("%d=%g"):format(frame - 1, sample) or nil, sample
  end
  return table.concat(list, " ")
end

local function played(score, seconds)
  local buffer, _, report = sound.perform(score, { rate = 8000, duration = seconds })
  assert.are.same({}, report.faults)
  return changes(buffer)
end

local function script(code, seconds)
  local folder <close> = shell.folder()
  local prelude = "local inst = Instrument(function(note) return note.gate * note.pitch end)\n"
  return played(folder:write("a.lua", prelude .. code), seconds)
end

describe("a Pattern", function()
  it("plays one cycle a bar, each note on its frame, at any block size", function()
    local inst = meter()
    local score = F.Interval { tempo = 240, inst, F.Pattern(inst, "c4 [e4 67:0.5] ~ <a4 b4>") }
    assert.are.equal(
      "0=60 2000=64 3000=33.5 4000=0 6000=69 8000=60 10000=64 11000=33.5 12000=0 14000=71",
      changes(sound.at_any_block(score, { rate = 8000, duration = 2 }))
    )
  end)

  it("follows the meter and a change of tempo, and does not drift", function()
    local inst = meter()
    local pattern = F.Pattern(inst, "1 2 3")
    local score = F.Interval { name = "all", meter = { 3, 4 }, inst, pattern }
    local buffer = sound.perform(score, { rate = 8000, duration = 2.5, cues = { { 0.75, "/all/tempo", 60 } } })
    assert.are.equal("0=1 4000=2 8000=0 10000=3 18000=1", changes(buffer))
    local sevens = sound.samples(F.Pattern(meter(), "1 2*6", { cycle = 0.07 }), 168001, { rate = 8000 })
    assert.are.same({ 2, 1 }, { sevens[168000], sevens[168001] })
  end)

  it("sounds an instrument that sounds nowhere else, inside its own interval", function()
    local score = F.Interval { gain = 2, F.Pattern(meter(), "1 2", { times = 1, legato = 0.5 }) }
    assert.are.equal("0=2 4000=0 8000=4 12000=0", played(score))
    local inst = meter()
    assert.are.equal("0=3 8000=6", played(F.Interval { inst * 3, F.Pattern(inst, "1 2") }, 2))
    local wide = F.Instrument(function(note)
      return note.gate | note.gate * 2
    end)
    local buffer = sound.perform(F.Pattern(wide, "x"), { duration = 0.1 })
    assert.are.same({ 1, 2 }, { buffer:get(1, 1), buffer:get(1, 2) })
  end)

  it("shares such an instrument with other patterns, in turn or at once", function()
    local inst, once = meter(), { times = 1, cycle = 1, legato = 0.5 }
    assert.are.equal(
      "0=1 4000=0 8000=2 12000=0",
      played(F.Sequence { F.Pattern(inst, "1", once), F.Pattern(inst, "2", once) })
    )
    local both = F.Interval { F.Pattern(inst, "1", { times = 3, cycle = 1, legato = 0.5 }), F.Pattern(inst, "2", once) }
    assert.are.equal("0=3 4000=0 8000=1 12000=0 16000=1 20000=0", played(both))
  end)

  it("plays a kit, a scale, a function, a control and a parameter", function()
    local low, high = meter(), meter()
    local kit = F.Interval { low, high * 2, F.Pattern({ lo = low, hi = high }, "lo hi:0.25") }
    assert.are.equal("0=60 8000=30", played(kit, 2))
    assert.are.equal("0=57 8000=69", played(F.Pattern(meter(), "1 8", { scale = F.scale("a3", "minor") }), 2))
    local heard = {}
    played(F.Pattern(function(word)
      heard[#heard + 1] = word .. "@" .. F.now()
    end, "a b:c", { times = 1 }))
    assert.are.same({ "a@0.0", "b:c@1.0" }, heard)
    local level = F.Control "/level"
    assert.are.equal("0=5 8000=-2", played(F.Interval { level, F.Pattern("/level", "5 -2") }, 2))
    local box = F.Interval { F.Constant(1) }
    assert.are.equal("0=5 8000=2", played(F.Interval { box, F.Pattern(box.Gain, "5 2") }, 2))
  end)

  it("is given to play, and replaced by live at the next bar", function()
    assert.are.equal("0=1 8000=2", script('play(Pattern(inst, "1 2"))', 2))
    local code = [[
      live("a", Pattern(inst, "~ 1 ~ ~"))
      future(0.3, function() live("a", Pattern(inst, "~ ~ 2 ~")) end)]]
    assert.are.equal("4000=1 8000=0 24000=2 28000=0", script(code, 4))
    assert.are.equal("4000=1 8000=0 24000=2 28000=0", script("play(inst)\n" .. code, 4))
  end)

  it("takes its chances from --seed", function()
    local function run(seed)
      local folder <close> = shell.folder()
      local path = folder:write("a.lua", 'return Pattern(Instrument(function(note) return note.gate end), "[1 ~]*16?")')
      return changes(sound.perform(path, { rate = 8000, duration = 2, seed = seed }))
    end
    assert.are.equal(run(1), run(1))
    assert.are_not.equal(run(1), run(2))
  end)

  it("points at a word that it cannot play", function()
    sound.refuses(function()
      F.Pattern(meter(), "c4 <e4 h4>")
    end, "pattern_spec.lua:", "'h4' is no note", "\n         ^")
    sound.refuses(function()
      F.Pattern({ kick = meter() }, "kik")
    end, "did you mean 'kick'")
    sound.refuses(function()
      F.Pattern(meter(), "c4:3")
    end, "velocity in 'c4:3'")
    sound.refuses(function()
      F.Pattern(F.Sine(), "c4")
    end, "the target must be an instrument")
  end)
end)

describe("a Pattern of a MIDI file", function()
  local tune = F.MidiFile {
    tempo = { { 0, 120 }, { 1, 60 } },
    { 10, 1 },
    { 20, 0.5, channel = 2 },
    { 30, 1, F.beats(0.5) },
  }

  it("keeps the file's tempo map, or follows the score's", function()
    assert.are.equal("0=10 12000=30 16000=0", played(F.Pattern(meter(), tune), 3))
    assert.are.equal(2, F.Pattern(meter(), tune).length)
    local score = F.Interval { tempo = 240, F.Pattern({ meter() }, tune, { follow = true, times = 2 }) }
    assert.are.equal("0=10 2000=0 4000=30 5000=10 7000=0 9000=30 10000=0", played(score, 2))
  end)

  it("holds notes under the sustain pedal", function()
    local held = F.MidiFile {
      { kind = "control", number = 64, value = 1 },
      { 10, 1 },
      { 20, 1 },
      { kind = "control", number = 64, value = 0, time = 1.5 },
    }
    assert.are.equal("0=10 4000=30 12000=0", played(F.Pattern(meter(), held), 2))
  end)

  local function control(number, value, beat, channel)
    return { kind = "control", number = number, value = value, beat = beat, channel = channel }
  end

  it("lets a key that is repeated under the pedal replace itself", function()
    local items = { control(64, 1, 0), { 100, 1 } }
    for _ = 1, 9 do
      items[#items + 1] = { 1, 1 }
    end
    for _, legato in ipairs { 0.5, 1 } do
      local pattern = F.Pattern(meter { voices = 4 }, F.MidiFile(items), { legato = legato })
      assert.are.equal("0=100 4000=101 40000=0", played(pattern, 6))
    end
  end)

  it("keeps the pedals and modes of each channel apart", function()
    local file = F.MidiFile {
      control(64, 1, 0, 1),
      control(64, 1, 0, 2),
      { 1, 1, beat = 0, channel = 1 },
      { 2, 1, beat = 0, channel = 2 },
      { 4, 1, beat = 0, channel = 3 },
      control(123, 0, 2, 1),
      control(121, 0, 3, 2),
      control(64, 0, 4, 1),
    }
    assert.are.equal("0=7 4000=3 12000=1 16000=0", played(F.Pattern(meter(), file), 3))
  end)

  it("cuts the tails of a channel at all-sound-off", function()
    local bell = F.Instrument(function(note)
      return F.Constant(note.pitch, 2)
    end)
    local file = F.MidiFile { { 1, 1 }, { 2, 1, beat = 0, channel = 2 }, control(120, 0, 2) }
    local samples = sound.samples(bell + F.Pattern(bell, file), 9000, { rate = 8000 })
    assert.are.same({ 3, 2 }, { samples[7900], samples[8100] })
  end)

  it("takes an instrument of one voice back to the key that is still down", function()
    local file = F.MidiFile {
      { 1, 1, beat = 0, beats = 3 },
      { 2, 1, beat = 1, beats = 1 },
      { 4, 1, beat = 4, beats = 1 },
      { 8, 1, beat = 4, beats = 1 },
    }
    local samples = sound.samples(F.Pattern(meter { voices = 1 }, file), 21000, { rate = 8000 })
    local heard = { samples[2000], samples[6000], samples[10000], samples[14000], samples[18000], samples[20001] }
    assert.are.same({ 1, 2, 1, 0, 8, 0 }, heard)
  end)
end)
