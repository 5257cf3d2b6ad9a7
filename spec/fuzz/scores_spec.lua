-- Random scores from the whole language: a few, always the same. With FERMATA_FUZZ_SCORES, as `make fuzz` sets it,
-- that many, from FERMATA_FUZZ_SEED or else from the time of day. scores/examine.lua says what each must pass.
local generate = require "spec.fuzz.scores.generate"
local phrase = require "spec.fuzz.scores.phrase"
local runner = require "spec.fuzz.scores.runner"

local MOST_SHRUNK = 3

local function setting(name)
  return math.tointeger(tonumber(os.getenv(name) or ""))
end

local ASKED = setting "FERMATA_FUZZ_SCORES"
local FIRST, COUNT = ASKED and (setting "FERMATA_FUZZ_SEED" or os.time() * 1000) or 1, ASKED or 30

local function explain(failures)
  local scores <close> = runner.new()
  local texts = {}
  for index, failure in ipairs(failures) do
    local script, report = "", failure.report
    if index <= MOST_SHRUNK then
      script, report = scores:shrink(generate(failure.seed), report)
    end
    local again = ("make fuzz FUZZ=scores FUZZ_SEED=%d FUZZ_SCORES=1"):format(failure.seed)
    texts[index] = ("%s\n%s\n%s"):format(again, report:sub(1, 4000), script)
  end
  return table.concat(texts, "\n")
end

describe("random #scores", function()
  it("render the same at any block size, with stems and from a seek, and are checked, drawn and reloaded", function()
    local failures = runner.failures(FIRST, COUNT, setting "FERMATA_JOBS" or 1)
    if ASKED then
      print(("scores: %d from seed %d, of which %d failed"):format(COUNT, FIRST, #failures))
    end
    if failures[1] then
      error(explain(failures), 0)
    end
  end)

  it("leave no note pointing into a freed plan, when a reload drops a Seq that was about to start", function()
    local scores <close> = runner.new()
    assert.is_falsy(
      scores:examine [[
-- rate 8000, lanes 16, block 4096, from 0.95
-- unmixed
-- reloads at 0.1 0.57 0.85
Control "/a"
local keys = Sampler { "short.wav", loop = true, voices = 2 }
if is_second then return Interval { name = "score", duration = 1.5 } end
local notes = Seq { target = keys, values = { 48, false, 50 }, durations = { 0.5, 0.5 } }
local function layer() live("layer", Constant(0.1) >> OnePole()) keys:note(50, 0.5) end
local shaper = Waveshaper { curve = Buffer { 0, 0.1, 0.2, 0.1, 0, -0.2, -0.1 } }
return Interval { name = "score", duration = 1.1, Loop { effects = { shaper }, period = beats(1) },
  Loop { Interval { Interval { condition = "false", trigger = "/a", notes }, Interval { duration = 0.2, layer } } } }]]
    )
  end)

  it("read no freed plan, when a second reload comes while what the first one removed still fades", function()
    local scores <close> = runner.new()
    assert.is_falsy(scores:examine [[
-- rate 44100, lanes 16, block 1, from 1.0
-- reloads at 0.4 0.44 0.8
Control("/x", { min = 0, max = 1, default = 0 })
local first = Mapping { from = Sine(3), to = "/x", curve = { { 0, 1 }, { 1, 0.3 } } }
local second = Mapping { from = "/x", to = "/score/tempo", curve = { { 0, 60 }, { 1, 90 } } }
return Interval { name = "score", duration = 1.1,
  Interval { name = "part", duration = not is_second and beats(2) or nil, is_second and second or first } }]])
  end)
end)

describe("the runner of random scores", function()
  local HEADER = "-- rate 8000, lanes 4, block 37, from 0.5\n-- memoryless\n-- unmixed\n"
  --- Each load of a script gets another number: 1 for the plain render, 2 for the other block size, 3 for the seek.
  local COUNTS = 'io.open("loads", "a"):write("x"):close() local loads = #io.open("loads"):read "a"\n'
  local function track(signal, fields)
    return ('return Interval { name = "score", %s Interval { name = "a", %s } }'):format(fields or "", signal)
  end

  for fault, script in pairs {
    ["block size: the samples differ"] = COUNTS .. track "Sine(440 + loads / 1000)",
    ["block size: the trace has"] = COUNTS .. track "Sine(), duration = loads / 4",
    ["seek's sound"] = track "Saw() >> Reverb()",
    ["seek's trace"] = COUNTS .. track "Sine(), duration = loads == 3 and 1 or 0.75",
    ["stems: the samples differ"] = track("Sine()", "gain = 0.5, Silence(),"),
    ["check: "] = COUNTS .. "assert(loads < 4)" .. track "Sine()",
    ["draw: "] = COUNTS .. "assert(loads < 5)" .. track "Sine()",
    ["render: .* NaN"] = track "Sine() / 0",
    ["exit status"] = "os.exit(3)",
  } do
    it("finds " .. fault, function()
      local scores <close> = runner.new()
      assert.matches(fault, scores:examine(HEADER .. script))
    end)
  end

  it("shrinks a score to a small script that still has the fault", function()
    local seed = 0
    repeat
      seed = seed + 1
      local script = phrase.text(generate(seed))
    until #script > 3000 and script:find "Compressor"
    local tree = generate(seed)
    local script = phrase.text(phrase.shrink(tree, function()
      return assert(load(phrase.text(tree))) and phrase.text(tree):find "Compressor"
    end))
    assert.matches("Compressor", script)
    assert.is_true(#script < 500, script)
  end)
end)
