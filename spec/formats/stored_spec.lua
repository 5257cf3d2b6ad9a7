-- Files as the first release wrote them. Every later one has to read them, or write the same.
local F = require "fermata"
local shell = require "spec.support.shell"

local HERE = shell.ROOT .. "/spec/formats/"

local function text_of(path)
  local file <close> = assert(io.open(path))
  return file:read "a"
end

describe("stored files of format 1", function()
  it("a score and its cues give the same trace", function()
    local folder <close> = shell.folder()
    F.render(HERE .. "score-1.lua", { cues = HERE .. "score-1.cues", trace = folder:file "trace" })
    assert.are.equal(text_of(HERE .. "score-1.trace"), folder:read "trace")
  end)

  for _, name in ipairs { "frames-1.csv", "frames-1.json" } do
    it(name .. " opens whole", function()
      local frames = F.Analysis("_"):run(HERE .. name)
      assert.are.same({ 4, { "Level", "Width" } }, { #frames, frames.labels })
      for index, frame in ipairs(frames) do
        assert.are.same({ (index - 1) / 4, index / 8, -index }, { frame.time, frame[1], frame[2] })
      end
    end)
  end
end)
