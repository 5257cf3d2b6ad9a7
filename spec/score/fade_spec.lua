-- Fades lie where their interval really starts and ends, whatever has become of its clock.
local F = require "fermata"
local sound = require "spec.support.sound"

local Interval, Sequence, Constant, beats = F.Interval, F.Sequence, F.Constant, F.beats
local RATE = 8000

local function level(time, fields)
  fields = fields or {}
  fields[1], fields.duration = Constant(1), time
  return Interval(fields)
end

--- Renders "faded" after 0.1 s of silence, and returns its samples, without those.
local function render(faded, cues, from)
  local score = Sequence { name = "top", F.Silence(0.1), faded }
  local buffer = sound.at_any_block(score, { rate = RATE, cues = cues, from = from })
  return table.move(sound.list(buffer), from and 1 or RATE // 10 + 1, #buffer, 1, {})
end

local function fades_over(samples, seconds, length)
  assert.near(length * RATE, #samples, 1)
  sound.follows(samples, function(frame)
    return math.min((length - frame / RATE) / seconds, 1)
  end, 1e-3)
end

describe("a fade out", function()
  -- Each lasts two beats.
  -- stylua: ignore
  local CONTENTS = {
    ["an interval"] = function() return level(beats(2)) end,
    ["a signal"] = function() return Constant(1, beats(2)) end,
    ["a product"] = function() return Constant(1, beats(2)) * Constant(1, 10) end,
    ["a stream"] = function() return Constant(1, beats(1.9)) .. Constant(1, beats(0.1)) end,
    ["a sequence"] = function() return Sequence { level(beats(1.8)), level(beats(0.1)), level(beats(0.1)) } end,
    ["a loop"] = function() return F.Loop { times = 20, level(beats(0.1)) } end,
    ["a choice"] = function() return Sequence { level(beats(1.9)), F.Choice { level(beats(0.1)), level(9) } } end,
    ["a timeline"] = function()
      return F.Timeline {
        level(beats(1.9), { name = "first" }),
        level(beats(0.05), { name = "second", after = "first" }),
        level(beats(0.05), { after = { "first", "second" } }),
      }
    end,
    ["a Seq"] = function()
      local steps = F.Seq { target = F.Control "/step", values = { 1, 2 }, durations = beats(0.25), times = 4 }
      return Interval { steps } * 0 + Constant(1, beats(1)) + (F.Silence(beats(1)) .. Constant(1, beats(1)))
    end,
    ["an automation"] = function()
      return Interval { F.Automation { F.Control "/step", { 0, 0 }, { beats(2), 1 } }, level(beats(2)) }
    end,
  }

  for name, content in pairs(CONTENTS) do
    it(("takes the last 0.2 s of %s, at any tempo"):format(name), function()
      for _, tempo in ipairs { 90, 120, 160 } do
        local function faded()
          return Interval { fade_out = 0.2, content() }
        end
        fades_over(render(faded(), { { 0, "/top/tempo", tempo } }), 0.2, 120 / tempo)
        fades_over(render(faded(), { { 0.35, "/top/tempo", tempo } }), 0.2, 0.25 + 90 / tempo)
      end
    end)
  end

  it("follows the speed, the tempo and the meter of an interval inside it", function()
    for cue, length in pairs { speed = 0.25, tempo = 30, meter = 0.25 } do
      local inner = level(F.bars(0.25), { name = "inner" })
      local faded = Interval { fade_out = 0.2, Sequence { level(0.3), inner } }
      fades_over(render(faded, { { 0.2, "/inner/" .. cue, 2 } }), 0.2, 0.3 + length)
    end
  end)

  it("follows a tempo that a curve moves", function()
    local faded = Interval { fade_out = 0.2, F.Loop { times = 8, level(beats(0.25)) } }
    local curve = F.Automation { "/top/tempo", { 0, 60 }, { 4, 300 } }
    local samples = render(Interval { duration = 1.5, curve, faded })
    local length = math.sqrt(5) - 1 -- where t + t^2 / 2 is 2 beats
    fades_over(table.move(samples, 1, math.floor(length * RATE), 1, {}), 0.2, length)
  end)

  it("goes on from its gain when the tempo changes in the middle of it", function()
    for _, faded in ipairs { level(beats(2), { fade_out = 0.4 }), Interval { fade_out = 0.4, level(beats(2)) } } do
      local samples = render(faded, { { 0.9, "/top/tempo", 60 } })
      assert.are.equal(1.2 * RATE, #samples)
      sound.follows(samples, function(frame)
        local time = frame / RATE
        return time < 0.8 and math.min((1 - time) / 0.4, 1) or 0.5 * (1.2 - time) / 0.4
      end, 1e-4)
    end
  end)

  it("stands at the same gain after a seek into it", function()
    F.Control "/pedal"
    local faded =
      Interval { fade_out = 1, Sequence { level(nil, { trigger = "/pedal", release = 0 }), level(beats(1)) } }
    local cues = { { 0.3, "/pedal" }, { 0.4, "/top/tempo", 60 } }
    local whole = render(faded, cues)
    sound.follows(render(faded, cues, 0.6), function(frame)
      return whole[RATE // 2 + frame + 1]
    end)
  end)

  it("follows an end by name, with no step", function()
    F.Control("/x", { default = 1 })
    local faded =
      Interval { name = "faded", fade_out = 0.1, Interval { condition = "/x > 0", duration = 2, Constant(1) } }
    fades_over(render(faded, { { 0.5, "/faded/trigger" } }), 0.1, 0.5)
  end)
end)

describe("a fade in", function()
  it("counts its beats through a change of tempo", function()
    sound.follows(render(level(2, { fade_in = beats(1) }), { { 0.35, "/top/tempo", 60 } }), function(frame)
      local time = frame / RATE
      return math.min(time < 0.25 and 2 * time or 0.25 + time, 1)
    end, 1e-4)
  end)

  it("is not silenced by a tempo of 0", function()
    sound.follows(render(level(0.5, { fade_in = 0.1, fade_out = 0.1 }), { { 0, "/top/tempo", 0 } }), function(frame)
      return math.min(frame / RATE / 0.1, (0.5 - frame / RATE) / 0.1, 1)
    end, 1e-4)
  end)
end)

describe("a crossfade", function()
  it("lies at the end of a first signal in beats, at any tempo", function()
    for _, tempo in ipairs { 60, 240 } do
      local joined = Constant(1, beats(2)):crossfade(Constant(3, 0.5), 0.1)
      local samples, start = render(joined, { { 0, "/top/tempo", tempo } }), 120 / tempo - 0.1
      assert.near((start + 0.5) * RATE, #samples, 0.5)
      sound.follows(samples, function(frame)
        return 1 + 2 * math.max(math.min((frame / RATE - start) / 0.1, 1), 0)
      end, 1e-3)
    end
  end)
end)
