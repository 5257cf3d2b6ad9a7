-- The limits of docs/limits.md, under a cap on memory and on processor time.
local shell = require "spec.support.shell"

local CAP = "ulimit -v 2000000 && ulimit -t 20 &&"
local COMMANDS = { "render a.lua -o a.wav --rate 8000 --duration 0.01", "check a.lua", "draw a.lua -o a.svg" }

--- A script that applies `step` to `a` so many times.
local function grown(times, step, first)
  return ("local a = %s for i = 1, %d do a = %s end return a"):format(first or "Constant(0.5, 0.01)", times, step)
end

local function nested(open, inner, close, times)
  return ("(%q):rep(%d) .. %q .. (%q):rep(%d)"):format(open, times, inner, close, times)
end

local function condition(text)
  return ("Control('/a', { default = 1 }) return Interval { condition = %s, Constant(0.5, 0.01) }"):format(text)
end

local function pattern(text)
  local script = "return Interval { duration = 0.01, Pattern(Instrument(function(n) return n.pitch / 120 end), %s) }"
  return script:format(text)
end

local function graph(text)
  return ("return Constant(0.5, 0.01) + (Sine() >> Analysis(%s)):column(1) * Silence(0)"):format(text)
end

local function voices(count, partials)
  local voice = ("function(n) local a = 0 for i = 1, %d do a = a + Sine(n.frequency * i) end return a end"):format(
    partials
  )
  return ("return Interval { duration = 0.01, Constant(0.5), Instrument(%s, { voices = %d }) }"):format(voice, count)
end

local function spectral(size)
  local bypass = ("Spectral { size = %d, function(bin) return bin.real, bin.imag end }"):format(size)
  return "return Constant(0.5, 0.01) >> " .. bypass
end

describe("within the limits #unsanitized", function()
  --- Each script gives 0.5. With `all`, it is also checked and drawn.
  for name, case in pairs {
    ["intervals 1,000 deep"] = {
      all = true,
      grown(1000, "({ Interval, Sequence, Timeline, Choice })[i % 4 + 1] { a }"),
    },
    ["loops 1,000 deep"] = { all = true, grown(1000, "Loop { name = 'n' .. i, times = 1, a }") },
    ["cuts 1,000 deep"] = { all = true, grown(1000, "a:cut(0, 0.01)") },
    ["signals 1,000 deep"] = { all = true, grown(1000, "(a * 2):abs() / 2") },
    ["a sum of 50,000 terms"] = { all = true, grown(50000, "a + Constant(i % 2 - 0.5, 0.01)") },
    ["a sum that grows to the left"] = { grown(10000, "Constant(i % 2 - 0.5, 0.01) + a") },
    ["a sequence of 10,000 parts"] = { grown(10000, "a .. Constant(0.5, samples(1))") },
    ["an expression 1,000 deep"] = { all = true, condition(nested("(/a + ", "0", ")", 1000) .. " .. ' == 1000'") },
    ["an expression of 50,000 terms"] = { all = true, condition "('/a + '):rep(50000) .. '0 == 50000'" },
    ["a pattern 1,000 deep"] = { all = true, pattern(nested("[", "60", "]", 1000)) },
    ["a graph 1,000 deep"] = { graph(nested("<", "_", ">", 1000)) },
    ["a signal that is read twice, 100 times over"] = { all = true, grown(100, "(a + a) / 2") },
    ["a chain of 5,000 that is tapped all along"] = {
      "local a, mix = Constant(0.5, 0.01), 0 for i = 1, 5000 do a = a:abs() mix = mix + a / 5000 end return mix",
    },
    ["cuts that double in a voice"] = {
      ("return Interval { duration = 0.01, Constant(0.5), Instrument(function() %s end) }"):format(
        grown(40, "a + a:cut(0, 1)")
      ),
    },
    ["256 channels"] = { grown(8, "a | a") },
    ["4,096 voices"] = { voices(4096, 8) },
    ["a transform of 65,536 points"] = { spectral(65536) },
  } do
    it(name, function()
      local folder <close> = shell.folder { ["a.lua"] = case[1] }
      for index = 1, case.all and #COMMANDS or 1 do
        local output, status = folder:fermata(COMMANDS[index], CAP)
        assert.are.equal(0, status, output)
      end
      assert.near(0.5, require("fermata").Sound(folder:file "a.wav"):get(40, 1), 1e-4)
    end)
  end
end)

