local F = require "fermata"
local files = require "spec.support.sound_files"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

--- For each count, the place in WAV's order of each of Vorbis's channels.
local VORBIS = {
  [3] = { 1, 3, 2 },
  [4] = { 1, 2, 3, 4 },
  [5] = { 1, 3, 2, 4, 5 },
  [6] = { 1, 3, 2, 5, 6, 4 },
  [7] = { 1, 3, 2, 6, 7, 5, 4 },
  [8] = { 1, 3, 2, 7, 8, 5, 6, 4 },
}

--- The fourth is low enough for a channel of low-frequency effects.
local TONES = { 300, 500, 700, 60, 900, 1100, 1300, 1500, 1700 }

local function tones(width)
  local signal = F.Sine(TONES[1], 0.3)
  for channel = 2, width do
    signal = signal | F.Sine(TONES[channel], 0.3)
  end
  return signal:cut(0, 0.2)
end

local function holds(path, places)
  local found = F.Buffer(path)
  for channel = 1, found.width do
    local level = sound.component(sound.list(found, channel), TONES[places and places[channel] or channel], 2400, 7200)
    assert.near(0.3, level, 0.05, ("%s: channel %d of %d"):format(path, channel, found.width))
  end
end

describe("the channels of a sound file", function()
  it("come back in their order from Vorbis and Opus, with none lost in the LFE", function()
    local folder <close> = shell.folder()
    for width = 1, 9 do
      for _, name in ipairs { "a.ogg", "a.opus" } do
        files.encoded(folder, name, tones(width))
        holds(folder:file(name))
      end
    end
  end)

  it("are stored in Vorbis's order, as another decoder finds them", function()
    local folder <close> = shell.folder()
    for width, places in pairs(VORBIS) do
      files.encoded(folder, "a.ogg", tones(width))
      folder:run "sox a.ogg a.wav" -- which keeps the order of the file
      holds(folder:file "a.wav", places)

      local pages = files.pages(files.encoded(folder, "a.opus", tones(width)))
      local family = files.after(pages[1], "OpusHead") + 10
      assert.are.equal(1, pages[1]:byte(family + 1))
      pages[1] = files.restamped(pages[1], family, "\255") -- which has no order
      holds(folder:write("a.opus", table.concat(pages)), places)
    end
  end)

  it("follow the layout that a CAF file names", function()
    local folder <close> = shell.folder()
    local bytes = files.encoded(folder, "a.caf", tones(6))
    local at, film = files.after(bytes, "desc") + 40, 123 << 16 | 6 -- L C R Ls Rs LFE
    local layout = "chan" .. string.pack(">I8I4I4I4", 12, film, 0, 0)
    holds(folder:write("b.caf", bytes:sub(1, at) .. layout .. bytes:sub(at + 1)), { 1, 3, 2, 6, 4, 5 })
  end)
end)
