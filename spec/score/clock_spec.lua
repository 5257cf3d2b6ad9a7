local F = require "fermata"
local sound = require "spec.support.sound"

local Interval, Sequence, beats, smp = F.Interval, F.Sequence, F.beats, F.samples

local function length(score, options)
  return #F.render(score, options)
end

describe("musical time", function()
  it("counts beats and bars by the tempo and meter, inherited or replaced", function()
    assert.are.equal(96000, length(Interval { duration = F.bars(1) }))
    assert.are.equal(144000, length(Sequence { tempo = 60, meter = { 6, 8 }, Interval { duration = "1 bar" } }))
    assert.are.equal(12000 + 4800, length(Sequence { tempo = 60, Interval { tempo = 240, duration = beats(1) + 0.1 } }))
    assert.are.equal(48000, length(Interval { tempo = 60, F.Silence(beats(1)) + F.Silence(0.75) }))
  end)

  it("starts the millionth pass of 0.8 beats at 133 bpm on the frame nearest its date", function()
    local score = Sequence {
      tempo = 133,
      F.Loop { times = 999999, Interval { duration = beats(0.8) } },
      Interval { name = "last" },
    }
    local exact = (2 * 999999 * 2304000 + 133) // (2 * 133)
    local events = sound.events(score, { from = smp(exact - 10) })
    assert.are.equal(exact .. " start last", events[1])
  end)

  it("loses and doubles no beat when the tempo drops to an eighth within a block", function()
    local score = F.Loop { name = "all", tempo = 960, times = 4, Interval { name = "beat", duration = beats(1) } }
    local _, events = sound.at_any_block(score, { cues = { { smp(4001), "/all/tempo", 120 } } })
    local starts = {}
    for _, event in ipairs(events) do
      starts[#starts + 1] = tonumber(event:match "^(%d+) start beat")
    end
    assert.are.same({ 0, 3000, 4001 + 1999 * 8, 4001 + 1999 * 8 + 24000 }, starts)
  end)

  it("repeats no beat when the tempo wavers just after one", function()
    local cues = {}
    for index = 1, 40 do
      cues[index] = { smp(2999 + index), "/all/tempo", index % 2 == 1 and 0 or 1920 }
    end
    cues[41] = { smp(3040), "/all/tempo", 960 }
    local events = sound.events(
      F.Loop { name = "all", tempo = 960, times = 2, Interval { name = "beat", duration = beats(1) } },
      { cues = cues }
    )
    assert.are.same(
      { "0 start all", "0 start beat", "3000 stop beat", "3000 start beat", "6000 stop beat", "6000 stop all" },
      events
    )
  end)

  it("keeps the seconds of a sum when the tempo changes after its beats", function()
    assert.are.equal(
      48000,
      length(Interval { name = "a", duration = beats(1) + 0.5 }, { cues = { { 0.75, "/a/tempo", 30 } } })
    )
  end)

  it("integrates tempo ramps in closed form", function()
    local function four_beats(last)
      return length(Interval { name = "a", duration = beats(4), F.Automation { "/a/tempo", { 0, 60 }, last } }) / 48000
    end
    assert.near(math.sqrt(20) - 2, four_beats { 4, 180 }, 1.1e-5) -- t + t^2 / 4 = 4
    assert.near(math.log(1 + 4 * math.log(2) / 2, 2) * 2, four_beats { 4, 240, "exp" }, 1.1e-5)
    assert.near(4 * math.log(2), four_beats { beats(4), 120 }, 1.1e-5)
    assert.near(4 * 0.5 / math.log(2), four_beats { beats(4), 120, "exp" }, 1e-4)
  end)

  it("multiplies speeds down the tree, for seconds and beats alike", function()
    local inner = Sequence { speed = 4, F.Silence(1), Interval { duration = beats(2) } }
    assert.are.equal(48000, length(Interval { speed = 0.5, inner }))
  end)

  it("takes a speed that is set live, and freezes at 0", function()
    local cues = { { smp(100), "/a/speed", 0 }, { smp(300), "/a/speed", 2 } }
    assert.are.equal(
      750,
      #sound.at_any_block(Interval { name = "a", Interval { duration = smp(1000) } }, { cues = cues })
    )
  end)

  it("takes an automated speed, from outside or on its own clock", function()
    local ramp = { "/a/speed", { 0, 1 }, { 1, 3 } }
    local outside = sound.events(Interval { Interval { name = "a", duration = 1 }, F.Automation(ramp) })
    assert.are.equal(("%.0f stop a"):format(48000 * (math.sqrt(5) - 1) / 2), outside[2])
    assert.near(48000 * math.log(3) / 2, length(Interval { name = "a", F.Automation(ramp) }), 0.5)
  end)

  it("integrates a signal as its speed", function()
    assert.are.equal(2400, #sound.at_any_block(Interval { duration = 0.1, speed = F.Constant(2) }))
    local frames, time = 0, 0
    while time < 9600 do
      frames, time = frames + 1, time + 1 + 0.5 * math.sin(2 * math.pi * 3 * frames / 48000)
    end
    assert.near(frames, #sound.at_any_block(Interval { duration = 0.2, speed = 1 + F.Sine(3, 0.5) }), 1)
  end)

  it("lets max win over a grid point, and not call it a timeout", function()
    F.Control "/pedal"
    local score = Sequence {
      Interval { trigger = "/pedal", quantize = F.bars(1), max = 1 },
      Interval { name = "b", condition = "not timeout" },
    }
    assert.are.equal("48000 start b", sound.events(score, { cues = { { 0.5, "/pedal" } } })[1])
  end)

  it("never stretches or delays the live input", function()
    local input = F.render(F.Noise(), { duration = 0.01 })
    local heard = F.render(Interval { speed = 2, duration = 0.02, F.Input(1) }, { input = input })
    assert.are.equal(0, sound.difference(input, heard))
  end)
end)