describe("past a limit, the refusal names it and the line: #unsanitized", function()
  for name, case in pairs {
    ["nested intervals"] = { grown(10000, "Interval { a }"), "the limit is 2,000 levels" },
    ["nested signals"] = { grown(10000, "a:tanh()"), "4,000 of signals" },
    ["intervals that double"] = { grown(60, "a .. a"), "more than 1000000 intervals" },
    ["channels"] = { grown(60, "a | a"), "the most is 256" },
    ["voices"] = { voices(4097, 1), "from 1 to 4096" },
    ["operations in voices"] = { voices(4096, 2000), "more than the limit of 2000000" },
    ["a transform"] = { spectral(131072), "from 16 to 65536" },
    ["a slice"] = { "Analysis('slice', { size = 1 << 21 })", "1048576" },
    ["a Buffer"] = { "return Buffer(1 << 32, 256)", "not enough memory" },
    ["brackets in an expression"] = { condition(nested("(", "1", ")", 100000)), "nested 1000 deep" },
    ["negations"] = { condition "('not '):rep(200000) .. '1'", "nested 1000 deep" },
    ["the length of an expression"] = { condition "('/a + '):rep(1e6)", "1000000 characters" },
    ["brackets in a pattern"] = { pattern(nested("[", "60", "]", 100000)), "nested 1000 deep" },
    ["steps in a pattern"] = { pattern "'[[60*1000]*1000]*1000'", "too many steps" },
    ["brackets in a graph"] = { graph(nested("<", "_", ">", 100000)), "nested 1000 deep" },
    ["tasks"] = { "for _ = 1, 10000 do task(wait, 1) end return Silence(1)", "more than 8192 tasks" },
    ["a text file"] = { "Tuning '/dev/zero'", "larger than 256 MB" },
  } do
    it(name, function()
      local folder <close> = shell.folder { ["a.lua"] = case[1] }
      local output, status = folder:fermata(COMMANDS[1], CAP)
      assert.are.equal(1, status, output)
      assert.matches("^fermata: a.lua:1: [^\n]*" .. case[2], output)
      assert.is_true(#output < 1000, "the message is too long to read")
    end)
  end
end)

describe("a description that cannot be planned is refused before it takes the memory: #unsanitized", function()
  local MANY, DEEP, LARGE = "more than 1000000 intervals", "nested too deeply", "more than 100000000 operands"
  local CHORD = "(function() local m = 0 for i = 1, 1000 do m = m + Sine(i) end return m:cut(0, 1) end)()"
  for name, case in pairs {
    ["a sum with its own cut"] = { all = true, grown(40, "a + a:cut(0, 1)"), MANY },
    ["two tempos"] = { all = true, grown(40, "Interval { tempo = 60, a } + Interval { tempo = 90, a }"), MANY },
    ["parameters"] = { grown(40, "Sine(a) + Sine(a:cut(0, 1))"), MANY },
    ["effects"] = { grown(40, "Interval { a, Interval { Sine(), effects = { OnePole(a) } } }"), MANY },
    ["triggers"] = { grown(40, "Interval { Interval { trigger = a }, Interval { trigger = a } }"), MANY },
    ["Outs"] = { grown(40, "a.Out:cut(0, 1) + a.Out:cut(0, 2)"), MANY },
    ["instruments"] = { grown(40, "Synth { amp = a } + Synth { amp = a }:cut(0, 1)"), MANY },
    ["stretches"] = { grown(40, "(a * 1):stretch(1.01) + (a * 1):stretch(0.99)"), MANY },
    ["a large interval that doubles"] = { grown(18, "a .. a", CHORD), LARGE },
    ["every part of a long sum"] = {
      "local a, all = 0, {} for i = 1, 20000 do a = a + Sine(i) all[i] = a * 2 end return Mix(all)",
      LARGE,
    },
    ["intervals without end"] = { all = true, grown(1 << 40, "Interval { a }"), DEEP },
    ["signals without end"] = { grown(1 << 40, "a + a"), DEEP },
    ["Outs without end"] = { grown(1 << 40, "a.Out"), DEEP },
    ["stretches without end"] = { grown(1 << 40, "(a * 1):stretch(1.0001)"), DEEP },
    ["a chain of effects that doubles"] = { grown(40, "a >> a", "OnePole()"), DEEP },
    ["a Feedback through two intervals"] = {
      "local a = Feedback() a.input = a:cut(0, 1) + a:cut(0, 2) return a",
      "a Feedback cycle passes through one",
    },
  } do
    it(name, function()
      local folder <close> = shell.folder { ["a.lua"] = case[1] }
      for index = 1, case.all and #COMMANDS or 1 do
        local output, status = folder:fermata(COMMANDS[index], CAP)
        assert.are.equal(1, status, output)
        assert.matches("^fermata: a.lua:1: [^\n]*" .. case[2], output)
      end
    end)
  end

  it("but it has a length and a width", function()
    local script = grown(40, "Interval { tempo = 60, a } + Interval { tempo = 90, a }", "Silence(beats(1))")
    local folder <close> =
      shell.folder { ["a.lua"] = script:gsub("return a", "print(a.length, a.width) return Sine()") }
    assert.matches("^1.0\t1\n", (folder:fermata("check a.lua", CAP)))
  end)
end)
