local F = require "fermata"
local sound = require "spec.support.sound"
local support = require "spec.analysis.support"

local shell = require "spec.support.shell"

local cents, rendered, run = support.cents, support.rendered, support.run

local function worst_error(signal, frequency, rate)
  local frames, worst = run("pitch", {}, rendered(signal, 0.12, rate)), 0
  assert.is_true(#frames > 10)
  for _, frame in ipairs(frames) do
    worst = math.max(worst, cents(frame.Frequency, frequency))
    assert.is_true(frame.Confidence > 0.9)
  end
  return worst
end

local function column_of(path)
  local first, second = {}, {}
  for line in io.lines(shell.SHARED .. "/data/recordings/" .. path) do
    local a, b = line:match "([^,]+),([^,%s]+)"
    first[#first + 1], second[#second + 1] = tonumber(a), tonumber(b)
  end
  return first, second
end

describe("pitch", function()
  it("is within 2 cents in every frame of steady tones from 60 to 2,200 Hz", function()
    for step = 0, 40 do
      local f = 60 * (2200 / 60) ^ (step / 40)
      local hollow = f < 1000 and F.Sine(2 * f, 0.3) + F.Sine(3 * f, 0.3) + F.Sine(4 * f, 0.2) or nil
      local tones = { sine = F.Sine(f, 0.5), saw = F.Saw(f, 0.01), square = F.Square(f) + 0.5, hollow = hollow }
      for kind, tone in pairs(tones) do
        assert.is_true(worst_error(tone, f, 44100) < 2, ("%s at %g Hz"):format(kind, f))
      end
    end
  end)

  it("is right at any sample rate", function()
    for _, rate in ipairs { 8000, 12000, 44100, 96000, 192000 } do
      for _, f in ipairs { 60, 220, 2200 } do
        assert.is_true(worst_error(F.Sine(f), f, rate) < 2, ("%g Hz at %d"):format(f, rate))
      end
    end
  end)

  it("tags a glide with the right times", function()
    for _, frame in ipairs(run("pitch", {}, rendered(F.Sine(F.Line(200, 400, 0.5)), 0.5))) do
      assert.is_true(cents(frame.Frequency, 200 + 400 * frame.time) < 3)
    end
  end)

  it("keeps the last note through noise, with no confidence", function()
    local frames = run("pitch", {}, rendered(F.Sine(330):cut(0, 0.2) .. F.Noise(0.1), 0.5))
    assert.are.equal(0, frames[#frames].Confidence)
    assert.is_true(cents(frames[#frames].Frequency, 330) < 20)
  end)

  it("has 0.985 of a singer's voiced frames within 50 cents #conformance", function()
    local frames, voiced, right = run("pitch", {}, shell.SHARED .. "/data/recordings/vocadito_1.wav"), 0, 0
    local times, truth = column_of "vocadito_1_f0.csv"
    for index, time in ipairs(times) do
      local frame = frames[math.floor((time - frames[1].time) * frames.rate + 1.5)]
      voiced = voiced + (truth[index] > 0 and 1 or 0)
      right = right + (truth[index] > 0 and frame and cents(frame.Frequency, truth[index]) <= 50 and 1 or 0)
    end
    assert.is_true(right / voiced >= 0.985, right / voiced)
  end)
end)

describe("onsets", function()
  it("finds each burst within 10 ms, and nothing else, at any rate and gain", function()
    local bursts = F.Sound(support.INPUTS .. "bursts.wav")
    for _, source in ipairs { bursts, rendered(bursts * 0.05, 2.29, 96000), rendered(bursts, 2.29, 16000) } do
      for _, notes in ipairs { true, false } do
        support.near(
          { { 0.2 }, { 0.55 }, { 0.8 }, { 1.25 }, { 1.45 }, { 1.9 } },
          run("onsets", { notes = notes }, source),
          0.01
        )
      end
    end
  end)

  it("finds legato notes, and is not fooled by vibrato", function()
    local steps = F.Constant(220, 0.5) .. F.Constant(247, 0.4) .. F.Constant(208, 0.6)
    local melody = F.Saw((steps >> F.OnePole(15)):at_least(200) * (1 + F.Sine(5.5, 0.015)), 0.3) >> F.OnePole(900)
    support.near({ { 0 }, { 0.5 }, { 0.9 } }, run("onsets", {}, rendered(melody, 1.5)), 0.05)
  end)

  it("finds the strokes of real drums", function()
    local strokes, times = {}, {}
    for index, name in ipairs {
      "bd_haus",
      "drum_cymbal_closed",
      "drum_snare_hard",
      "tabla_na",
      "drum_tom_mid_hard",
      "tabla_tun1",
    } do
      times[index] = 0.25 * index
      strokes[index] = F.Silence(times[index]) .. F.Sound(sound.SAMPLES .. name .. ".flac") * 0.4
    end
    assert.are.equal(1, (support.f_measure(run("onsets", {}, rendered(F.Mix(strokes), 2)), times)))
  end)

  it("has an F-measure of 0.65 on a singer #conformance", function()
    local markers = run("onsets", {}, shell.SHARED .. "/data/recordings/vocadito_1.wav")
    assert.is_true(support.f_measure(markers, (column_of "vocadito_1_notesA1.csv")) >= 0.65)
  end)
end)

describe("the stated latency", function()
  it("is what frames have", function()
    local samples = sound.samples(F.Silence(0.1) .. F.Saw(200), 14400)
    for _, case in ipairs { { "pitch", 0.044 }, { "onsets", 0.097 }, { "onsets", 0.017, notes = false } } do
      local operator, worst = F.Operator(case[1], { notes = case.notes }), 0
      for index, sample in ipairs(samples) do
        for _, frame in ipairs(operator:push(sample)) do
          worst = math.max(worst, index / 48000 - frame.time)
        end
      end
      assert.is_near(operator.latency, worst, 2e-4)
      assert.is_near(case[2], worst, 1e-3)
    end
  end)
end)
