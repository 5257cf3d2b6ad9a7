local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local function rendered()
  return F.render(F.Sine(440, 0.5), { duration = 0.01 })
end

describe("the report that render returns after its Buffer", function()
  -- stylua: ignore
  local USES = {
    function(x) return F.Interval { F.Sampler { x() }, duration = 0.01 } end,
    function(x) return F.Interval { F.Sampler(x()), duration = 0.01 } end,
    function(x) return F.Buffer { 1 } >> F.Convolver(x()) end,
    function(x) return F.Buffer { 1 } >> F.Convolver { x() } end,
    function(x) return F.Granulator(x()) end,
    function(x) return F.Wavetable(100, x()) end,
    function(x) return F.Sine(x()) end,
    function(x) return F.Mix { F.Saw(100), x() } end,
    function(x) return F.Interval { x() } end,
    function(x) return F.Sequence { F.Silence(0.005), x() } end,
    function(x) return F.Loop { x() } end,
    function(x) return F.Timeline { F.Interval { x() } } end,
    function(x) return F.Saw(100):at_most(x()) end,
    function(x) return (F.render(x())) end,
    function(x) return F.Constant(F.Analysis("slice:Rms", { ["slice.size"] = 64 }):run(x())[1][1]) end,
  }

  it("is no argument of a constructor, a function or a method", function()
    for index, use in ipairs(USES) do
      local alone = use(function()
        return (rendered())
      end)
      local options = { duration = 0.02 }
      assert.are.equal(0, sound.difference(F.render(alone, options), F.render(use(rendered), options)), index)
    end
  end)

  it("is no part of what a script returns or plays, and still reaches a task's own function", function()
    local folder <close> = shell.folder {
      ["a.lua"] = [[
        local x = Constant(0.25, 0.01)
        task(function(_, report) print("frames " .. report.frames) end, render(x))
        play(render(x))
        return render(x)]],
    }
    assert.matches("frames 480", (folder:fermata "render a.lua -o a.wav"))
    assert.are.equal(0.5, F.Sound(folder:file "a.wav"):get(100))
  end)
end)
