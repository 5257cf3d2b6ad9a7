local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local function rendered(name, language)
  local folder <close> = shell.folder()
  local line = ("render '%s/examples/spectral/%s.lua' -o out.wav -- %s"):format(shell.ROOT, name, language)
  local output, status = folder:fermata(line)
  assert.are.equal(0, status, output)
  return F.Buffer(folder:file "out.wav")
end

describe("the spectral examples", function()
  -- The centroid steers a sine, whose phase adds up the rounding of two seconds.
  for name, tolerance in pairs { gain = 1e-6, shelf = 1e-6, convolution = 1e-5, centroid = 1e-3, denoiser = 1e-5 } do
    it(name .. " agrees in Lua and in Faust", function()
      local lua, faust = rendered(name, "lua"), rendered(name, "faust")
      local _, report = F.render(lua - faust)
      assert.is_true(sound.peak(sound.list(lua, lua.width)) > 0.05)
      assert.is_true(report.peak < tolerance, report.peak)
      if name == "denoiser" then
        assert.is_true(sound.db(sound.rms(sound.list(faust), 52800, 91200) / (0.05 / math.sqrt(3))) < -15)
      end
    end)
  end

  it("tour the ready-made effects", function()
    local list = sound.list(rendered("ready-made", ""))
    assert.is_true(sound.component(list, 220 * 2 ^ (7 / 12), 98000, 110000) > 0.1)
    assert.is_true(sound.component(list, 277, 270000, 285000) > 0.1) -- frozen, where the phrase rests
  end)
end)
