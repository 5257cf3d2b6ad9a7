local F = require "fermata"
local core = require "fermata.native"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local SWH = "http://plugin.org.uk/swh-plugins/"

for call, prefix in pairs { Ladspa = "", LV2 = SWH } do
  local function plugin(id, fields)
    return F[call](prefix .. id, fields)
  end
  local gain = call == "LV2" and "gain" or "amps_gain"

  describe(call, function()
    local quiet = F.render((F.Noise(0.1) | F.Saw(220, 0.1)):cut(0, 0.2))

    it("nulls the look-ahead limiter against its dry path, at any block", function()
      local wet = quiet >> plugin "fastLookaheadLimiter"
      assert.are.equal(240 + 63, core.measure(wet).latency)
      assert.are.equal(480, core.measure(quiet >> plugin("fastLookaheadLimiter", { block = 1 }), 96000).latency)
      local _, report = F.render((sound.at_any_block(wet - quiet)))
      assert.is_true(report.peak < 1e-5, report.peak)
      assert.is_true(sound.difference(F.render(wet), quiet) < 1e-5)
    end)

    it("limits, when a port says so", function()
      local list = sound.samples(F.Sine(500) >> plugin("fastLookaheadLimiter", { ["Limit (dB)"] = -12 }), 9600)
      assert.is_near(-12, sound.db(sound.peak(list, 4800)), 0.1)
    end)

    it("gives its ports addresses, signals and their range", function()
      local fx = plugin("amp", { name = "fx", block = 1 })
      local list = sound.samples(F.Timeline {
        F.Constant(1, 0.3) >> fx,
        F.Interval { at = 0.1, F.Message("/fx/" .. gain, -20) },
        F.Interval { at = 0.2, F.Automation { fx:param(gain), { 0, 0 }, { 0.1, 1000 } } },
      })
      assert.is_near(1, list[4800], 1e-6)
      assert.is_near(0.1, list[4801], 1e-6)
      assert.is_near(70, sound.db(list[14000]), 1e-3)
      local swept = sound.at_any_block(F.Constant(1, 0.1) >> plugin("amp", { [gain] = F.Line(0, -40, 0.1) }))
      assert.is_near(-40 * 2560 / 4800, sound.db(swept:get(2561)), 1e-3)
    end)

    it("forgets one pass of a loop before the next", function()
      local echo = plugin("delay_n", { max_delay = 0.1, delay_time = 0.015 })
      local list = sound.samples((F.Constant(1) >> echo):cut(0, 0.02):loop(6))
      assert.are.equal(5760, #list)
      for pass = 0, 5 do
        assert.are.same({ 0, 1 }, { list[pass * 960 + 700], list[pass * 960 + 740] })
      end
    end)

    it("explains a wrong name", function()
      sound.refuses(function()
        plugin "fastLookaheadLimitr"
      end, "plugins_spec.lua:", "did you mean '" .. prefix .. "fastLookaheadLimiter'")
      sound.refuses(function()
        plugin("fastLookaheadLimiter", { limt = 1 })
      end, "did you mean 'limit'")
      sound.refuses(function()
        plugin("amp", { block = 48 })
      end, "power of two")
    end)
  end)
end

describe("plug-ins", function()
  it("are found by the end of a URI, or in a file", function()
    assert.is_near(0.1, sound.response(F.LV2 { "eg-amp", gain = -20 }, 440), 1e-5)
    assert.is_near(2, sound.response(F.Ladspa { "amp_mono", file = "/usr/lib/ladspa/amp.so", gain = 2 }, 440), 1e-5)
  end)

  it("can be generators, with bounds that follow the rate", function()
    local tone = F.Ladspa { "sine_fcac", frequency = 30000 }
    assert.is_near(30000, sound.pitch(sound.samples(tone, 9600, { rate = 96000 }), 0, nil, 96000), 2)
  end)

  it("may have ports for events, which stay empty", function()
    assert.are.equal(0, sound.peak(sound.samples(F.Sine() >> F.LV2 "eg-midigate", 640)))
    sound.refuses(function()
      F.LV2 "eg-sampler"
    end, "which fermata does not offer")
  end)

  it("are reset by a worker #threads", function()
    local tone = F.Ladspa("sine_fcac"):cut(0, F.samples(128)):loop(40)
    local list = sound.samples(tone)
    sound.follows(list, function(frame)
      return math.sin(2 * math.pi * 440 * (frame % 128) / 48000)
    end, 1e-3)
  end)

  it("keep the audio thread clean, as Faust and Spectral do #unsanitized", function()
    local folder <close> = shell.folder {
      ["s.lua"] = [[
        local shift = PitchShift(3)
        local chain = Ladspa "amp" >> LV2 "eg-amp" >> Faust "process = + ~ *(0.5);"
          >> Spectral { faust = "process = _, _;" }
        return Interval { duration = 0.5, (Noise() >> chain):cut(0, 0.1):loop() >> shift, function()
          wait(0.2)
          shift.size = 8192
        end }]],
    }
    local output = folder:fermata("play s.lua --device null", "LD_PRELOAD='" .. shell.BUILD .. "/lib/audit.so'")
    assert.matches("audit: %d%d+ pulls, 0 violations", output)
  end)

  it("are listed by a command, which passes over a broken library", function()
    local folder <close> = shell.folder { ["broken.so"] = "no library" }
    local output, status = folder:fermata("plugins fastlook", "LADSPA_PATH=.:/none:/usr/lib/ladspa")
    assert.are.equal(0, status)
    for _, part in ipairs { 'Ladspa "fastLookaheadLimiter"', 'LV2 "' .. SWH, "input_gain", "-20 to 20", "broken.so" } do
      assert.is_truthy(output:find(part, 1, true), part .. " is not in " .. output)
    end
  end)

  it("name the package when lilv is absent, and LADSPA still works", function()
    local folder <close> = shell.folder { ["a.lua"] = 'return Noise() >> Ladspa "amp" >> LV2 "eg-amp"' }
    local output, status = folder:fermata("render a.lua -o a.wav --duration 0.1", "FERMATA_LIBLILV=/none.so")
    assert.are.equal(1, status)
    assert.is_truthy(output:find("a.lua:1: LV2: it needs the Debian package liblilv-0-0", 1, true), output)
    output, status = folder:fermata("plugins", "FERMATA_LIBLILV=/none.so")
    assert.are.equal(0, status)
    assert.is_truthy(output:find("liblilv-0-0", 1, true) and output:find('Ladspa "amp"', 1, true), output)
  end)
end)
