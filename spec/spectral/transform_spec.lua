local F = require "fermata"
local core = require "fermata.native"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local function bypass(bin)
  return bin.real, bin.imag
end

local function noise(frames, seed)
  return (F.render(F.Noise(), { duration = F.samples(frames), seed = seed }))
end

local function residue(signal, options)
  local _, _, report = sound.perform(signal, options)
  return report.peak
end

describe("a spectral bypass", function()
  local short = noise(3000)

  for _, window in ipairs { "hann", "hamming", "blackman", "triangle", "square" } do
    it("is exact, or refused, at every overlap of a " .. window .. " window", function()
      for power = 0, 6 do
        local function make()
          return F.Spectral { size = 256, overlap = 1 << power, window = window, bypass }
        end
        if power == 0 and window ~= "hamming" and window ~= "square" then
          sound.refuses(make, "cannot be inverted", "overlap of 2")
        else
          assert.is_true(residue((short >> make()) - short) < 1e-5, "overlap " .. (1 << power))
        end
      end
    end)
  end

  it("is the file itself, at every size, with a latency of at most size plus hop", function()
    for power = 4, 16 do
      local size = 1 << power
      local dry = noise(2 * size + 100)
      local wet = dry >> F.Spectral { size = size, bypass }
      assert.is_true(sound.difference(F.render(wet), dry) < 1e-5, "size " .. size)
      assert.is_true(core.measure(wet).latency <= size + size // 4)
    end
  end)

  it("holds at every vector width", function()
    for _, lanes in ipairs { 4, 8, 16 } do
      for _, size in ipairs { 16, 32, 512, 16384 } do
        local wet = short >> F.Spectral { size = size, overlap = 16, bypass }
        assert.is_true(residue(wet - short, { lanes = lanes }) < 1e-5)
      end
    end
  end)

  it("gives the same samples at any block, whether or not its work is spread", function()
    local dry = noise(20000)
    for _, shape in ipairs { { 16, 4 }, { 1024, 4 }, { 8192, 2 }, { 8192, 64 } } do
      local gate = F.SpectralGate { threshold = F.Line(0, 0.03, 0.3), size = shape[1], overlap = shape[2] }
      assert.is_true(sound.peak(sound.list((sound.at_any_block(dry >> gate)))) > 0.5)
    end
  end)

  it("allocates nothing on the audio thread at any size, though some plans of FFTW would #unsanitized", function()
    local folder <close> = shell.folder {
      ["s.lua"] = "for power = 4, 16 do play(Noise(0.01) >> SpectralGain { size = 1 << power }) end",
    }
    local audit = "LD_PRELOAD='" .. shell.BUILD .. "/lib/audit.so'"
    assert.matches("audit: %d%d+ pulls, 0 violations", (folder:fermata("play s.lua --device null --duration 1", audit)))
  end)

  it("runs once for each channel, and starts clean in each pass of a loop", function()
    local stereo = short | noise(3000, 1)
    assert.is_true(residue((stereo >> F.Spectral { bypass }) - stereo) < 1e-5)
    local looped = (short >> F.Spectral { size = 256, bypass }):cut(0, F.samples(1000)):loop(5)
    assert.is_true(residue(looped - short:cut(0, F.samples(1000)):loop(5)) < 1e-5)
  end)
end)

describe("Spectral", function()
  it("scales a full-scale sine to magnitude 1 at any size and window", function()
    for _, window in ipairs { "hann", "hamming", "blackman", "triangle", "square" } do
      for _, size in ipairs { 64, 4096 } do
        local peak = F.Spectral {
          size = size,
          window = window,
          ifft = false,
          function(bin)
            return bin.magnitude:peak()
          end,
        }
        assert.is_near(1, sound.samples(F.Sine(12000) >> peak, 9000)[8000], 2e-3)
      end
    end
  end)

  it("reaches the bins at 0 Hz and at Nyquist", function()
    local alternating = F.Buffer({ 1, -1 }):loop(2000)
    for _, index in ipairs { 0, 32 } do
      local only = F.Spectral {
        size = 64,
        overlap = 1,
        window = "square",
        function(bin)
          return bin.real * bin.index:equals(index), 0
        end,
      }
      sound.follows(sound.samples(alternating + 0.25 >> only, 640), function(frame)
        return index == 0 and 0.25 or 1 - frame % 2 * 2
      end)
    end
  end)

  it("puts a partial in its own bin and in no other, in frames that are taken in pieces", function()
    for power = 12, 16 do
      local size = 1 << power
      for _, index in ipairs { 1, size // 8 + 77, size // 4, size // 2 - 301 } do
        local wave = {}
        for frame = 0, size - 1 do
          wave[frame + 1] = math.cos(2 * math.pi * index * frame / size + 1)
        end
        local parts = F.Spectral {
          size = size,
          overlap = 1,
          window = "square",
          ifft = false,
          function(bin)
            return bin.real:at(index), bin.imag:at(index), (bin.magnitude * (1 - bin.index:equals(index))):peak()
          end,
        }
        local heard = F.render(F.Buffer(wave) >> parts)
        for channel, expected in ipairs { math.cos(1), math.sin(1), 0 } do
          assert.is_near(expected, sound.list(heard, channel)[size // 2], 1e-5)
        end
      end
    end
  end)

  it("has several inputs and outputs", function()
    local a, b = noise(2000), noise(2000, 1)
    local matrix = F.Spectral {
      inputs = 2,
      function(x, y)
        return y.real, y.imag, x.real + y.real, x.imag + y.imag, x.real, x.imag
      end,
    }
    assert.is_true(residue(((a | b) >> matrix) - (b | a + b | a)) < 1e-5)
  end)

  it("synthesises with no input, from its first frame and not before", function()
    local tone = F.Spectral {
      inputs = 0,
      params = { amp = 0.5 },
      function(bin, p)
        local phase = bin.advance:recur(function(last, step)
          return (last + step):wrap()
        end)
        return F.polar(bin.index:equals(21) * p.amp, phase)
      end,
    }
    local list = sound.samples(F.Silence(F.samples(2000)) .. tone, 12000)
    assert.are.equal(0, sound.peak(list, 0, 2000))
    assert.is_near(0.5, sound.peak(list, 2000, 2050), 0.01)
    assert.is_near(0.5, sound.component(list, 21 * 48000 / 1024, 2000), 1e-4)
  end)

  it("reads a parameter at the centre of each frame", function()
    for _, size in ipairs { 512, 8192 } do
      local faded = F.Constant(1) >> F.SpectralGain { gain = F.Line(0, 1, 1), size = size }
      assert.is_near(0.5, sound.samples(faded, 24001)[24001], 1e-3)
    end
  end)

  it("places an analysis at the centre of its frame", function()
    local time = F.Spectral {
      size = 512,
      ifft = false,
      function(bin)
        return bin.time * bin.rate
      end,
    }
    sound.follows(sound.samples(F.Sine() >> time, 2000), function(frame)
      return (frame + 64) // 128 * 128
    end, 1e-3)
  end)

  it("takes controls, addresses and automation", function()
    local fx = F.SpectralGain { name = "level", size = 64 }
    local list = sound.samples(F.Timeline {
      F.Constant(1, 0.3) >> fx,
      F.Interval { at = 0.1, F.Message("/level/gain", 0.25) },
      F.Interval { at = 0.2, F.Automation { fx.Gain, { 0, 0 }, { 0.1, 1 } } },
    })
    assert.is_near(1, list[4700], 1e-5)
    assert.is_near(0.25, list[4900], 1e-5)
    assert.is_near(0.5, list[12001], 1e-3)
  end)

  it("silences a frame that blows up, names itself, and recovers", function()
    local wild = F.Spectral {
      size = 256,
      params = { power = F.Line(0, 1, 0.1):below(0.5) * 99 },
      function(bin, p)
        return bin.real * p.power:exp(), bin.imag
      end,
    }
    local problems = {}
    local list = sound.samples(F.Sine(1000) >> wild, 9600, {
      on_problem = function(problem)
        problems[#problems + 1] = tostring(problem)
      end,
    })
    assert.are.equal(0, sound.peak(list, 0, 2000))
    assert.is_near(1, sound.component(list, 1000, 4800), 1e-4)
    assert.is_truthy(problems[1]:find("Spectral gave NaN", 1, true), problems[1])
  end)

  it("silences the whole of a large frame for one bad bin, in that output alone", function()
    local dry = noise(40000)
    local halves = F.Spectral {
      size = 16384,
      function(bin)
        return bin.real * (bin.index:equals(1500) * 99):exp(), bin.imag, bin.real, bin.imag
      end,
    }
    local heard = F.render(dry >> halves, { on_problem = function() end })
    assert.are.equal(0, sound.peak(sound.list(heard, 1)))
    assert.is_true(sound.difference(F.render(heard:pick(2)), dry) < 1e-5)
  end)

  it("takes new settings, and refuses those that cannot work", function()
    local fx = F.Spectral { bypass }
    fx.size, fx.window = 128, "blackman"
    assert.are.equal(128, core.measure(F.Noise() >> fx).latency)
    sound.refuses(function()
      fx.overlap = 1
    end, "transform_spec.lua:", "blackman window with overlap 1")
    assert.are.equal(4, fx.overlap)
    for expected, fields in pairs {
      ["size must be a power of two from 16 to 65536, got 1000"] = { size = 1000, bypass },
      ["got 131072"] = { size = 131072, bypass },
      ["overlap must be a power of two from 1 to 64, got 3"] = { overlap = 3, bypass },
      ["at most the size"] = { size = 16, overlap = 32, bypass },
      ["did you mean 'hann'"] = { window = "han", bypass },
      ["did you mean 'size'"] = { sise = 64, bypass },
      ["needs one function"] = { size = 64 },
      ["'width' has a meaning already"] = { params = { width = 1 }, bypass },
      ["gain must be a finite number or a signal"] = { params = { gain = true }, bypass },
    } do
      sound.refuses(function()
        F.Spectral(fields)
      end, expected)
    end
  end)
end)
