-- `check` and `draw` measure the parts of a score one by one. What a part takes from the rest of the
-- score, such as a bus's width or a tempo, must not make them refuse it.
local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local STEREO_BUS = [[Control "/go" local bus = Bus()
  local sender = Interval { duration = 1, effects = { Send(bus, 1) }, Sine(220, 0.1) | Sine(330, 0.1) }
  local right = Return(bus):pick(2) ]]

describe("render, check and draw accept", function()
  for name, script in pairs {
    ["a channel of a bus"] = STEREO_BUS .. "return Interval { sender, right }",
    ["one in a Sequence"] = STEREO_BUS
      .. "return Interval { duration = 2, sender, Sequence { right:cut(0, 1), Interval { right } } }",
    ["one at a Sync"] = STEREO_BUS .. [[local join = Sync { trigger = "/go" } return Timeline {
      sender, Interval { to = join, max = 3, right }, Interval { to = join, min = 2, right } }]],
    ["one in a Choice whose speed changes"] = STEREO_BUS .. [[return Interval { name = "a", Message("/a/speed", 2),
      sender, Choice { Interval { condition = "/go > 1", duration = 1, right }, right:cut(0, 1) } }]],
    ["one that is picked by an effect"] = STEREO_BUS .. [[return Interval { duration = 2, sender,
      Interval { effects = { function(mix) return mix:pick(2) end }, Return(bus) } }]],
    ["one behind a Feedback"] = STEREO_BUS
      .. "local back = Feedback() back.input = back * 0.5 + Return(bus) return Interval { sender, back:pick(2) }",
    ["one that is played beside a task"] = STEREO_BUS .. "play(sender) play(right) return Interval { function() end }",
    ["one in a voice"] = STEREO_BUS .. [[local voice = Instrument(function() return right * AD(0.01, 0.1) end)
      return Interval { duration = 1, sender, voice, function() voice:note(60) end }]],
    ["a crossfade that fits only at this rate"] = "return Sine():cut(0, samples(8000)):crossfade(Sine(), 0.8) * 1",
    ["a crossfade that fits only at the script's tempo"] = [[tempo(60)
      return Interval { function() end, Sine():cut(0, beats(1)):crossfade(Sine(), 0.8) * 1 }]],
  } do
    it(name, function()
      local folder <close> = shell.folder { ["a.lua"] = script }
      for _, command in ipairs { "render a.lua -o a.wav --duration 0.1", "check a.lua", "draw a.lua -o a.svg" } do
        local output, status = folder:fermata(command .. " --rate 8000")
        assert.are.equal(0, status, output)
      end
    end)
  end
end)

describe("a channel of a bus", function()
  it("has a length and a width before anything is sent", function()
    local right = F.Return(F.Bus()):pick(2)
    assert.are.same({ math.huge, 1 }, { right.length, right.width })
  end)

  it("is refused if the whole score does not send it", function()
    local folder <close> = shell.folder { ["a.lua"] = STEREO_BUS .. "return Interval { sender, Return(bus):pick(3) }" }
    assert.matches("a.lua:3: pick: there is no channel 3 in a signal of 2", (folder:fermata "check a.lua"))
    sound.refuses(function()
      return F.Sine():pick(2).width
    end, "there is no channel 2")
  end)
end)
