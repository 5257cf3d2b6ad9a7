local osc = require "fermata.osc"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local SCORE = [[
local lights = Remote("/lights", { port = %d, rate = 10 })
return Sequence {
  Interval { duration = 0.25, Message("/lights/scene", "dawn", 3), Message("/lights/level", 0.5) },
  Automation { "/lights/level", { 0, 0 }, { 0.55, 1 } },
  Interval { duration = 0.1, function() wait(0.05) lights:send("/lights/off", true) end },
}]]

describe("a Remote", function()
  it("goes to the trace alone offline: each message once, and curves at its rate to their last value", function()
    local receiver <close> = osc.listen(0)
    local folder <close> = shell.folder()
    local events = {}
    require("fermata").render(folder:write("a.lua", SCORE:format(receiver.port)), {
      on_event = function(event)
        events[#events + 1] = event
      end,
    })
    assert.is_nil(receiver:receive())
    assert.are.same({ 0, "/lights/scene", { "dawn", 3 } }, { events[1].frame, events[1].address, events[1].values })
    assert.are.same({ 0, { 0.5 } }, { events[2].frame, events[2].values })
    for step = 0, 5 do
      assert.is_near(12000 + 4800 * step, events[3 + step].frame, 256)
      assert.is_near(step / 5.5, events[3 + step].values[1], 0.02)
    end
    assert.are.equal(10, #events)
    local last = { [events[9].address] = events[9], [events[10].address] = events[10] }
    assert.are.same({ { 1 }, 40800 }, { last["/lights/level"].values, last["/lights/off"].frame })
  end)

  it("follows a mapping, the same at any block size, and says nothing while nothing changes", function()
    local folder <close> = shell.folder {
      ["a.lua"] = [[Remote("/r", { port = 9 }) Control "/x"
        return Interval { duration = 1, Mapping { from = "/x", to = "/r/x" },
          Mapping { from = Line(0, 1, 0.1), to = "/r/y" } }]],
    }
    local _, events = sound.at_any_block(folder:file "a.lua", { cues = { { 0.5, "/x", 7 } } })
    assert.are.equal("24000 message /r/x 7.0", events[#events])
    assert.matches("/r/y 1.0$", events[#events - 1])
    assert.is_true(#events >= 6 and #events <= 9)
  end)

  it("sends the last state, and not the history, after a seek", function()
    local folder <close> = shell.folder()
    local events = sound.events(folder:write("a.lua", SCORE:format(9)), { from = 0.7, duration = 0.001 })
    assert.are.equal("33600 message /lights/scene dawn 3", events[1])
    assert.is_near(0.73, tonumber(events[2]:match "^33600 message /lights/level (.*)"), 0.02)
  end)

  it("sends what it traces while it plays #threads", function()
    local receiver <close> = osc.listen(0)
    local folder <close> = shell.folder()
    local path, options = folder:write("a.lua", SCORE:format(receiver.port)), { device = "null", lookahead = 0.2 }
    local traced, heard = {}, {}
    function options.on_event(event)
      traced[#traced + 1] = event
    end
    require("fermata").play(path, options)
    for index, event in ipairs(traced) do
      heard[index] = assert(receiver:receive(1))
      assert.are.equal(event.address, heard[index].address)
    end
    assert.are.same({ 10, { "dawn", 3 }, "si" }, { #heard, heard[1].values, heard[1].types })
    assert.is_true(heard[10].arrived - heard[1].arrived > 0.5)
  end)
end)
