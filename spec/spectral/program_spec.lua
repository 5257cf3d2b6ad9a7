local F = require "fermata"
local sound = require "spec.support.sound"

--- What `work` gives in each of the first frames, which are 16 samples apart and have 9 bins.
local function frames_of(work, count, options)
  local fx = F.Spectral { size = 16, overlap = 1, window = "square", ifft = false, inputs = 0, work }
  local list, values = sound.samples(fx, 16 * count, options), {}
  for frame = 1, count do
    values[frame] = list[16 * frame - 7]
  end
  return values
end

local function frame_number(bin)
  return bin.hop:recur(function(last)
    return last + 1
  end)
end

local function near(expected, found, tolerance)
  sound.follows(found, function(index)
    return expected[index + 1]
  end, tolerance or 1e-6)
end

describe("a bin program", function()
  -- Each formula runs on a ramp from -9.7 to 9.3, as values and as Lua's numbers.
  local NUMBER = {
    abs = math.abs,
    sin = math.sin,
    cos = math.cos,
    floor = math.floor,
    exp = math.exp,
    sqrt = function(x)
      return math.sqrt(math.max(x, 0))
    end,
    tanh = function(x)
      return 1 - 2 / (math.exp(2 * x) + 1)
    end,
    round = function(x)
      return math.floor(x + 0.5)
    end,
    wrap = function(x)
      return math.atan(math.sin(x), math.cos(x))
    end,
  }
  local FORMULAS = {
    function(x)
      return (2 - x) * x / 3 + -x
    end,
    function(x)
      return x % 3 + x // 2
    end,
    function(x)
      return x ^ 3 + x ^ 2 + 1.5 ^ x
    end,
    function(x)
      return (F.polar(2, x)) + 3 * select(2, F.polar(x, 1))
    end,
  }

  local function agrees(traced, plain, lanes)
    local found = frames_of(function(bin)
      return traced(frame_number(bin) - 10.7 + bin.index * 0):at(3)
    end, 20, { lanes = lanes })
    for frame, got in ipairs(found) do
      assert.is_near(plain(frame - 10.7), got, 3e-6 * (1 + math.abs(got)))
    end
  end

  it("computes as Lua does, at every vector width", function()
    for _, lanes in ipairs { 4, 8, 16 } do
      for name, plain in pairs(NUMBER) do
        agrees(function(x)
          return x[name](x)
        end, plain, lanes)
      end
      for _, formula in ipairs(FORMULAS) do
        agrees(formula, formula, lanes)
      end
      agrees(function(x)
        return F.choose(x:above(2), x:at_most(5), x:at_least(-4)) + x:below(0) + x:abs():log()
      end, function(x)
        return (x > 2 and math.min(x, 5) or math.max(x, -4)) + (x < 0 and 1 or 0) + math.log(math.abs(x))
      end, lanes)
    end
  end)

  it("sees the bins of a direct transform", function()
    local dry = F.render(F.Noise(), { duration = F.samples(64) })
    for k = 0, 32 do
      local real, imag = 0, 0
      for n = 0, 63 do
        local x = dry:get(n + 1) / 32
        real, imag = real + x * math.cos(math.pi * k * n / 32), imag - x * math.sin(math.pi * k * n / 32)
      end
      local seen = F.render(dry >> F.Spectral {
        size = 64,
        overlap = 1,
        window = "square",
        ifft = false,
        function(bin)
          local x, y = F.polar(bin.magnitude, bin.phase)
          return bin.real:at(k), bin.imag:at(k), x:at(k), y:at(k), bin.frequency:at(k)
        end,
      }, { duration = F.samples(64) })
      for channel, expected in ipairs { real, imag, real, imag, k * 750 } do
        assert.is_near(expected, seen:get(32, channel), 3e-7)
      end
    end
  end)

  it("sees the whole frame, and nothing beyond it", function()
    for expected, work in pairs {
      [36] = function(bin)
        return bin.index:sum()
      end,
      [18] = function(bin)
        return (bin.size / 8):sum()
      end,
      [-2] = function(bin)
        return (bin.index - 10):peak()
      end,
      [6.5] = function(bin)
        return (bin.index ^ 2):at(2.5)
      end,
      [0] = function(bin)
        return (bin.index + 1):at(9) + (bin.index + 1):at(-1) + (1 / (bin.index * 0)):sum()
      end,
      [7] = function(bin)
        return bin.index:at(8 - bin.index):at(1)
      end,
    } do
      near({ expected }, frames_of(work, 1))
    end
  end)

  it("sees earlier frames", function()
    local function run(work)
      return frames_of(function(bin)
        return work(frame_number(bin), bin)
      end, 6)
    end
    near(
      { 0, 0, 1, 2, 3, 4 },
      run(function(n)
        return n:previous(2)
      end)
    )
    near(
      { 1, 2, 2, 2, 5, 6 },
      run(function(n)
        return n:hold(n:above(2) * n:below(5))
      end)
    )
    near(
      { 0, 0, 0, 1, 2, 3 },
      run(function(n, bin)
        return n:previous(bin.index):at(3)
      end)
    )
    near(
      { 0, 0, 1, 2, 3, 4 },
      run(function(n, bin)
        return n:previous(bin.index, 2):at(8)
      end)
    )
    near(
      { 3, 7, 12, 18, 25, 33 },
      run(function(n, bin)
        return n:recur(function(last)
          return last + n + bin.index
        end):at(2)
      end)
    )
  end)

  it("reads stored spectra, between bins and between channels", function()
    local stored = F.Buffer { { 1, 2, 3 }, { 10, 20, 30 } }
    local fx = F.Spectral {
      inputs = 0,
      ifft = false,
      params = { shape = stored, tone = F.render(F.Sine(4687.5, 0.5):cut(0, 0.2)) },
      function(p)
        return p.shape:sum(),
          p.shape:at(0.5, 2),
          p.shape:at(2, 1.5),
          (p.index * stored):sum(),
          p.tone:spectrum():at(100)
      end,
    }
    local found = F.render(fx, { duration = 0.1 })
    for channel, expected in ipairs { 6, 15, 16.5, 8, 0.5 } do
      assert.is_near(expected, found:get(2000, channel), 1e-4)
    end
  end)

  it("draws a random number for each bin and frame, from the seed", function()
    local function run(seed)
      return frames_of(function(bin)
        return bin.random:sum() / 9
      end, 400, { seed = seed })
    end
    assert.are.same(run(1), run(1))
    assert.are_not.same(run(1), run(2))
    assert.is_near(math.sqrt(0.25 + 1 / 108), sound.rms(run(1)), 0.015)
  end)

  it("uses a signal from outside as a parameter", function()
    local level = F.Constant(0.5)
    near(
      { 18 },
      frames_of(function(bin)
        return (bin.index * level):sum()
      end, 1)
    )
  end)

  it("explains mistakes, at their line", function()
    local escaped
    F.Spectral {
      function(bin)
        escaped = bin.real
        return 0, 0
      end,
    }
    for body, expected in pairs {
      ["if bin.index < 3 then return 0, 0 end"] = "choose(a:below(b), x, y)",
      ["return 3 >= bin.index, 0"] = "choose",
      ["return F.choose(bin.index == 3, 1, 0), 0"] = "a:equals(b)",
      ["return math.sin(bin.real), 0"] = "x:sin()",
      ["return bin.magnitud, 0"] = "did you mean 'magnitude'",
      ["return bin.real:sun(), 0"] = "has no method 'sun'",
      ["return bin.real * p.gian, 0"] = "did you mean 'gain'",
      ["return bin * 2"] = "bin.real",
      ["return bin.real + nil, 0"] = "got nil",
      ["return bin.real:previous(-1), 0"] = "whole number",
      ["return bin.real + escaped, 0"] = "only inside the function",
      ["return F.Sine() * bin.real, 0"] = "put the bin value first",
      ["bin.real = 0"] = "return its new parts",
    } do
      local work = load("local bin, p = ...\n" .. body, "@fx.lua", "t", { F = F, math = math, escaped = escaped })
      sound.refuses(function()
        F.Spectral { params = { gain = 1 }, work }
      end, "fx.lua:2:", expected)
    end
    local function magnitudes(bin)
      return bin.magnitude
    end
    sound.refuses(function()
      F.Spectral { magnitudes }
    end, "a real and an imaginary part", "ifft = false")
    sound.refuses(function()
      F.Spectral { ifft = false, magnitudes }
    end, ":sum()")
    sound.refuses(function()
      F.render(F.Noise() >> F.SpectralDelay { longest = 36000 }, { duration = 0.1 })
    end, "MB of frames")
  end)
end)

describe("choose", function()
  it("also takes numbers and signals", function()
    assert.are.same({ 2, 3 }, { F.choose(-1, 2, 3), F.choose(0, 2, 3) })
    assert.are.same({ 3, 2, 2 }, sound.samples(F.choose(F.Buffer { 0, -1, 0.5 }, 2, 3)))
  end)
end)
