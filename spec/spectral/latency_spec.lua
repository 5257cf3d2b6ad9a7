-- Each score is rendered twice: with spectral bypasses, and with nothing in their place. Alignment
-- means that the two are the same, in samples and in events.
local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local Interval, Sequence, Timeline, Loop, smp = F.Interval, F.Sequence, F.Timeline, F.Loop, F.samples

local function bypass(size)
  return F.Spectral {
    size = size or 512,
    function(bin)
      return bin.real, bin.imag
    end,
  }
end

local function nothing()
  return function(input)
    return input * 1
  end
end

local A = F.render(F.Noise(0.3), { duration = smp(3000), seed = 1 })
local B = F.render(F.Noise(0.3), { duration = smp(2000), seed = 2 })

local function at(frame, ...)
  return Interval { at = smp(frame), ... }
end

--- Each gives a score, from a maker of effects; then its cues, and any further options.
local SCORES = {
  ["sums, products and channels"] = function(fx)
    return ((A >> fx()) + B + (A >> fx(64) >> fx(128)) * F.Sine(300)) | B
  end,
  ["ends of sums and products"] = function(fx)
    return ((B >> fx()) * F.Sine(300) + (A >> fx(64)) * F.Constant(1, smp(700))) .. B
  end,
  ["a number added to a path that ends"] = function(fx)
    return ((B >> fx()) + 0.5) .. A
  end,
  ["a late modulator"] = function(fx)
    return F.Sine(500 + 100 * (A >> fx())):cut(0, smp(2500)) + (B >> F.OnePole(900 + (A >> fx(64))))
  end,
  ["buses"] = function(fx)
    local bus, send = F.Bus(), F.Send(B >> fx(128))
    return Timeline {
      duration = smp(5000),
      at(100, F.Send(A >> fx(), bus, 0.5)),
      at(700, F.Send(B, bus), send),
      at(300, F.Return(bus) >> fx(64), F.Return(send)),
    }
  end,
  ["a send that is cut"] = function(fx)
    local bus = F.Bus()
    return Timeline {
      duration = smp(5000),
      Interval { duration = smp(1000), F.Send(A, bus) * 0 },
      Interval { duration = smp(1500), F.Send(A >> fx(), bus) * 0 },
      F.Return(bus),
    }
  end,
  ["a send from deep inside an early part"] = function(fx)
    local bus = F.Bus()
    local early = Loop { times = 3, Timeline { Interval { duration = smp(700), F.Send(A, bus) } } }
    return Timeline { duration = 0.1, Sequence { early }, F.Send(B >> fx(), bus), F.Return(bus) }
  end,
  ["a send from a part whose tail is cut"] = function(fx)
    local bus = F.Bus()
    local early = Sequence { Interval { duration = smp(700), tail = 0, Interval { F.Send(A, bus) } } }
    return Timeline { duration = 0.1, Sequence { early }, F.Send(B >> fx(), bus), F.Return(bus) }
  end,
  ["nested intervals"] = function(fx)
    return Timeline { at(10, B), at(500, Interval { effects = { fx(128) }, at(0, A >> fx()), B }), at(900, A) }
  end,
  ["sequences"] = function(fx)
    return Sequence { B, A >> fx(), Interval { duration = smp(100), A }, Interval { effects = { fx(64) }, B } }
  end,
  ["cuts, fades and crossfades"] = function(fx)
    return (A >> fx()):cut(smp(700), smp(2000)):fade(smp(200), smp(300)):crossfade(B >> fx(64), smp(400))
  end,
  ["loops"] = function(fx)
    return Loop { times = 3, B >> fx() } + (A >> fx(64)):cut(0, smp(900)):loop(4) + B:loop(2)
  end,
  ["loops shorter than the latency"] = function(fx)
    return Loop { times = 12, Interval { duration = smp(100), A >> fx() } } + (B >> fx()):every(smp(150), 9)
  end,
  ["short loops beside a late path"] = function(fx)
    return Timeline { B >> fx(), Loop { times = 12, Interval { duration = smp(100), A } } }
  end,
  ["short loops through their own effect"] = function(fx)
    return Loop { times = 12, Interval { duration = smp(100), effects = { fx() }, A } }
  end,
  ["a loop of late and early parts"] = function(fx)
    return Loop {
      times = 6,
      Sequence { Interval { duration = smp(90), A >> fx() }, Interval { duration = smp(70), B } },
    }
  end,
  ["fades and releases"] = function(fx)
    return Sequence {
      Interval { duration = smp(1500), fade_in = smp(300), fade_out = smp(400), A >> fx(), B },
      Interval { duration = smp(800), release = smp(600), A >> fx(128), Interval { B >> fx() } },
    }
  end,
  ["a tail that is cut"] = function(fx)
    return Sequence {
      Interval { duration = smp(1000), tail = 0, effects = { fx() }, A },
      Interval { duration = smp(1000), tail = 0, B },
      Interval { duration = smp(1000), tail = smp(500), effects = { F.OnePole(20), fx(64) }, A >> fx(128) },
      B,
    }
  end,
  ["a parent that stops its children"] = function(fx)
    return Sequence { Interval { duration = smp(1000), tail = 0, Interval { A >> fx() }, Interval { B } }, B }
  end,
  ["a trigger"] = function(fx)
    F.Control "/pedal"
    return Sequence { Interval { name = "a", trigger = "/pedal", A:loop() >> fx() }, Interval { name = "b", B } },
      "1234smp /pedal 1"
  end,
  ["automation of a gain"] = function(fx)
    return Interval { name = "a", A >> fx(), F.Automation { "/a/gain", { 0, 0 }, { 0.03, 1 } } }
  end,
  ["a gain that is set by a message"] = function(fx)
    return Timeline { Interval { name = "a", A >> fx() }, at(1000, F.Message("/a/gain", 0.25)) }
  end,
  ["a gain that is set by a cue"] = function(fx)
    return Interval { name = "a", effects = { fx() }, A }, "1000smp /a/gain 0.25"
  end,
  ["a parameter that is set after a late unit"] = function(fx)
    local filter = F.OnePole { 5000, name = "f" }
    return Timeline { A >> fx() >> filter, at(1000, F.Message("/f/cutoff", 200)) }, "2000smp /f/cutoff 3000"
  end,
  ["a control after a late unit"] = function(fx)
    local level = F.Control("/level", { default = 1 })
    local sum = (A >> fx()) * level + level * 0.5 + (B >> fx(64) >> F.OnePole(100 + 2000 * level))
    return sum, "1000smp /level 0.25\n1010smp /level 0\n1300smp /level 1", { duration = 0.1 }
  end,
  ["a control beside a late unit"] = function(fx)
    return (A >> fx()) | F.Control("/level", { default = 1 }) | 0.25, "1000smp /level 0.25", { duration = 0.1 }
  end,
  ["a constant beside a late unit"] = function(fx)
    return Sequence { F.Constant(0.5, smp(700)), Interval { F.Constant(0.25, smp(900)), B >> fx() } }
  end,
  ["the level of a send"] = function(fx)
    local bus = F.Bus()
    return (F.Send(A >> fx(), bus, F.Control("/level", { default = 1 })) + F.Return(bus)):cut(0, 0.1),
      "1000smp /level 0"
  end,
  ["a change of speed"] = function(fx)
    return Interval {
      name = "a",
      Sequence { Interval { duration = F.beats(0.1), F.Sine() >> fx() }, F.Saw():cut(0, 0.02) },
    },
      "500smp /a/speed 2"
  end,
  ["a parameter that a task assigns"] = function(fx)
    local filter = F.OnePole(5000)
    return Interval {
      A >> fx() >> filter,
      function()
        F.wait(0.03)
        filter.cutoff = 200
      end,
    }
  end,
  ["what is mixed with live input"] = function(fx)
    local mic = F.Input(1) * 0
    return Sequence {
      Interval { duration = smp(1500), fade_out = smp(300), mic, A },
      Interval { duration = smp(900), effects = { fx(64) }, Interval { (mic + B) >> F.OnePole(900) }, Interval { A } },
      (mic + A):cut(0, smp(700)) .. B,
      B >> fx(),
    }
  end,
  ["live input on a bus"] = function(fx)
    local bus = F.Bus()
    return Timeline { duration = 0.1, F.Send(F.Input(1) * 0, bus), at(900, F.Send(A, bus)), F.Return(bus), B >> fx() }
  end,
  ["notes"] = function(fx)
    local voice = F.Instrument(function(note)
      return F.Sine(note.frequency) * F.AD(0.001, 0.01)
    end)
    return Interval {
      duration = 0.1,
      voice >> fx(),
      B,
      function()
        F.wait(0.03)
        voice:note(72)
      end,
    }
  end,
  ["late voices"] = function(fx)
    local voice = F.Instrument(function(note)
      return F.Sine(note.frequency) * F.AD(0.001, 0.01) >> fx()
    end, { voices = 2 })
    return Interval {
      duration = 0.15,
      voice,
      B,
      function()
        for _ = 1, 3 do
          F.wait(0.03)
          voice:note(72)
        end
      end,
    }
  end,
  ["a group"] = function(fx)
    local group = F.Group()
    group:start(A >> fx(), smp(300))
    group:start(B, smp(1000))
    return group:cut(0, 0.1)
  end,
  ["a seek"] = function(fx)
    return Timeline { A >> fx(), at(500, B), at(2000, B >> fx(64)) }, nil, { from = smp(1111) }
  end,
  ["a duration"] = function(fx)
    return (A >> fx()) + B, nil, { duration = smp(1500) }
  end,
  ["the input, plain and late"] = function(fx)
    return (F.Input(1) | (F.Input(1) >> fx(128)) | (B >> fx())):cut(0, smp(2500)), nil, { input = A }
  end,
  ["the input in intervals, on a bus and in a voice"] = function(fx)
    local bus = F.Bus()
    local voice = F.Instrument(function()
      return F.Input(1) * F.AD(0.001, 0.01)
    end)
    return Timeline {
      duration = smp(3000),
      Interval { at = smp(100), duration = smp(900), fade_out = smp(300), F.Send(F.Input(1), bus), B },
      at(700, F.Return(bus) >> fx(64)),
      at(2000, F.Input(1) >> fx()),
      at(1100, voice, F.Seq { target = voice, values = { 60 }, durations = { 1 } }),
    },
      nil,
      { input = A }
  end,
  ["the input after a seek"] = function(fx)
    return (F.Input(1) + (B >> fx())):cut(0, smp(2500)), nil, { input = A, from = smp(1111) }
  end,
  ["the input from a file"] = function(fx)
    return (F.Input(1) >> fx()):cut(0, smp(2500)), nil, { input = A }
  end,
}

