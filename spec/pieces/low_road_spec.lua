local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local RATE = 16000
local BAR = RATE * 240 / 126

describe("scores/low-road.lua", function()
  it("has tracks that enter on their bars, open their filters, and add up to the song", function()
    local folder <close> = shell.folder()
    local options = { cues = "scores/low-road.cues", rate = RATE, stems = folder.path }
    local mix, events, report = sound.perform("scores/low-road.lua", options)
    local trace, stems = table.concat(events, "\n"), {}
    for name, bar in pairs { bass = 2, drums = 4, verse = 4, chorus = 8, full = 8, last = 14, crash = 14 } do
      assert.matches(("%.0f start %s"):format(bar * BAR, name), trace)
    end
    assert.is_true(report.peak > 0.3 and report.peak < 1)

    for index, name in ipairs { "bass", "drums", "guitar", "room" } do
      stems[index] = F.Buffer(folder:file(name .. ".wav"))
    end
    assert.is_true(sound.difference(mix, (F.render(F.Mix(stems), { rate = RATE }))) < 1e-6)

    local function highs(stem, bar)
      local part = stem:cut(bar * BAR / RATE, (bar + 1) * BAR / RATE) >> F.Biquad(1000, 0.7, "highpass")
      return sound.rms(sound.samples(part, nil, { rate = RATE }))
    end
    assert.is_true(highs(stems[1], 12) > 5 * highs(stems[1], 2), "the bass's track")
    assert.is_true(highs(stems[2], 7) > 5 * highs(stems[2], 4), "the drums' first clip")
  end)
end)
