-- A file that stands in for the input is aligned with the score in all that a performance writes.
local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local CLICK = 4800 -- the frame

local SCORE = [[
local function late(size) return Spectral { size = size, function(bin) return bin.real, bin.imag end } end
local level = Input(1) >> Analysis "onsets"
level:to "onsets.csv"
return Interval { duration = 0.2, level,
  Interval { name = "plain", Input(1):write "plain.wav" | 0 | 0 },
  Interval { name = "late", (0 | (Input(1) >> late(512)) | 0):write "late.wav" },
  Interval { name = "score", 0 | Silence(0.2) | (Silence(0.1) .. Buffer { 0.5 }) },
  Interval { at = 0.15, Input(1) >> late(2048) },
}]]

local function folder_with_click(script)
  local folder = shell.folder { ["a.lua"] = script or SCORE }
  F.render(F.Silence(F.samples(CLICK)) .. F.Buffer { 0.5 } .. F.Silence(0.1), { path = folder:file "click.wav" })
  return folder
end

--- For each channel of a file, the frames that are loud.
local function clicks(folder, name)
  local file, found = F.render(F.Sound(folder:file(name))), {}
  for channel = 1, file.width do
    found[channel] = {}
    for index, sample in ipairs(sound.list(file, channel)) do
      found[channel][#found[channel] + 1] = math.abs(sample) > 0.1 and index - 1 or nil
    end
  end
  return found
end

local function run(folder, command)
  local output, status = folder:fermata(command)
  assert.are.equal(0, status, output)
end

describe("the input from a file is on its frame", function()
  local AT = { CLICK }

  it("in a render, its stems and what it writes", function()
    local folder <close> = folder_with_click()
    run(folder, "render a.lua --input click.wav -o mix.wav --stems stems")
    assert.are.same({ AT, AT, AT }, clicks(folder, "mix.wav"))
    assert.are.same({ AT, {}, {} }, clicks(folder, "stems/plain.wav"))
    assert.are.same({ {}, AT, {} }, clicks(folder, "stems/late.wav"))
    assert.are.same({ {}, {}, AT }, clicks(folder, "stems/score.wav"))
    assert.are.same({ AT }, clicks(folder, "plain.wav"))
    assert.are.same({ {}, AT, {} }, clicks(folder, "late.wav"))
  end)

  it("after a seek", function()
    local folder <close> = folder_with_click()
    run(folder, "render a.lua --input click.wav -o mix.wav --from 1000smp")
    assert.are.same({ { CLICK - 1000 }, { CLICK - 1000 }, { CLICK - 1000 } }, clicks(folder, "mix.wav"))
  end)

  it("in a recording, and in the replay of its journal", function()
    local folder <close> = folder_with_click()
    run(folder, "play a.lua --device null --input click.wav --record live.wav --journal a.journal")
    assert.are.same({ AT, AT, AT }, clicks(folder, "live.wav"))
    run(folder, "render a.lua --cues a.journal -o again.wav")
    assert.are.same({ AT, AT, AT }, clicks(folder, "again.wav"))
  end)

  it("in an analysis, which finds what it finds without latency", function()
    local folder <close> = folder_with_click()
    local without <close> = folder_with_click((SCORE:gsub(" >> late%(%d+%)", "")))
    run(folder, "render a.lua --input click.wav -o mix.wav")
    run(without, "render a.lua --input click.wav -o mix.wav")
    assert.are.equal(without:read "onsets.csv", folder:read "onsets.csv")
    assert.near(CLICK / 48000, tonumber(folder:read("onsets.csv"):match "\n([%d.]+)"), 0.02)
  end)
end)
