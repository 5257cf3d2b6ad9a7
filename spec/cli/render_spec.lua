local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

describe("fermata render", function()
  local SCORE = [[
Control "/pedal"
return Sequence {
  Interval { name = "intro", trigger = "/pedal", release = 0, Sound("a.wav"):loop() },
  Interval { name = 'the "end"', Message("/pedal", 0.1, "x", true), Input(2) * Constant(tonumber(arg[1]), "2smp") },
}]]

  it("takes cues, an input and arguments, and writes a trace and a closing line", function()
    local folder <close> = shell.folder { ["piece/score.lua"] = SCORE, ["show.cues"] = "3smp /pedal 1\n" }
    F.Buffer({ 0.5, 0.25 }):save(folder:file "piece/a.wav")
    F.Buffer({ { 0 }, { 0, 0, 0, 0.125, 0.25 } }):save(folder:file "in.wav")
    local output, status =
      folder:fermata "render piece/score.lua -o out.wav --cues show.cues --trace t.jsonl --input in.wav -- 2"
    assert.are.equal(0, status, output)
    assert.matches("^out.wav: 0.000 s %(5 frames%), peak %-6.0 dB, [%d.]+x real time\n$", output)
    assert.are.same({ 0.5, 0.25, 0.5, 0.25, 0.5 }, sound.list(F.Sound(folder:file "out.wav")))
    assert.are.equal(
      [[
{"frame":0,"event":"start","name":"intro"}
{"frame":3,"event":"stop","name":"intro"}
{"frame":3,"event":"start","name":"the \"end\""}
{"frame":3,"event":"message","address":"/pedal","values":[0.1,"x",true]}
{"frame":5,"event":"stop","name":"the \"end\""}
]],
      folder:read "t.jsonl"
    )
  end)

  it("warns of a peak above full scale, and not of a plain sine", function()
    local folder <close> = shell.folder { ["s.lua"] = "return Sine(440, tonumber(arg[1])):cut(0, 1)" }
    assert.matches("peak 0.0 dB, ", (folder:fermata "render s.lua -o out.wav -- 1"))
    assert.matches("peak 0.1 dB %(above full scale%)", (folder:fermata "render s.lua -o out.wav -- 1.01"))
  end)

  it("obeys --rate, --channels, --bits and --duration", function()
    local folder <close> = shell.folder { ["s.lua"] = "play(Constant(0.5) | Constant(0.25))" }
    folder:fermata "render s.lua -o out.wav --rate 8000 --channels 1 --bits 16 --duration 250ms"
    assert.are.equal("8000\n1\n16\n2000\n", (folder:run "for flag in r c b s; do soxi -$flag out.wav; done"))
    assert.are.equal(0.375, F.Sound(folder:file "out.wav"):get(2000))
  end)

  it("gives the same bytes in every run, with pairs and math.random, and others for another seed", function()
    local folder <close> = shell.folder {
      ["lib.lua"] = "return function(f) return Sine(f * math.random()) + Noise(0.1) end",
      ["s.lua"] = [[local s = Silence(0)
        for _, f in pairs { a = 1, b = 2, c = 3, d = 4, e = 5 } do s = s .. require 'lib'(f * 99):cut(0, 0.01) end
        return s]],
    }
    for name, flags in pairs { a = "", b = "--block 37", c = "--seed 1" } do
      assert.are.equal(0, select(2, folder:fermata(("render s.lua -o %s.wav %s"):format(name, flags))))
    end
    assert.is_true(folder:read "a.wav" == folder:read "b.wav")
    assert.is_true(folder:read "a.wav" ~= folder:read "c.wav")
  end)

  for _, case in ipairs {
    { "return Sine { frequncy = 3 }", "unknown parameter 'frequncy'; did you mean 'frequency'?" },
    { "Sine().freq = 3", "did you mean 'frequency'?" },
    { "return Interval { durration = 1 }", "did you mean 'duration'?" },
    { "return Sien(440)", "did you mean 'Sine'?" },
    { "return Ladr(440)", "did you mean 'Ladder'?" },
    { "return Interval { trigger = '/pedl' }", "unknown address '/pedl'; did you mean '/pedal'?" },
    { "return Interval { trigger = '/pedal >> 1' }", "\n  /pedal >> 1\n          ^" },
    { "return Sound 'none.wav'", "cannot read 'none.wav': No such file" },
    { "return Sound 's.lua'", "cannot read 's.lua' as sound" },
    { "return Interval { trigger = '/pedal', min = 3, max = 2 }", "min (3s) is above max (2s)" },
    { "return Interval { min = 3 }", "there is none" },
    { "return Interval { duration = 0 / 0 }", "got NaN" },
    { "return Loop { Message '/pedal' }", "a pass can take no time" },
    { "return Sequence { Silence(2), Interval { name = 'pad', Saw() * 0.5 } }", "this Saw in 'pad' is endless" },
    { "return Interval { name = 'intro', trigger = '/pedal' }", "'intro' waits for /pedal" },
    { "return Loop { Silence(1) }", "this Loop repeats for ever" },
    { "return Sequence { Interval { name = 'a' }, Interval { name = 'a' } }", "names must be unique" },
    { "return Timeline { Interval { name = 'one' }, Interval { after = 'oen' } }", "did you mean 'one'?" },
    { "return Timeline { Interval { name = 'a', after = 'b' }, Interval { name = 'b', after = 'a' } }", "a -> b -> a" },
    { "return Sequence { Silence(1), nothing, Silence(1) }", "item 2 is nil" },
    { "return Reverb()", "which has no input" },
    { "return Biquad(100, 1, 'lowpas')", "did you mean 'lowpass'?" },
    { "return (", "unexpected symbol" },
  } do
    it("refuses " .. case[1], function()
      local folder <close> =
        shell.folder { ["s.lua"] = "Control '/pedal'\n" .. case[1], ["out.wav"] = "old", ["t"] = "old" }
      local output, status = folder:fermata "render s.lua -o out.wav --trace t"
      assert.are.equal(1, status)
      assert.matches("^fermata: s.lua:2: ", output)
      assert.is_truthy(output:find(case[2], 1, true), output)
      assert.are.same(
        { "old", "old", "out.wav\ns.lua\nt\n" },
        { folder:read "out.wav", folder:read "t", (folder:run "ls") }
      )
    end)
  end

  it("names the line of a cue whose address is unknown", function()
    local folder <close> =
      shell.folder { ["s.lua"] = "return Control '/mood' * Silence(1)", ["c"] = "0 /MOOD 1\n1 /mod 1" }
    assert.are.same(
      { "fermata: c:2: unknown address '/mod'; did you mean '/mood'?\n", 1 },
      { folder:fermata "render s.lua -o o.wav --cues c" }
    )
  end)

  it("does not write over a file that the score reads", function()
    local folder <close> = shell.folder { ["s.lua"] = "return Sound 'a.wav'" }
    F.Buffer({ 1 }):save(folder:file "a.wav")
    assert.matches("a file that the score reads", (folder:fermata "render s.lua -o ./a.wav"))
  end)

  it("writes the whole file after a unit was silenced, and exits 1", function()
    local folder <close> = shell.folder { ["s.lua"] = "return Constant(1, 0.5) + Constant(1, 0.5) / 0" }
    local output, status = folder:fermata "render s.lua -o out.wav"
    assert.are.equal(1, status)
    assert.matches("s.lua:1: the result of / gave NaN or infinity", output)
    assert.are.equal(1, F.Sound(folder:file "out.wav"):get(24000))
  end)

  it("exits 2 for a fault in the command line, and 0 for --help and --version", function()
    local folder <close> = shell.folder()
    for _, line in ipairs {
      "",
      "rendre",
      "render s.lua",
      "render s.lua -o a.wav --rate 7",
      "render s.lua -o a.wav --duration soon",
      "play s.lua --blok 3",
    } do
      assert.are.equal(2, select(2, folder:fermata(line)), line)
    end
    assert.are.same({ "fermata " .. F.version .. "\n", 0 }, { folder:fermata "--version" })
    assert.matches("%-%-cues FILE", (folder:fermata "render --help"))
  end)

  it("shows a progress bar on a terminal, and leaves no file after Ctrl-C #unsanitized", function()
    local folder <close> =
      shell.folder { ["s.lua"] = "local m = {} for i = 1, 20000 do m[i] = Saw(i) end return Mix(m)" }
    local screen, press = folder:terminal(shell.FERMATA .. " render s.lua -o out.wav --duration 1000")
    screen "%[[#.]+%] +%d+%%"
    press "C-c"
    assert.matches("interrupted", screen "exit 130")
    assert.is_nil(folder:run("ls"):find "out")
  end)
end)
