-- The pages of the manual that tell the reader to save files and run commands are followed for real.
local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

--- A page's blocks by kind, and the files among them: those whose first line is a comment with a file's name.
local function read(page)
  local file <close> = assert(io.open(page))
  local blocks, files = {}, {}
  for kind, text in file:read("a"):gmatch "```(%a+)\n(.-)```" do
    local name = text:match "^[-#/*]+ ([%w/]+%.%a+)[ */]*\n"
    if name then
      files[name] = text
    else
      blocks[kind] = (blocks[kind] or "") .. text
    end
  end
  return blocks, files
end

describe("the tutorial #unsanitized", function()
  it("runs command by command, and prints what it shows", function()
    local blocks, files = read "docs/tutorial.md"
    local folder <close> = shell.folder(files)
    local printed = ""
    for line in blocks.sh:gmatch "fermata ([^\n]*)" do
      local more = line:find "^play" and " --device null --duration 0.2 --lookahead 0.2"
        or line:find "^draw" and " --plain"
      local output, status = folder:fermata(line .. (more or ""))
      assert.are.equal(0, status, line .. "\n" .. output)
      printed = printed .. output
    end
    folder:write("drone.lua", (files["drone.lua"]:gsub("cutoff", "cutof")))
    printed = printed .. folder:fermata "check drone.lua" .. folder:read "take.jsonl"
    for line in (blocks.text .. blocks.json):gmatch "[^\n]+" do
      assert.is_truthy(printed:find(line, 1, true), ("%q is not in:\n%s"):format(line, printed))
    end
    assert.are.equal(0, sound.difference(F.Buffer(folder:file "gig.wav"), F.Buffer(folder:file "again.wav")))
  end)
end)

describe("the page on extending #unsanitized", function()
  local _, files = read "docs/extending.md"

  it("has units that build, do what they say, and pass the spec of every unit", function()
    local folder <close> = shell.folder()
    local copy =
      "cp -a .busted Makefile csrc lua spec '%s' && mkdir '%s/build' && cp -a '%s'/objects '%s'/include '%s/build'"
    assert.are.same(
      { "", 0 },
      { shell.run(copy:format(folder.path, folder.path, shell.BUILD, shell.BUILD, folder.path)) }
    )
    for _, name in ipairs { "csrc/units/steps.c", "csrc/units/slew.c" } do
      folder:write(name, files[name])
    end
    folder:write(
      "s.lua",
      [[local b = render((Line(0, 1, 1) >> Steps(4)) | (Constant(1, 1) >> Slew(2)), { rate = 8000 })
        print(("%.2f %.2f %.2f"):format(b:get(3000, 1), b:get(2000, 2), b:get(5000, 2))) return b]]
    )
    local output, status = folder:run [[unset MAKEFLAGS MAKELEVEL FERMATA_BUILD
      CI=true make -j2 build/lib/fermata/core.so build/bin/fermata && build/bin/fermata check s.lua &&
      lua5.4 /usr/bin/busted -o plainTerminal --filter '^Steps ' --filter '^Slew ' spec/units/every_unit_spec.lua]]
    assert.are.equal(0, status, output)
    assert.matches("0.25 0.50 1.00", output, 1, true)
    assert.is_true(tonumber(output:match "(%d+) successes") >= 6, output)
  end)

  it("has an operator that gives a sine's crest factor", function()
    local folder <close> = shell.folder { ["crest.c"] = files["crest.c"] }
    shell.run(("MAKEFLAGS= make install-operator-header PREFIX='%s'"):format(folder.path))
    F.render(F.Sine(750, 0.3):cut(0, 0.1), { path = folder:file "drums.wav" })
    assert.are.same(
      { "", 0 },
      { folder:run "cc -Wall -Wextra -Werror -Iinclude -shared -fPIC crest.c -lm -o crest.so" }
    )
    local output = folder:fermata "analyze --load crest.so Slicer:crest drums.wav"
    assert.near(math.sqrt(2), tonumber(output:match "^time,Crest\n[%d.]+,([%d.]+)"), 1e-4)
  end)
end)
