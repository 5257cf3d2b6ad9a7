local F = require "fermata"
local sound = require "spec.support.sound"

local Buffer, Constant, smp = F.Buffer, F.Constant, F.samples

local function channels(signal)
  local buffer, all = sound.at_any_block(signal), {}
  for channel = 1, buffer.width do
    all[channel] = sound.list(buffer, channel)
  end
  assert.near(#buffer / 48000, signal.length, 1e-12)
  assert.are.equal(buffer.width, signal.width)
  return all
end

describe("the algebra of signals", function()
  local a, b = Buffer { 1, 2, 3, 4 }, Buffer { 10, 20 }

  for form, case in pairs {
    ["a + b"] = { a + b, { 11, 22, 3, 4 } },
    ["a - b"] = { a - b, { -9, -18, 3, 4 } },
    ["1 - a"] = { 1 - a, { 0, -1, -2, -3 } },
    ["Mix"] = { F.Mix { a, b, b + 1 }, { 22, 43, 3, 4 } },
    ["a * b"] = { a * b, { 10, 40 } },
    ["b / a"] = { b / a, { 10, 10 } },
    ["-a"] = { -a, { -1, -2, -3, -4 } },
    ["a ^ 2"] = { a ^ 2, { 1, 4, 9, 16 } },
    ["abs, sqrt"] = { (-a * a):abs():sqrt(), { 1, 2, 3, 4 } },
    ["at_most, at_least"] = { a:at_most(3):at_least(2), { 2, 2, 3, 3 } },
    ["above, below"] = { a:above(2) + 2 * a:below(2), { 2, 0, 1, 1 } },
    ["a .. b"] = { a .. b .. b, { 1, 2, 3, 4, 10, 20, 10, 20 } },
    ["crossfade"] = { a:crossfade(b, smp(2)), { 1, 2, 3, 12 } },
    ["a | b"] = { a | b, { 1, 2, 3, 4 }, { 10, 20, 0, 0 } },
    ["pick"] = { (a | b):pick(2, 1, 2), { 10, 20, 0, 0 }, { 1, 2, 3, 4 }, { 10, 20, 0, 0 } },
    ["mono with stereo"] = { (b | b) + a, { 11, 22, 3, 4 }, { 11, 22, 3, 4 } },
    ["stereo with three"] = { (b | b) + (b | b | b), { 20, 40 }, { 20, 40 }, { 10, 20 } },
    ["widths in sequence"] = { b .. (b | -b), { 10, 20, 10, 20 }, { 10, 20, -10, -20 } },
    ["cut"] = { a:cut(smp(1), smp(3)), { 2, 3 } },
    ["cut never pads"] = { a:cut(smp(2), smp(9)), { 3, 4 } },
    ["cut of a sequence"] = { (a .. b .. a):cut(smp(5), smp(8)), { 20, 1, 2 } },
    ["cut of a cut"] = { a:loop(3):cut(smp(3)):cut(smp(2), smp(4)), { 2, 3 } },
    ["fade"] = { Constant(4, smp(6)):fade(smp(2), smp(4)), { 0, 2, 4, 3, 2, 1 } },
    ["loop"] = { (b + 1):loop(2), { 11, 21, 11, 21 } },
    ["loop of none"] = { b:loop(0) .. b, { 10, 20 } },
    ["every"] = { b:every(smp(3), 2), { 10, 20, 0, 10, 20, 0 } },
  } do
    it(form, function()
      assert.are.same({ table.unpack(case, 2) }, channels(case[1]))
    end)
  end

  it("computes powers and tanh to seven digits", function()
    local ramp = {}
    for index = 1, 400 do
      ramp[index] = (index - 200) / 32
    end
    for signal, formula in pairs {
      [Buffer(ramp):tanh()] = function(x)
        return 1 - 2 / (math.exp(2 * x) + 1)
      end,
      [1.5 ^ Buffer(ramp) / 13] = function(x)
        return 1.5 ^ x / 13
      end,
      [Buffer(ramp) ^ 3 / 250] = function(x)
        return x ^ 3 / 250
      end,
    } do
      sound.follows(sound.samples(signal), function(frame)
        return formula(ramp[frame + 1])
      end, 7e-7)
    end
  end)

  it("cuts oscillators and noise where they would have been", function()
    for _, source in ipairs { F.Sine(441.5), F.Saw(1234), F.Noise() } do
      local whole = sound.samples(source:cut(0, smp(1100)))
      assert.are.same({ table.unpack(whole, 1001) }, sound.samples(source:cut(smp(1000), smp(1100))))
    end
  end)

  it("computes an object once under one clock, and anew under another", function()
    local noise = F.Noise()
    assert.are.equal(0, sound.peak(sound.samples(noise - noise, 100)))
    assert.is_true(sound.rms(sound.samples(noise - F.Noise(), 1000)) > 0.7)
    local tone = F.Sine(1000):cut(0, smp(30))
    local twice = sound.samples(tone .. tone)
    assert.are.same({ table.unpack(twice, 1, 30) }, { table.unpack(twice, 31) })
  end)

  it("holds the last value of a parameter's signal, which shortens nothing", function()
    local level = Constant(Buffer { 1, 2 } + 1, smp(4))
    assert.are.same({ 2, 3, 3, 3 }, sound.samples(level))
    assert.are.equal(math.huge, F.Sine(Buffer { 100 }).length)
  end)

  it("gives each use of an effect a run of its own, which assignment reaches", function()
    local filter = F.OnePole(100)
    local chain = filter >> F.Pan(-1)
    local both = (Constant(1) >> chain) + (Constant(2) >> filter)
    filter.cutoff = 1e9
    assert.near(3, sound.samples(both, 1)[1], 1e-6)
    assert.are.equal(1e9, filter.cutoff)
  end)

  it("shows where the parentheses go", function()
    sound.refuses(function()
      return a >> F.Ladder(900) * 0.5
    end, "algebra_spec.lua:", "Ladder has no input", "(a >> Ladder(...)) * x")
  end)

  it("refuses a cycle, with its path", function()
    local tone = F.Sine()
    tone.frequency = tone * 2
    sound.refuses(function()
      F.render(tone, { duration = 1 })
    end, "depends on itself", "* (line", "Sine (line", "Feedback()")
  end)

  it("takes lists of 50,000 that were built in a loop", function()
    local sum, chain = 0, F.Silence(0)
    for index = 1, 50000 do
      sum, chain = sum + Buffer { 1 }, index <= 5000 and chain .. b or chain
    end
    assert.are.same({ 50000 }, sound.samples(sum))
    assert.are.equal(10000, #F.render(chain))
  end)
end)
