local F = require "fermata"
local sound = require "spec.support.sound"

local smp = F.samples

--- Straight lines through { frame, value } points.
local function through(points)
  return function(frame)
    for index = 2, #points do
      local a, b = points[index - 1], points[index]
      if frame < b[1] then
        return a[2] + (b[2] - a[2]) * (frame - a[1]) / (b[1] - a[1])
      end
    end
    return points[#points][2]
  end
end

--- A signal that holds each { frames, value } in turn.
local function steps(list)
  local values = {}
  for _, step in ipairs(list) do
    for _ = 1, step[1] do
      values[#values + 1] = step[2]
    end
  end
  return F.Buffer(values)
end

describe("AD", function()
  it("is straight, peaks on its frame and ends on its frame", function()
    local samples = sound.list((sound.at_any_block(F.AD(smp(480), smp(1001)))))
    assert.are.equal(1481, #samples)
    assert.are.equal(1, samples[481])
    sound.follows(samples, through { { 0, 0 }, { 480, 1 }, { 1481, 0 } })
  end)

  it("keeps fractions of a frame, and starts at 1 without an attack", function()
    sound.follows(sound.samples(F.AD(smp(10.25), smp(20.5))), through { { 0, 0 }, { 10.25, 1 }, { 30.75, 0 } })
    sound.follows(sound.samples(F.AD(0, smp(100))), through { { 0, 1 }, { 100, 0 } })
  end)

  it("bends as an exponential", function()
    for _, curve in ipairs { 7, -3 } do
      sound.follows(sound.samples(F.AD(0, 0.1, curve)), function(frame)
        return 1 - (1 - math.exp(-curve * frame / 4800)) / (1 - math.exp(-curve))
      end)
    end
  end)

  it("follows tempo and speed", function()
    local samples = sound.samples(F.Interval { tempo = 240, speed = 2, F.AD(F.beats(0.1), 0.05) })
    assert.are.equal(1800, #samples)
    sound.follows(samples, through { { 0, 0 }, { 600, 1 }, { 1800, 0 } })
  end)

  it("goes on from where it is when a time changes", function()
    local decay = steps { { 100, 200 / 48000 }, { 1, 800 / 48000 } }
    sound.follows(sound.samples(F.AD(0, decay), 600), through { { 0, 1 }, { 100, 0.5 }, { 500, 0 } })
  end)

  it("is where it would have been after a cut", function()
    sound.follows(sound.samples(F.AD(1, 600):cut(600.9)), function(frame)
      return (4800 - frame) / 48000 / 600
    end, 2e-7)
  end)
end)

describe("Line", function()
  it("ends on its frame, and a parameter keeps its last value", function()
    assert.are.equal(480, #sound.samples(F.Line(3, -1, smp(480))))
    local held = F.Phasor(0) + F.Line(0, F.Line(3, -1, smp(480)), 0 * F.Sine())
    sound.follows(sound.samples(held, 900), through { { 0, 3 }, { 480, -1 } })
  end)

  it("takes signals for its ends", function()
    sound.follows(sound.samples(F.Line(F.Sine(100), 2, 0.01)), function(frame)
      return math.sin(2 * math.pi * frame / 480) * (1 - frame / 480) + 2 * frame / 480
    end)
  end)
end)

describe("ADSR", function()
  local function adsr(fields)
    fields.attack, fields.decay, fields.sustain, fields.release = smp(100), smp(200), 0.5, smp(400)
    return F.ADSR(fields)
  end

  it("sustains for ever with its gate open", function()
    assert.are.equal(math.huge, adsr({}).length)
    sound.follows(sound.samples(adsr {}, 2000), through { { 0, 0 }, { 100, 1 }, { 300, 0.5 } })
  end)

  it("releases by itself after its duration, from any stage", function()
    local samples = sound.list((sound.at_any_block(adsr { duration = smp(1000) })))
    assert.are.equal(1400, #samples)
    sound.follows(samples, through { { 0, 0 }, { 100, 1 }, { 300, 0.5 }, { 1000, 0.5 }, { 1400, 0 } })
    sound.follows(sound.samples(adsr { duration = smp(50.5) }), through { { 0, 0 }, { 50.5, 0.505 }, { 450.5, 0 } })
    sound.follows(sound.samples(adsr({ duration = smp(200) }):cut(smp(400))), through { { 0, 0.375 }, { 200, 0 } })
  end)

  it("waits for its gate, releases when it falls and starts again from where it is", function()
    local gate = steps { { 30, 0 }, { 500, 1 }, { 200, 0 }, { 100, 1 }, { 1, 0 } }
    sound.follows(
      sound.list((sound.at_any_block(adsr { gate = gate }, { duration = smp(1500) }))),
      through { { 0, 0 }, { 30, 0 }, { 130, 1 }, { 330, 0.5 }, { 530, 0.5 }, { 730, 0.25 }, { 830, 1 }, { 1230, 0 } }
    )
  end)
end)

describe("Phasor", function()
  it("ramps from 0 to 1, either way", function()
    for _, frequency in ipairs { 375, -375 } do
      sound.follows(sound.samples(F.Phasor(frequency), 1000), function(frame)
        return frequency * frame / 48000 % 1
      end)
    end
  end)
end)
