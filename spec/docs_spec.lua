-- Every block of Lua in the manual runs, as a script. One marked "lua program" runs as a program that
-- uses the library, and one marked "lua fragment" is only compiled. A comment `--> text` on a line
-- that prints says what it prints.
local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local function pages()
  return shell.run("ls README.md && find docs -name '*.md' | sort"):gmatch "[^\n]+"
end

local function text_of(page)
  local file <close> = assert(io.open(page))
  return file:read "a"
end

--- A folder with the example, and a real recording in place of each sound file that it names.
local function folder_for(code)
  local folder = shell.folder { ["example.lua"] = code }
  for name in code:gmatch '"([%w_]+%.%a+)"' do
    if name:find "%.wav$" or name:find "%.flac$" then
      F.Sound(sound.SAMPLES .. "loop_amen.flac"):save(folder:file(name))
    end
  end
  return folder
end

describe("the manual", function()
  for page in pages() do
    local text = text_of(page)
    for position, kind, code in text:gmatch "()```lua ?(%a*)\n(.-)```" do
      it(("%s:%d runs"):format(page, select(2, text:sub(1, position):gsub("\n", "")) + 1), function()
        assert(load(code))
        if kind == "fragment" then
          return
        end
        local sounds = ("\n" .. code):find "\nreturn " or ("\n" .. code):find "\nplay[ (]"
        local folder <close> = folder_for(code .. ((sounds or kind == "program") and "" or "\nreturn Silence(0)"))
        local output, status
        if kind == "program" then
          local paths = "LUA_PATH='%s/lua/?.lua;%s/lua/?/init.lua;;' LUA_CPATH='%s/lib/?.so;;' %s example.lua"
          output, status = folder:run(paths:format(shell.ROOT, shell.ROOT, shell.BUILD, arg[-1]))
        else
          output, status = folder:fermata "render example.lua -o example-output.wav --duration 2"
        end
        assert.are.equal(0, status, output)
        for printed in code:gmatch "print[^\n]-%-%-> ([^\n]*)" do
          assert.is_truthy(("\n" .. output:gsub("\t", " ")):find("\n" .. printed .. "\n", 1, true), output)
        end
      end)
    end

    it(page .. " links only to files that exist", function()
      for link in text:gsub("```.-```", ""):gsub("`.-`", ""):gmatch "%]%(([^)#:]+)[#)]" do
        assert.is_truthy(require("lfs").attributes((page:match "^.*/" or "") .. link), link)
      end
    end)
  end
end)
