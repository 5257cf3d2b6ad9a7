local F = require "fermata"
local support = require "spec.analysis.support"

local operators = require "fermata.analysis.operators"

local near, rendered, run, series = support.near, support.rendered, support.run, support.series

--- What goes before an operator to feed it from sound.
local function feeding(operator)
  local before = { audio = "", slices = "slice(feed):", spectra = "slice(feed):fft(spectrum):" }
  return before[operator.takes] or "Slicer(feed):Rms(level):"
end

describe("every operator", function()
  local inputs = {
    silence = rendered(F.Silence(), 0.15),
    noise = rendered(F.Noise() * F.Sine(9):above(0), 0.15),
    ["a huge signal"] = rendered(F.Square(50, 1e14), 0.15),
  }

  for name, operator in pairs(operators.built_in) do
    it(name .. " gives no NaN for silence, and the same again after a reset", function()
      -- Frames are made finite as they leave a graph; Clip inside it turns a NaN into its `min`.
      local graph = feeding(operator) .. name .. ":Clip(guard)"
      local analysis = F.Analysis(graph, { ["guard.min"] = -1e38, ["guard.max"] = 1e38, on_warning = function() end })
      for kind, input in pairs(inputs) do
        local frames = analysis:run(input)
        for _, frame in ipairs(kind == "silence" and frames or {}) do
          assert.is_true(math.min(0, table.unpack(frame)) > -1e37, kind)
        end
        if kind == "noise" then
          local stream, samples = analysis:open { rate = 48000, columns = 1 }, require("spec.support.sound").list(input)
          stream:push(table.move(samples, 2000, 5000, 1, {}))
          stream:reset()
          local again = stream:push(samples)
          local last = stream:finish()
          assert.are.same(support.rows(frames), support.rows(table.move(last, 1, #last, #again + 1, again)))
        end
      end
    end)
  end

  it("takes any settings that it accepts without crashing", function()
    math.randomseed(6)
    local numbers, opened = { 0, 1, 2, 3, 5, 0.01, 0.5, -1, -7, 16, 100, 1000 }, 0
    local input = rendered(F.Noise(), 0.3, 8000)
    for _, name in ipairs(require("fermata.check").keys(operators.built_in)) do
      local operator = operators.built_in[name]
      for trial = 1, 12 do
        local before = trial % 4 > 0 and feeding(operator) or trial % 8 > 0 and "mfcc(feed):" or "mel(feed):onseg(cut):"
        local analysis = F.Analysis(before .. name, { on_warning = function() end })
        for _, param in ipairs(operator.params) do
          local _ = math.random(2) == 1
            and pcall(analysis.set, analysis, name .. "." .. param.name, numbers[math.random(#numbers)])
        end
        local passed, problem = pcall(analysis.stream, analysis, input)
        assert.is_true(passed or problem:find("Analysis: " .. name .. ": ", 1, true) ~= nil, problem)
        opened = opened + (passed and 1 or 0)
      end
    end
    assert.is_true(opened > 300)
  end)

  it("is on the reference page, which is current", function()
    local file <close> = assert(io.open "docs/analysis-operators.md")
    assert.is_true(file:read "a" == require("fermata.analysis.reference").page(), "run `make reference`")
  end)
end)

describe("the faults of the originals are absent:", function()
  it("biquad filters at the stated frequency, with any Q", function()
    for q, gain in pairs { [1] = math.sqrt(0.5), [4] = math.sqrt(8) } do
      local frames =
        run("biquad:Slicer:Rms", { ["biquad.Q"] = q, ["Slicer.frameSize"] = 480 }, rendered(F.Sine(1000), 0.1))
      assert.is_near(gain * math.sqrt(0.5), frames[#frames].rms, 1e-3)
    end
  end)

  it("Biquad and MovingAverage count in their input's own rate, and Biquad cuts", function()
    local settings =
      { ["Slicer.frameSize"] = 480, ["Biquad.f0"] = 10, ["Biquad.type"] = "lowshelf", ["Biquad.gain"] = -20 }
    local frames = run("Slicer:Rms:Biquad:MovingAverage", settings, rendered(F.Constant(1), 1))
    assert.is_near(0.1, frames[#frames][1], 1e-4)
    assert.is_near(-0.045, frames[1].time, 1e-9)
  end)

  it("scale converts and raises", function()
    near({ { 0, -20 }, { 0.1, -240 } }, run("scale", { func = "atodb" }, series { 0.1, 0 }))
    near({ { 0, 10 } }, run("scale", { func = "dbtoa" }, series { 20 }))
    near({ { 0, 12.5 } }, run("scale", { func = "pow", outmin = 10, outmax = 20 }, series { 0.5 }))
  end)

  it("finitedif is exact on polynomials, in seconds", function()
    local cubic = {}
    for index = 1, 9 do
      cubic[index] = (index - 1) ^ 3
    end
    near({ { 0.8, 24 } }, run("finitedif", { method = "centered", order = 2, size = 9 }, series(cubic)))
    near({ { 0.8, 48 } }, run("finitedif", { order = 3, accuracy = 6, temporalize = true, dt = 0.5 }, cubic))
  end)

  it("lpcformants gives a resonance's true bandwidth", function()
    local radius, angle, ring = math.exp(-math.pi * 200 / 8000), 2 * math.pi * 1000 / 8000, { rate = 8000 }
    for n = 0, 511 do
      ring[n + 1] = radius ^ n * math.sin(angle * (n + 1))
    end
    local frame = run("Slicer:lpcformants", { ["lpcformants.nFormants"] = 3 }, ring)[1]
    local place = 1
    while math.abs(frame[place] - 1000) > 1 do
      place = place + 2
    end
    assert.is_near(200, frame[place + 1], 1)
  end)

  it("yin works without downsampling", function()
    local frames = run(
      "slice:yin",
      { ["yin.downsampling"] = "none", ["yin.minfreq"] = 60, ["slice.wind"] = 0 },
      rendered(F.Saw(220), 0.1)
    )
    assert.is_near(220, frames[1].Frequency, 0.2)
  end)

  it("empty mel bands are named in a warning", function()
    local warnings = {}
    local function note(warning)
      warnings[#warnings + 1] = warning
    end
    local frame = run("mel", { windsize = 128, numbands = 40, on_warning = note }, rendered(F.Noise(), 0.01))[1]
    local empty = {}
    for band, power in ipairs(frame) do
      empty[#empty + 1] = power == 0 and band - 1 or nil
    end
    assert.are.equal(1, #warnings)
    assert.matches(
      ("^mel: bands: %d of 40 bands hold no bin.*from 0: %s%%)"):format(#empty, table.concat(empty, ", ")),
      warnings[1]
    )
  end)
end)

describe("psy", function()
  it("marks each period", function()
    local frames = run("psy", { minfreq = 60 }, rendered(F.Saw(150, 0.5), 0.3))
    assert.is_true(#frames > 35)
    for index = 2, #frames do
      assert.is_near(150, frames[index].Frequency, 0.5)
      assert.is_near(1 / 150, frames[index].time - frames[index - 1].time, 3e-5)
      assert.is_true(frames[index].Voiced > 0.8)
    end
  end)
end)

describe("wavelet", function()
  it("peaks in the band of a sway, in every mode", function()
    local sway = { rate = 100 }
    for index = 1, 400 do
      sway[index] = math.sin(2 * math.pi * 4 * index / 100)
    end
    local settings = { minfreq = 1, maxfreq = 16, bandsperoctave = 1 }
    local powers = run("wavelet", settings, sway)[400]
    settings.mode = "complex"
    local parts = run("wavelet", settings, sway)[400]
    settings.mode, settings.optimisation = "power", "agressive"
    local held = run("wavelet", settings, sway)[400]
    for band, power in ipairs(powers) do
      assert.is_near(power, parts[2 * band - 1] ^ 2 + parts[2 * band] ^ 2, 1e-5 * (1 + power))
      assert.are.equal(power == math.max(table.unpack(powers)), held[band] == math.max(table.unpack(held)))
    end
  end)
end)

describe("ircamdescriptor", function()
  local function describe_sound(signal, settings)
    settings = settings or {}
    settings.descriptors = "all"
    return run("ircamdescriptor", settings, rendered(signal, 0.1))[2]
  end

  it("describes a sine", function()
    for _, settings in ipairs { {}, { ResampleTo = 11025, windowunit = "msec", WindowSize = 50, HopSize = 10 } } do
      local frame = describe_sound(F.Sine(440, 0.5), settings)
      assert.is_near(0.125, frame.TotalEnergy, 1e-3)
      assert.is_near(880, frame.SignalZeroCrossingRate, 25)
      assert.is_near(440, frame.FundamentalFrequency, 0.5)
      assert.is_near(440, frame.SpectralCentroid, 5)
      assert.is_near(440, frame.SpectralRolloff, 35)
      assert.is_near(0, frame.SpectralVariation, 1e-3)
      assert.is_near(0, frame.Noisiness, 0.01)
      assert.is_near(0.125 ^ 0.23, frame.SpecificLoudness4, 0.01)
      assert.are.equal(1, frame.Chroma9)
    end
  end)

  it("describes partials", function()
    local frame = describe_sound(F.Sine(300, 0.4) + F.Sine(600, 0.2) + F.Sine(1500, 0.2))
    assert.is_near((0.16 + 0.04) / 0.04, frame.HarmonicOddToEvenRatio, 0.05)
    assert.is_near(0.5, frame.HarmonicTristimulus0, 0.01)
    assert.is_near(0.25, frame.HarmonicTristimulus2, 0.01)
    assert.is_near(675, frame.HarmonicSpectralCentroid, 10)
    assert.is_near(0, frame.Inharmonicity, 0.005)
    assert.is_true(describe_sound(F.Sine(300, 0.4) + F.Sine(620, 0.2)).Inharmonicity > 0.02)
  end)

  it("describes noise", function()
    local frame = describe_sound(F.Noise())
    assert.is_near(1 / 3, frame.TotalEnergy, 0.04)
    assert.is_near(12000, frame.SpectralCentroid, 500)
    assert.is_near(24000 / math.sqrt(12), frame.SpectralSpread, 300)
    assert.is_near(0.845, frame.SpectralFlatness3, 0.08) -- of Rayleigh's distribution
    assert.are.same({ 0, 1 }, { frame.FundamentalFrequency, frame.Noisiness })
    assert.is_true(frame.Sharpness > 2 * describe_sound(F.Sine(440)).Sharpness)
  end)
end)
