local F = require "fermata"
local sound = require "spec.support.sound"

local Interval, Automation, smp = F.Interval, F.Automation, F.samples

describe("processes", function()
  local x
  before_each(function()
    x = F.Control("/x", { default = 0 })
  end)

  it("Automation moves a property every frame, along each kind of curve, and holds", function()
    local level = F.Constant(0)
    local curve = Automation {
      level.Value,
      { 0, 1 },
      { smp(100), 2 },
      { smp(200), 8, "exp" },
      { smp(300), 4, "step" },
      { smp(400), 0, 2 },
    }
    sound.follows(sound.list((sound.at_any_block(Interval { duration = smp(450), level, curve }))), function(frame)
      local u = frame % 100 / 100
      return ({ 1 + u, 2 * 4 ^ u, 8, 4 - 4 * u ^ 2, 0 })[frame // 100 + 1]
    end)
  end)

  it("Automation reaches a named unit's parameter, and lasts to its last point", function()
    local tone = F.Sine { name = "tone", frequency = 1000 }
    local samples = sound.samples(Interval { tone, Automation { "/tone/amp", { 0, 0 }, { smp(480), 1 } } }, 480)
    sound.follows(samples, function(frame)
      return frame / 480 * math.sin(2 * math.pi * frame / 48)
    end)
    assert.are.equal(2, Interval({ Automation { tone.Amp, { 1, 0 }, { 2, 1 } } }).length)
  end)

  it("Automation that is cut short leaves its value there, and the latest one wins", function()
    local score = F.Timeline {
      x,
      Interval { duration = smp(6), Automation { "/x", { 0, 0 }, { smp(10), 10 } } },
      Interval { at = smp(2), Automation { "/x", { 0, 50 }, { smp(2), 50 } } },
    }
    assert.are.same({ 0, 1, 50, 50, 4, 5, 6, 6 }, sound.samples(score, 8))
  end)

  it("Automation is seen by triggers every 64 frames", function()
    local score =
      Interval { Automation { "/x", { 0, 0 }, { smp(1000), 1 } }, Interval { name = "a", trigger = "/x > 0.5" } }
    assert.are.equal("512 stop a", select(2, sound.at_any_block(score))[2])
  end)

  it("Message sets a parameter on its frame, and is traced", function()
    local score =
      F.Sequence { name = "all", F.Constant(1, smp(2)), F.Message("/all/gain", 3, "loud"), F.Constant(1, smp(2)) }
    local buffer, events = sound.at_any_block(score)
    assert.are.same({ 1, 1, 3, 3 }, sound.list(buffer))
    assert.are.equal("2 message /all/gain 3 loud", events[2])
  end)

  it("Mapping passes each message through its curve while its interval runs", function()
    local y = F.Control("/y", { default = -1 })
    F.Control "/in"
    for _, curve in ipairs {
      { { 0, 10 }, { 1, 20 } },
      function(input)
        return 10 + 10 * input
      end,
    } do
      local score = Interval { y, Interval { duration = smp(4), F.Mapping { from = "/in", to = "/y", curve = curve } } }
      local cues = { { smp(1), "/in", 0.5 }, { smp(2), "/in", 7 }, { smp(5), "/in", 0 } }
      assert.are.same({ -1, 15, 20, 20, 20, 20 }, sound.samples(score, 6, { cues = cues }))
    end
  end)

  it("Mapping follows a signal every frame, 64 frames late", function()
    local level = F.Constant(0)
    local mapping = F.Mapping { from = F.Sine(100), to = level.Value, curve = { { -1, 0 }, { 1, 4 } } }
    sound.follows(sound.list((sound.at_any_block(Interval { duration = smp(600), level, mapping }))), function(frame)
      return frame < 64 and 0 or 2 + 2 * math.sin(2 * math.pi * (frame - 64) / 480)
    end, 2e-6)
  end)

  it("a Control is clamped, exact as a signal, and smoothed as a parameter", function()
    local bounded, cues = F.Control("/b", { min = 0, max = 2, default = 1 }), { { smp(2), "/b", 5 } }
    assert.are.same({ 1, 1, 2, 2 }, sound.samples(bounded, 4, { cues = cues }))
    sound.follows(sound.samples(Interval { gain = bounded, F.Constant(1) }, 2000, { cues = cues }), function(frame)
      return frame < 2 and 1 or 2 - math.exp(-(frame - 1) / 240)
    end, 1e-5)
  end)

  it("are refused with the rule that they break", function()
    sound.refuses(function()
      Automation { "/x", { 1, 0 }, { 0.5, 1 } }
    end, "point 2", "in order")
    sound.refuses(function()
      Automation { "/x", { 0, 0 }, { 1, 1, "exp" } }
    end, "cannot reach or cross 0")
    sound.refuses(function()
      Automation { F.Sine().frequency, { 0, 0 } }
    end, "capitalise")
    sound.refuses(function()
      F.render(Interval { F.Biquad { name = "eq", input = x }, F.Message("/eq/gian", 1) })
    end, "processes_spec.lua:", "did you mean '/eq/gain'")
  end)
end)

describe("a mapping that ends before it has seen its signal", function()
  it("leaves an inherited tempo as it was", function()
    local mapping = F.Mapping { from = F.Sine(), to = "/a/tempo", curve = { { -1, 60 }, { 1, 90 } } }
    local score = F.Interval { name = "a", duration = F.beats(0.1), F.Interval { duration = F.samples(10), mapping } }
    assert.are.same({ "0 start a", "2400 stop a" }, sound.events(score, { duration = 0.1 }))
  end)
end)
