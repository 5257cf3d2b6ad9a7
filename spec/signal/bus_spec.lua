local F = require "fermata"
local sound = require "spec.support.sound"

local Interval, Send, Return, Constant, smp = F.Interval, F.Send, F.Return, F.Constant, F.samples

describe("buses", function()
  it("are exact to the frame wherever the return stands, and silent otherwise", function()
    local send = Send(F.Buffer { 1, 2, 3 })
    local source = F.Sequence { F.Silence(smp(62)), Interval { gain = 0, send } }
    for _, score in ipairs { Interval { Interval { Return(send) }, source }, Interval { source, Return(send) } } do
      local samples = sound.list((sound.at_any_block(score, { duration = smp(70) })))
      assert.are.same({ 0, 1, 2, 3, 0 }, { table.unpack(samples, 62, 66) })
    end
  end)

  it("add their sends at their levels, as wide as the widest", function()
    local bus = F.Bus()
    local sends = Send(Constant(1), bus, 0.5) + Send(Constant(2) | Constant(4), bus)
    local buffer = F.render(Interval { Interval { gain = 0, sends }, Return(bus) }, { duration = smp(1) })
    assert.are.same({ 2.5, 4.5 }, { buffer:get(1, 1), buffer:get(1, 2) })
  end)

  it("pass back and forth between two intervals within a frame", function()
    local there, back = F.Bus(), F.Bus()
    local first = Interval { Send(F.Buffer { 1, 2 }, there) * 0, Return(back) }
    local second = Interval { gain = 0, effects = { Send(back, 10) }, Return(there) + 1 }
    assert.are.same({ 20, 30, 10 }, sound.samples(Interval { first, second }, 3))
  end)

  it("are released with the interval that sends", function()
    local bus = F.Bus()
    local score =
      Interval { Interval { gain = 0, duration = smp(1), release = smp(2), Send(Constant(2), bus) }, Return(bus) }
    assert.are.same({ 2, 2, 1, 0 }, sound.samples(score, 4))
  end)

  it("refuse a cycle, with its path", function()
    local bus = F.Bus()
    sound.refuses(function()
      F.render(Send(Return(bus) >> F.OnePole(), bus), { duration = 1 })
    end, "bus_spec.lua:", "OnePole (line", "Return (line", "Send (line")
  end)
end)

describe("Mixer", function()
  it("routes processes to effects, buses and the output", function()
    local a, b, c, bus = Constant(1), Interval { name = "b", Constant(10) }, Constant(100), F.Bus()
    local function double(input)
      return input * 2
    end
    local matrix = F.Mixer { { a, double, 0.5 }, { "b", double }, { a, "out", 3 }, { double, bus }, { double, "out" } }
    local buffer = F.render(Interval { a, b, c, matrix } | Return(bus), { duration = smp(1) })
    assert.are.same({ 100 + 3 + 21, 21 }, { buffer:get(1, 1), buffer:get(1, 2) })
  end)

  it("sends an effect that no row takes to the output, and refuses a cycle", function()
    local pan, filter = F.Pan(1), F.OnePole()
    assert.near(1, F.render(Interval { F.Mixer { { Constant(1, 1), pan } } }):get(1, 2), 1e-6)
    sound.refuses(function()
      Interval { F.Mixer { { pan, filter }, { filter, pan } } }
    end, "feeds itself")
  end)
end)
