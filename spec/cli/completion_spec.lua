local outline = require "fermata.cli.outline"
local shell = require "spec.support.shell"

--- Each line is typed into a real shell, with a tab after it; the screen must then show the pattern.
local TYPED = {
  { "fermata ren", "fermata render" },
  { "fermata render --look", "render %-%-lookahead" },
  { "fermata play --rate 8000 pie", "8000 piece%.lua" },
  { "fermata play x.lua --cues piece.c", "%-%-cues piece%.cues" },
  { "fermata render --stems pa", "%-%-stems parts" },
  { "fermata render --bits 2", "%-%-bits 24" },
  { "fermata help Ladd", "help Ladder" },
  { "fermata analyze ircam", "analyze ircamdescriptor" },
  { "fermata analyze pitch a.wav my", "a%.wav my\\ take%.wav" },
}

local SHELLS = {
  bash = { "bash --noprofile --rcfile start", "PS1='ready ' && . share/bash-completion/completions/fermata" },
  zsh = {
    "ZDOTDIR=. zsh -d",
    "PS1='ready '; fpath+=($PWD/share/zsh/site-functions); autoload compinit; compinit -u -D",
  },
  fish = {
    "fish --no-config -C 'source start'",
    "function fish_prompt; echo 'ready '; end; set fish_autosuggestion_enabled 0; source share/fish/*/fermata.fish",
  },
}

describe("what `make install` adds to the command #unsanitized", function()
  local folder
  setup(function()
    folder =
      shell.folder { ["piece.cues"] = "", ["piece.lua"] = "", ["parts/a"] = "", ["pan"] = "", ["my take.wav"] = "" }
    local line = "unset MAKEFLAGS MAKELEVEL; make install-manual BUILD='%s' PREFIX='%s'"
    local output, status = shell.run(line:format(shell.BUILD, folder.path))
    assert.are.equal(0, status, output)
  end)
  teardown(function()
    local _ <close> = folder
  end)

  for name, how in pairs(SHELLS) do
    it("completes in " .. name, function()
      local home <close> = shell.folder()
      folder:write(name == "zsh" and ".zshrc" or "start", how[2])
      local screen, press = home:terminal(("cd '%s' && HOME='%s' exec env %s"):format(folder.path, home.path, how[1]))
      screen "ready"
      for _, case in ipairs(TYPED) do
        if name ~= "fish" or not case[1]:find "pie$" then -- fish puts scores first, but offers the rest too
          press(("C-u '%s' Tab"):format(case[1]))
          assert.matches(case[2], screen(case[2]))
        end
      end
    end)
  end

  it("has a manual page with all that --help says", function()
    local page, status = folder:run "groff -man -ww -Tascii -P-cbou -rLL=400n share/man/man1/fermata.1 2> warnings"
    assert.are.same({ 0, "" }, { status, folder:read "warnings" })
    page = page:gsub("%s+", " ")
    for _, command in ipairs(outline.read().commands) do
      assert.is_truthy(page:find(command.name .. " " .. command.summary, 1, true), command.name)
      for option in folder:fermata(command.name .. " --help"):gmatch "\n   (%-%-[%w-]+)" do
        assert.is_truthy(page:find(option, 1, true), option)
      end
    end
    assert.matches("%-%-seed N Seeds Noise and math.random. Default: 0.", page)
    assert.is_truthy(folder:read "share/doc/fermata/docs/scores.md")
  end)
end)

describe("fermata alone", function()
  it("lists the commands, and exits 2", function()
    local output, status = shell.run(shell.FERMATA)
    assert.matches("render +Render a score", output)
    assert.are.equal(2, status)
  end)
end)
