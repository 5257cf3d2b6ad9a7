local F = require "fermata"
local effects = require "spec.support.effects"
local sound = require "spec.support.sound"

describe("Convolver", function()
  local function noise(frames, seed)
    return (F.render(F.Noise(), { duration = F.samples(frames), seed = seed }))
  end

  it("is the direct convolution, without latency", function()
    local input, response = noise(1500, 1), noise(1300, 2)
    local x, h = sound.list(input), sound.list(response)
    sound.follows(sound.samples(input >> F.Convolver(response, 0.5, 0.25), 2900), function(frame)
      local sum = 0
      for tap = math.max(0, frame - #x + 1), math.min(frame, #h - 1) do
        sum = sum + h[tap + 1] * x[frame - tap + 1]
      end
      return 0.5 * sum + 0.25 * (x[frame + 1] or 0)
    end, 2e-5)
  end)

  it("gives back a response of any length for each click, wherever that falls", function()
    for _, frames in ipairs { 1, 64, 65, 512, 513, 1024, 1025, 5000, 70000, 400000 } do
      local response, gap = noise(frames), F.Silence(F.samples(frames // 3 + 1))
      local heard = (F.Silence(F.samples(37)) .. (effects.click() + (gap .. effects.click()))) >> F.Convolver(response)
      local expected = F.Silence(F.samples(37)) .. (response + (gap .. response))
      assert.is_true(
        select(2, F.render(heard - expected, { duration = F.samples(2 * frames + 200) })).peak < 3e-6,
        frames
      )
    end
  end)

  it("pairs the channels of the input with those of the response", function()
    local function at(input, channels)
      local lists = {}
      for channel = 1, channels do
        lists[channel] = F.Silence(0.1) .. effects.click() * 10 ^ (channel - 1)
      end
      local response = F.render(channels == 1 and lists[1] or lists[1] | lists[2])
      local buffer, values = F.render(input >> F.Convolver(response)), {}
      for channel = 1, buffer.width do
        values[channel] = math.floor(buffer:get(4801, channel) + 0.5)
      end
      return values
    end
    local stereo = effects.click() * 2 | effects.click() * 3
    assert.are.same({ 1, 10 }, at(effects.click(), 2))
    assert.are.same({ 2, 3 }, at(stereo, 1))
    assert.are.same({ 2, 30 }, at(stereo, 2))
  end)

  it("gives the same samples at any block size, and inside a Feedback cycle", function()
    local input, response = noise(9000, 1), noise(6000, 2)
    local late = F.Timeline { F.Interval { at = F.samples(21), input >> F.Convolver(response) } }
    sound.at_any_block(late, { duration = 0.3 })
    local loop = F.Feedback()
    local cycled = input + loop * 0 >> F.Convolver(response)
    loop.input = cycled
    assert.are.same(sound.samples(input >> F.Convolver(response), 9000), sound.samples(cycled, 9000))
  end)

  it("rings on through a long silence in its response", function()
    local response = F.render(effects.click() .. F.Silence(2) .. effects.click())
    assert.near(1, F.render(effects.click() >> F.Convolver(response)):get(96002), 1e-6)
  end)

  it("keeps the gain of a response that was recorded at another rate", function()
    for _, rate in ipairs { 22050, 96000 } do
      local response = F.render(F.Silence(0.01) .. effects.click() * 0.5 .. F.Silence(0.01), { rate = rate })
      assert.near(0.5, sound.response(F.Convolver(response), 1000), 1e-3)
    end
  end)

  it("can keep the level of noise", function()
    local samples = sound.samples(F.Noise() >> F.Convolver { noise(2000, 5), normalize = true }, 48000)
    assert.near(0, sound.db(sound.rms(samples, 2000) * math.sqrt(3)), 0.3)
  end)

  it("asks for a response, and is silent with an empty one", function()
    sound.refuses(function()
      F.render(effects.click() >> F.Convolver())
    end, "convolver_spec.lua", "needs an impulse response")
    assert.are.equal(0, sound.peak(sound.samples(F.Noise() >> F.Convolver(F.Buffer(0)), 200)))
  end)
end)
