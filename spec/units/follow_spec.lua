local F = require "fermata"
local sound = require "spec.support.sound"

describe("Follow", function()
  it("rises and falls in a straight line over its window, short or long", function()
    for _, frames in ipairs { 480, 12000 } do
      local burst = F.Constant(-0.5, F.samples(12800)) .. F.Silence()
      sound.follows(sound.samples(burst >> F.Follow(F.samples(frames)), 26000), function(frame)
        return 0.5 * math.max(0, math.min(frame + 1, frames, 12799 + frames - frame)) / frames
      end)
    end
  end)

  it("gives the mean magnitude, the RMS or the signed mean", function()
    for mode, level in pairs { mean = 2 / math.pi, rms = math.sqrt(0.5), signed = 0 } do
      assert.near(level, sound.samples(F.Sine(100) >> F.Follow(0.05, mode), 3000)[3000], 1e-4)
    end
  end)

  it("stays true when its totals start again", function()
    for _, window in ipairs { 0.01, 1 } do
      local level = F.Constant(0.25) >> F.Follow(window)
      local _, report = F.render((level - 0.25) * (F.Silence(2) .. F.Constant(1)), { duration = 46 })
      assert.is_true(report.peak < 1e-6)
    end
  end)
end)