--- A random score of every form, which is the same for the same seed.
local function random_score(seed, fx)
  math.randomseed(seed)
  local random, bus = math.random, F.Bus()
  local function length()
    return smp(random(150, 1200))
  end
  local function maybe(value)
    return random(3) == 1 and value or nil
  end
  local function part(depth)
    local function inner()
      return part(depth - 1)
    end
    local function interval(form, ...)
      local fields = { ... }
      fields.duration, fields.release, fields.fade_in = maybe(length()), maybe(length()), maybe(length())
      fields.tail, fields.effects = maybe(0), maybe { fx(32 << random(3)) }
      return form(fields)
    end
    local kind = depth == 0 and 0 or random(11)
    return kind == 0 and (random(2) == 1 and A or B):cut(0, length())
      or kind <= 2 and inner() >> fx(32 << random(3))
      or kind == 3 and inner() + inner()
      or kind == 4 and inner() .. inner()
      or kind == 5 and inner() * F.Sine(random(900))
      or kind == 6 and inner():cut(smp(random(0, 100)), length())
      or kind == 7 and interval(Interval, inner(), inner())
      or kind == 8 and interval(Sequence, inner(), inner())
      or kind == 9 and Loop { times = 3, Interval { duration = maybe(length()), effects = maybe { fx(128) }, inner() } }
      or kind == 10 and Interval { duration = length(), F.Input(1), inner() }
      or F.Send(A:cut(0, length()) >> fx(32 << random(3)), bus) + inner()
  end
  return Timeline { part(4), part(2), F.Return(bus) }, nil, { duration = 0.15, input = A }
