local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local SCORE = [[
Control "/go"
return Timeline {
  name = "song",
  Interval { name = "lead", at = 0.1, duration = 0.2, effects = { Reverb { room = 0.3 } }, Saw(330, 0.2) },
  Choice { Interval { name = "bass", trigger = "/go", max = 0.5, Interval { name = "inner", Sine(55, 0.3) } } },
  Loop { name = "ticks", times = 5, Interval { duration = 0.05, release = 0.12, Sine(900, 0.1) } },
  Interval { name = "unheard", condition = "false", duration = 1, Noise() },
}]]
local NAMES = { "bass", "lead", "ticks", "unheard" }

describe("stems", function()
  for _, options in ipairs { "", "--block 37", "--block 100000", "--from 0.17", "--duration 3", "--channels 1" } do
    it("have the shape of the mix, and add up to it " .. options, function()
      local folder <close> = shell.folder { ["a.lua"] = SCORE }
      local output, status = folder:fermata("render a.lua -o mix.wav --stems out/parts " .. options)
      assert.are.equal(0, status, output)
      assert.are.equal(table.concat(NAMES, ".wav\n") .. ".wav\n", (folder:run "ls out/parts"))
      local mix, parts = F.Buffer(folder:file "mix.wav"), {}
      for index, name in ipairs(NAMES) do
        parts[index] = F.Buffer(folder:file("out/parts/" .. name .. ".wav"))
        assert.are.same({ #mix, mix.width }, { #parts[index], parts[index].width })
      end
      assert.is_true(sound.peak(sound.list(parts[2]), 24000) > 1e-3, "the tail is missing")
      assert.is_true(sound.difference(mix, (F.render(F.Mix(parts)))) < 1e-6)
    end)
  end

  it("line up whatever latency they, their siblings and the whole have", function()
    local function click(name, effects)
      return F.Interval { name = name, at = F.samples(10), effects = effects, F.Constant(0.1, F.samples(1)) }
    end
    local folder <close> = shell.folder()
    local score = F.Interval {
      effects = { F.Limiter { lookahead = 0.01 } },
      click("late", { F.Limiter() }),
      click "plain",
      click "embedded" * 1,
      F.Interval { click "nested" },
    }
    assert.near(0.4, F.render(score, { stems = folder.path }):get(11), 1e-6)
    for _, name in ipairs { "late", "plain", "embedded", "nested" } do
      sound.follows(sound.list(F.Buffer(folder:file(name .. ".wav"))), function(frame)
        return frame == 10 and 0.1 or 0
      end)
    end
  end)

  it("need no mix, and are taken before the effects of the whole", function()
    local folder <close> = shell.folder {
      ["a.lua"] = "return Interval { gain = 0.5,"
        .. 'Interval { name = "a", at = samples(10), Constant(0.5, samples(5)) }, Silence(0) }',
    }
    assert.are.equal(0, select(2, folder:fermata "render a.lua --stems ."))
    assert.are.equal("a.lua\na.wav\n", (folder:run "ls"))
    sound.follows(sound.list(F.Buffer(folder:file "a.wav")), function(frame)
      return frame >= 10 and 0.5 or 0
    end)
  end)

  it("get safe names of their own, in the format of the mix", function()
    local folder <close> = shell.folder {
      ["a.lua"] = [[
        local parts = {}
        for _, name in ipairs { "../up", "a/b", "a:b", "A_B", "mix", "con", ("é"):rep(200) } do
          parts[#parts + 1] = Interval { name = name, duration = 0.01, Sine() }
        end
        return Sequence(parts)]],
    }
    assert.are.equal(0, select(2, folder:fermata "render a.lua -o mix.flac --stems ./"))
    local expected = { "A_B-3", "_._up", "_con", "a_b-2", "a_b", "mix-2", "mix", ("é"):rep(50), "" }
    assert.are.equal(table.concat(expected, ".flac\n"), (folder:run "LC_ALL=C ls | grep flac"))
  end)

  it("never replace a file that the score reads, and are not left half written", function()
    local folder <close> = shell.folder {
      ["a.lua"] = 'return Interval { name = "take", Sound "take.wav" }',
      ["b.lua"] = 'return Interval { name = "drone", Sine() }',
      ["c.lua"] = "return Silence(1)",
    }
    F.Buffer({ 0.5 }):save(folder:file "take.wav")
    assert.matches("is a file that the score reads", (folder:fermata "render a.lua --stems ."))
    assert.matches("never ends", (folder:fermata "render b.lua --stems ."))
    assert.matches("no named interval", (folder:fermata "render c.lua --stems ."))
    assert.matches("cannot make the folder 'a.lua'", (folder:fermata "render a.lua --stems a.lua"))
    assert.are.equal("a.lua\nb.lua\nc.lua\ntake.wav\n", (folder:run "ls -A"))
  end)
end)
