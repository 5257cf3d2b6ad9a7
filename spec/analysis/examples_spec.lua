local F = require "fermata"
local sound = require "spec.support.sound"
local support = require "spec.analysis.support"

local shell = require "spec.support.shell"

local EXAMPLES = shell.ROOT .. "/examples/analysis/"

describe("the examples of analysis", function()
  it("mosaic rebuilds a sound from itself, and otherwise follows the target's loudness", function()
    local speech = support.INPUTS .. "speech.wav"
    local function loudness(source)
      return support.run("Slicer:Rms", { ["Slicer.frameSize"] = 2646 }, source):column(1)
    end
    local wanted = loudness(speech)
    for corpus, least in pairs { [speech] = 0.999, [sound.SAMPLES .. "loop_garzul.flac"] = 0.85 } do
      local got, products, a, b =
        loudness((F.render(EXAMPLES .. "mosaic.lua", { arg = { speech, corpus }, rate = 44100 }))), 0, 0, 0
      for index, value in ipairs(wanted) do
        products, a, b = products + value * got[index], a + value ^ 2, b + got[index] ^ 2
      end
      assert.is_true(products / math.sqrt(a * b) > least, corpus)
    end
  end)

  it("segments prints the same live and offline", function()
    local folder <close> = shell.folder()
    local output = folder:fermata(("render '%ssegments.lua' -o s.wav --rate 44100"):format(EXAMPLES))
    local lines = { offline = {}, live = {} }
    for how, rest in output:gmatch "(%l+) +([^\n]*Hz)" do
      table.insert(lines[how], rest)
    end
    assert.is_true(#lines.live >= 8)
    assert.are.same(lines.offline, lines.live)
  end)

  it("sung-synth follows a voice", function()
    local voice = support.rendered(F.Sine(196, 0.2):cut(0, 0.6), 1.2)
    local samples = sound.samples(EXAMPLES .. "sung-synth.lua", 57600, { input = voice })
    assert.is_true(sound.component(samples, 392, 16000, 28000) > 0.01)
    assert.is_true(sound.component(samples, 2093, 6000, 9000) > 0.02) -- the bell
    assert.is_true(sound.peak(samples, 50000) < 1e-4)
  end)

  it("motion moves on at the shake", function()
    local events = sound.events(EXAMPLES .. "motion.lua", { cues = EXAMPLES .. "motion.cues" })
    assert.is_near(3.05, tonumber(events[3]:match "(%d+) start bell") / 48000, 0.05)
  end)

  it("host.c runs a graph without Lua #unsanitized", function()
    local folder <close> = shell.folder()
    local line =
      "cc -Wall -Werror -I'%s/csrc' '%shost.c' '%s/lib/libfermata-analysis.a' -lfftw3f -lm -pthread && ./a.out"
    assert.matches(
      "^0.046 s: Frequency 440%.%d .* Centroid 440.0\n",
      (folder:run(line:format(shell.ROOT, EXAMPLES, shell.BUILD)))
    )
  end)

  it("the plug-in builds against the installed header alone, and runs offline and live #unsanitized", function()
    local folder <close> = shell.folder { ["in.csv"] = "time,x\n0,8\n0.1,0\n0.2,3\n", ["other.c"] = "int other;" }
    shell.run(("MAKEFLAGS= make install-operator-header PREFIX='%s'"):format(folder.path))
    local build = ("cc -Wall -Wextra -Werror -Iinclude -shared -fPIC '%splugin/peakhold.c' -lm -o "):format(EXAMPLES)
    assert.are.same({ "", 0 }, { folder:run(build .. "peakhold.so") })
    assert.are.equal("time,x\n0,8\n0.1,4\n0.2,3\n", (folder:fermata "analyze --load peakhold.so peakhold in.csv"))
    assert.are.same({ "peakhold" }, F.load_operators(folder:file "peakhold.so"))
    local held = F.Buffer { 1 } .. F.Silence() >> F.Analysis("peakhold", { rate = 48000, release = "10ms" })
    assert.is_near(0.5, sound.samples(held:column(1), 481)[481], 1e-4)

    folder:run(
      "sed -i 's/VERSION 1/VERSION 99/' include/fermata/operator.h && cc -shared other.c -o other.so && "
        .. build
        .. "later.so"
    )
    for name, problem in pairs {
      later = "built for version 99",
      other = "no plug-in of operators",
      absent = "No such file",
    } do
      sound.refuses(function()
        F.load_operators(folder:file(name .. ".so"))
      end, problem)
    end
  end)
end)
