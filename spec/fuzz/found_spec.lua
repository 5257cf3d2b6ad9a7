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

describe("a method that is called with a dot", function()
  it("says so", function()
    local tune = F.MidiFile { "c4" }
    for _, method in ipairs { tune.seconds, tune.save } do
      sound.refuses(function()
        method(1)
      end, "found_spec.lua:", "call it with a colon")
    end
  end)
end)
