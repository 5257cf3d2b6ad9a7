-- What the fuzzers have found.
local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local function perform(script)
  local folder <close> = shell.folder { ["a.lua"] = script }
  local buffer, _, report = sound.perform(folder:file "a.lua", { rate = 8000, duration = 0.2 })
  assert.are.same({}, report.faults)
  return sound.list(buffer)
end

describe("a problem that is met in play", function()
  for script, text in pairs {
    ['Pattern(Synth(), "[c4/1000000]/1000")'] = "note: the duration must be",
    ['Sine(Control("/f", { min = 0, max = 1 })), Message("/f", "loud"), function() end'] = "/f has a range",
  } do
    it("names the line of " .. script, function()
      local folder <close> = shell.folder { ["a.lua"] = ("\nreturn Interval { %s }"):format(script) }
      local output = folder:fermata "render a.lua --duration 0.1 -o o.wav"
      assert.matches("a.lua:2: " .. text, output, 1, true)
    end)
  end
end)

describe("a render inside a script", function()
  it("leaves the script's tasks to the script", function()
    local samples = perform [[
      local level = Constant(0)
      future(0.1, function() level.value = 2 end)
      local inner = render(Interval { duration = 0.01, Constant(0.25), function() wait(0.005) end }, { rate = 8000 })
      return level * inner:get(1, 1)]]
    assert.are.same({ 0, 0.5 }, { samples[800], samples[1600] })
  end)

  it("can be made by a task, which then goes on", function()
    local samples = perform [[
      local level = Constant(0)
      future(0.05, function()
        local frames = Analysis("Slicer:Rms"):run(Constant(0.5, 0.2), { rate = 8000 })
        wait(0.05)
        level.value = frames[1].rms
      end)
      return level]]
    assert.are.same({ 0, 0.5 }, { samples[800], samples[1600] })
  end)
end)

describe("a function of the language, run as a task", function()
  for _, line in ipairs { "task(Sine, 1, {})", "future(0.01, Sound)", "every(0.01, Sound)", 'on("/go", Sound)' } do
    it("fails at the line that asked for it: " .. line, function()
      local folder <close> = shell.folder { ["a.lua"] = "\n" .. line .. "\nreturn Silence(0.1)" }
      local _, _, report = sound.perform(folder:file "a.lua", {
        cues = line:find "^on" and { { 0.01, "/go", 1 } } or nil,
        on_problem = function() end,
      })
      assert.matches("a%.lua:2: S", report.faults[1])
    end)
  end
end)

describe("a file that cannot be written", function()
  it("is refused at the user's line, also where the script catches that", function()
    local save = load('MidiFile({ "c4" }):save "/dev/null/a.mid"', "@a.lua", "t", F)
    sound.refuses(save, "a.lua:1: ", "cannot write '/dev/null/a.mid'")
  end)
end)

describe("draw --cues", function()
  it("follows a score through the edits that its tasks make", function()
    local folder <close> = shell.folder {
      ["a.cues"] = "0.5 /go",
      ["a.lua"] = [[Control "/go" live("x", Sine()) every(0.1, function() play(Saw():cut(0, 0.05)) end)
        return Sequence { Interval { name = "first", trigger = "/go" }, Interval { name = "second", duration = 1 } }]],
    }
    local output, status = folder:fermata "draw a.lua --cues a.cues --duration 1 -o -"
    assert.are.equal(0, status, output)
    assert.matches(">first<.*>second<", output)
    assert.is_nil(output:lower():find "reached")
  end)
end)

describe("a mapping", function()
  it("can be removed before its source has a value", function()
    local samples = perform [[
      local level = Constant(0.5)
      level.value = Control("/x", { min = 0, max = 1 }).Value
      level.Value:remove()
      return Silence(1) + level * 0]]
    assert.are.equal(0, sound.peak(samples))
  end)
end)

describe("check", function()
  it("does not wait for a task that it has not run", function()
    local script = "return Interval { speed = 1 + Sine(3, 0.1), function() end, Sine():cut(0, 1) }"
    local folder <close> = shell.folder { ["a.lua"] = script }
    assert.matches("longest:  no limit", (folder:fermata("check a.lua")))
  end)
end)

describe("a mistake is told at its line:", function()
  for code, message in pairs {
    ["MidiFile({ 60 }).seconds(1)"] = "call it with a colon",
    ["MidiFile({ 60 }).save 'a.mid'"] = "call it with a colon",
    ["Operator('Rms').close()"] = "call it with a colon",
    ["MidiIn { [1 << 40] = 1 }"] = "a gap before it",
    ["Sine().Amp.invert()"] = "call it with a colon",
    ["Sine().Amp.remove()"] = "call it with a colon",
    ["Seq { target = Synth(), values = { 60 }, durations = { nil, 1 } }"] = "Seq: durations: item 1 is nil",
    ["Seq { target = Synth(), values = { 60, nil, 62 } }"] = "Seq: values: item 2 is nil",
    ["markov { 1, 0 / 0 }"] = "item 2 of the example is NaN",
    ["Analysis('_'):to { frame = 'f' }"] = "frame must be a function",
  } do
    it(code, function()
      sound.refuses(load(code, "@a.lua", "t", F), "a.lua:1: ", message)
    end)
  end
end)

describe("every method of every object", function()
  it("is refused at the user's line when it is called with a dot", function()
    local statements = require "spec.fuzz.statements"
    local sweep = [[
      frames, handle, remote = analysis:run(buffer), task(f), Remote("/lights", { port = 7700 })
      x, sync = Sampler(), MidiOut()
      for _, object in ipairs { b >> analysis, %s } do
        for method in (%q):gmatch "%%S+" do
          for _, self in ipairs { false, 1, {}, b } do
            try(function() object[method](self or nil) end)
          end
        end
      end
      return Silence(0)]]
    sweep = sweep:format(table.concat(statements.VARIABLES, ", "), table.concat(statements.METHODS, " "))
    local folder <close> = shell.folder { ["a.lua"] = statements.PRELUDE .. "\n" .. sweep }
    local count, internal = 0, {}
    local function judge(problem)
      count, internal[problem] = count + 1, not problem:find "^[^:]*a%.lua:%d+: " or nil
    end
    local options = require("fermata.perform.options").check("render", { arg = { judge } })
    local _ <close> = require("fermata.perform.performance").load(folder:file "a.lua", options)
    assert.are.same({}, internal)
    assert.is_true(count > 4000)
  end)
end)

describe("a journal", function()
  it("is refused by name if its length is no count of frames", function()
    local folder <close> = shell.folder { ["a.journal"] = "# fermata-journal 1\n# frames 1e999\n" }
    sound.refuses(function()
      F.render(F.Sine(), { cues = folder:file "a.journal" })
    end, "a.journal: its frames must be a whole number")
  end)
end)
