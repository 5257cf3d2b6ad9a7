local F = require "fermata"
local core = require "fermata.native"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local GAIN = 'process = *(hslider("Out gain [unit:x]", 0.5, 0, 4, 0.1));'

describe("Faust", function()
  local noise = F.render(F.Noise():cut(0, 0.1))

  it("is an effect, once for each channel, and a generator", function()
    assert.are.equal(0, sound.difference(F.render((noise | -noise) >> F.Faust(GAIN)), F.render((noise | -noise) * 0.5)))
    local tone = F.Faust { 'import("stdfaust.lib"); process = os.osc(nentry("freq", 1, 1, 2e4, 1)), 0.25;', freq = 997 }
    assert.are.same({ 2, math.huge }, { tone.width, tone.length })
    assert.is_near(997, sound.pitch(sound.samples(tone, 9600, { rate = 44100 }), 0, nil, 44100), 0.05)
  end)

  it("follows a signal in every frame, within the slider's range", function()
    local ramp = F.render(F.Line(-1, 5, 0.1))
    local wet = sound.at_any_block(noise >> F.Faust(GAIN, { out_gain = ramp }))
    assert.are.equal(0, sound.difference(wet, F.render(noise * ramp:at_least(0):at_most(4))))
  end)

  it("gives the same samples at any block", function()
    sound.at_any_block(noise >> F.Faust "process(x) = x * 0.37 / sqrt(x * x + 0.3) + 0.11 * x + x / 3;")
  end)

  it("gives its sliders addresses and automation", function()
    local fx = F.Faust { GAIN, name = "amp" }
    local list = sound.samples(F.Timeline {
      F.Constant(1, 0.3) >> fx,
      F.Interval { at = 0.1, F.Message("/amp/out_gain", 2) },
      F.Interval { at = 0.2, F.Automation { fx:param "Out gain", { 0, 0 }, { 0.1, 1 } } },
    })
    assert.are.same({ 0.5, 2, 0.5 }, { list[4800], list[4801], list[12001] })
  end)

  it("names controls that collide with a method, or with each other", function()
    local code = [[process = hslider("width", 1, 0, 9, 1), hslider("h:a/level", 2, 0, 9, 1),
      hslider("h:b/level", 3, 0, 9, 1), button("gate"), hslider("input", 4, 0, 9, 1);]]
    local fx = F.Faust { code, width = 7, b_level = 8, gate = true }
    fx:param("input", 5)
    fx.a_level = 6
    local buffer, found = F.render(fx, { duration = 0.01 }), {}
    for channel = 1, fx.width do
      found[channel] = buffer:get(1, channel)
    end
    assert.are.same({ 7, 6, 8, 1, 5 }, found)
    assert.are.equal(7, fx.width_)
    sound.refuses(function()
      F.Faust { code, gait = 1 }
    end, "did you mean 'gate'")
  end)

  it("makes parameters of those that are given, where there are too many", function()
    local fx = F.Faust { 'process = sum(i, 80, hslider("s%2i", 1, 0, 100, 1));', s79 = 21 }
    assert.are.same({ 100 }, sound.samples(fx, 1))
    sound.refuses(function()
      fx:param "s78"
    end, "64 of its 80", "in the constructor")
  end)

  it("starts afresh in each pass, rings on, and has the latency that it declares", function()
    local counted = F.Faust("process = +(1) ~ _;"):cut(0, F.samples(3)):loop(2)
    assert.are.same({ 1, 2, 3, 1, 2, 3 }, sound.samples(counted))
    assert.are.equal(4800 + 48000, #F.render(noise >> F.Faust "process = @(48000);"))
    local late = noise >> F.Faust 'declare latency "100"; process = @(100);'
    assert.are.equal(100, core.measure(late).latency)
    assert.are.equal(0, sound.difference(F.render(late), noise))
  end)

  it("survives a division by zero, and an index out of range", function()
    local divisors = F.Buffer { 2, 0, -1, 0.5 }
    local program = F.Faust "process = 7 % int(_);"
    assert.are.same({ 1, 0, 0, 0 }, sound.samples(divisors >> program))
    assert.are.same(
      { 0, 0 },
      sound.samples(F.Buffer { 1e14, 0 } >> F.Faust "process(x) = int(x) % int(0 - min(x, 1));", 2)
    )
    assert.are.same({ 0 }, sound.samples(F.Faust "process = rdtable(4, 7 % (+(1) ~ _ - 1), 0);", 1))
    local wild = F.Buffer { 1, 1e8, -1e8, 0 }
    assert.are.same(
      { 3, 3, 1, 2 },
      sound.samples(wild >> F.Faust "process = waveform{1, 2, 3}, int(_ + 1) : rdtable;", 4)
    )
    assert.are.equal(4, #sound.samples(wild >> F.Faust "process(x) = x @ int(abs(x) * 5);", 4))
  end)

  it("is silenced if it blows up, and named", function()
    local problem
    local list = sound.samples(F.Buffer { 1, 0, 2 } >> F.Faust "process = 1 / _;", 3, {
      on_problem = function(found)
        problem = tostring(found)
      end,
    })
    assert.are.same({ 1, 0, 0.5 }, list)
    assert.is_truthy(problem:find("Faust gave NaN", 1, true))
  end)

  it("reads a file as editors save it, with its imports beside it", function()
    local folder <close> = shell.folder {
      ["a.dsp"] = '\u{FEFF}// é\r\nimport("mine.lib");\r\nprocess = level;\r\n',
      ["mine.lib"] = "level = 0.25;",
      ["bad.dsp"] = "a = 1;\r\rprocess = b;",
    }
    local first = F.Faust(folder:file "a.dsp")
    folder:write("mine.lib", "level = 0.5;")
    assert.are.same({ 0.75 }, sound.samples(first + F.Faust(folder:file "a.dsp"), 1))
    sound.refuses(function()
      F.Faust(folder:file "bad.dsp")
    end, "bad.dsp:3: undefined symbol : b")
  end)

  it("shows Faust's errors, with their line", function()
    for code, expected in pairs {
      ["a = 1;\nprocess = +(;"] = "line 2 of the program: syntax error, unexpected ENDDEF\n    process = +(;",
      ["process = _, _ : _;"] = "sequential composition",
      ["f(x) = f(x + 1); process = f(1);"] = "stack overflow",
      ['process = 0, 0 : soundfile("a", 1);'] = "soundfile is not supported",
      ["missing.dsp"] = "cannot read",
    } do
      sound.refuses(function()
        F.Faust(code)
      end, "faust_spec.lua:", expected)
    end
  end)

  it("names the package when libfaust is absent, and the rest works", function()
    local folder <close> = shell.folder {
      ["a.lua"] = 'return Faust "process = 0;"',
      ["b.lua"] = "return Noise() >> PitchShift(3)",
    }
    local output, status = folder:fermata("render a.lua -o a.wav --duration 0.1", "FERMATA_LIBFAUST=/none.so")
    assert.are.equal(1, status)
    assert.is_truthy(output:find("a.lua:1: Faust: it needs the Debian package libfaust2", 1, true), output)
    assert.are.equal(0, select(2, folder:fermata("render b.lua -o b.wav --duration 0.1", "FERMATA_LIBFAUST=/none.so")))
  end)
end)

describe("Spectral { faust = }", function()
  local noise = F.render(F.Noise():cut(0, 0.4))

  it("is a bypass at any block and size, with or without the index", function()
    for _, code in ipairs { "process = _, _;", "process = _, _, !;" } do
      for _, size in ipairs { 16, 1024, 16384 } do
        assert.is_true(
          sound.difference(sound.at_any_block(noise >> F.Spectral { faust = code, size = size }), noise) < 1e-5
        )
      end
    end
  end)

  it("takes three inputs for each channel", function()
    local other = F.render(F.Saw():cut(0, 0.4))
    local swapped = (noise | other) >> F.Spectral { faust = "process(a, b, i, c, d) = c, d, a, b;" }
    assert.is_true(sound.difference(F.render(swapped), F.render(other | noise)) < 1e-5)
  end)

  it("sees every bin unscaled, and is told the size and the hop", function()
    local code = [[process(a, b, i) = i, (max ~ *(i > 0))(sqrt(a * a + b * b)), (+(1) ~ *(i > 0)),
      nentry("fftSize", 1, 1, 2, 1), nentry("fftHopSize", 1, 1, 2, 1);]]
    local fx = F.Spectral { faust = code, ifft = false, size = 8192, overlap = 8 }
    local seen = F.render(F.Sine(750) >> fx, { duration = 0.3 })
    for channel, expected in ipairs { 4096, 2048, 4097, 8192, 1024 } do
      assert.is_near(expected, seen:get(12000, channel), 0.01)
    end
  end)

  it("synthesises from the index alone", function()
    local fx = F.Spectral { inputs = 0, faust = "process(a, b, i) = (i == 16) * 256, 0;" }
    assert.is_near(0.5, sound.component(sound.samples(fx, 4800), 750), 1e-4)
  end)

  it("refuses a program of the wrong shape", function()
    sound.refuses(function()
      F.Spectral { faust = "process = +;" }
    end, "(real, imaginary) for each channel", "ifft = false")
    sound.refuses(function()
      F.Spectral { faust = "process = _, _, _, _;", inputs = 1 }
    end, "too many for inputs = 1")
  end)
end)