end

for seed = 1, tonumber(os.getenv "FERMATA_SEEDS") or 25 do
  SCORES["random score " .. seed] = function(fx)
    return random_score(seed, fx)
  end
end

local function perform(make, fx, block, monitored)
  local _ <close> = require("fermata.session").enter(require("fermata.session").new())
  local score, cues, options = make(fx)
  local folder <close> = cues and shell.folder { cues = cues }
  options = options or {}
  options.cues, options.block = folder and folder:file "cues", block
  if monitored then -- as in the replay of a journal that kept the sound card's input
    local checked = require("fermata.perform.options").check("render", options)
    checked.input_from_start = true
    return require("fermata.perform.render").score(score, checked)
  end
  return sound.perform(score, options)
end

describe("latency is aligned over", function()
  for _, name in ipairs(require("fermata.check").keys(SCORES)) do
    it(name, function()
      local dry, dry_events = perform(SCORES[name], nothing)
      local wet, wet_events = perform(SCORES[name], bypass)
      assert.is_true(sound.peak(sound.list(dry)) > 0.05)
      assert.are.same(dry_events, wet_events)
      for channel = 1, dry.width do
        sound.follows(sound.list(wet, channel), function(frame)
          return frame < #dry and dry:get(frame + 1, channel) or 0
        end, 2e-5)
      end
      assert.are.equal(#dry, #wet)
      assert.are.equal(0, sound.difference(wet, (perform(SCORES[name], bypass, 37))))
    end)
  end
end)

describe("the sound card's input", function()
  local SILENT = F.render(F.Silence(0.01))

  it("is never delayed to wait for another path", function()
    for _, score in ipairs {
      F.Input(1) + (F.Silence(1) >> bypass()),
      Timeline { F.Input(1) * 1, F.Silence(1) >> bypass() },
      Interval { F.Input(1) >> F.OnePole(1e6), Interval { F.Silence(1) >> bypass() } },
    } do
      local heard = perform(function()
        return score, nil, { input = A, duration = smp(2000) }
      end, nil, nil, true)
      -- The file drops 512 frames of latency, so what was not delayed comes that much earlier.
      sound.follows(sound.list(heard), function(frame)
        return A:get(frame + 513)
      end)
    end
  end)

  for _, name in ipairs(require("fermata.check").keys(SCORES)) do
    if name:find "live input" or name:find "^random" then
      it("leaves the rest aligned in " .. name, function()
        local function without_sound(fx)
          local score, cues, options = SCORES[name](fx)
          return score, cues, { duration = options and options.duration, input = SILENT }
        end
        local dry, wet = perform(without_sound, nothing, nil, true), perform(without_sound, bypass, nil, true)
        assert.are.equal(#dry, #wet)
        assert.is_true(sound.difference(dry, wet) <= 2e-5)
      end)
    end
  end
end)
