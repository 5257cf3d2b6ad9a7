--- Buses: one run of a signal, heard anywhere in the score on the same frame.
local check = require "fermata.check"
local core = require "fermata.native"
local effect = require "fermata.signal.effect"
local parameter = require "fermata.signal.parameter"

local SEND = parameter.schema { { name = "level", kind = "number", index = 3, min = 0, max = 1 } }

local bus = { public = {} }

---@param value any
---@return boolean
function bus.is(value)
  return core.props(value) and core.props(value).is_bus or false
end

---@return fermata.Signal
function bus.public.Bus()
  return core.describe("bus", { label = "Bus", is_bus = true })
end

--- Passes `signal` on, and adds it into `into`, or offers it to `Return(send)`. Without a signal it
--- is an effect: `effects = { Send(bus, 0.3) }`.
---@param signal fermata.Signal|number
---@param into? fermata.Signal|number
---@param level? fermata.Signal|number
---@return fermata.Signal|fermata.Effect
function bus.public.Send(signal, into, level)
  if bus.is(signal) then
    return effect.new("Send", function(input)
      return bus.public.Send(input, signal, into) --[[@as fermata.Signal]]
    end)
  elseif into ~= nil and not bus.is(into) then
    check.fail("Send: the second argument must be a Bus(), got %s", check.show(into))
  end
  return core.describe("send", {
    parameter.kinds.number("Send: its signal", signal),
    into or bus.public.Bus(),
    parameter.accept("Send", SEND.level, level or 1),
    label = "Send",
    schema = SEND,
  })
end

--- What a bus, or one send, carries. It is endless, and silent while nothing sends.
---@param source fermata.Signal
---@return fermata.Signal
function bus.public.Return(source)
  local props = core.props(source)
  if not bus.is(source) and not (props and props.schema == SEND) then
    check.fail("Return takes a Bus() or a Send(...), got %s", check.show(source))
  end
  return core.describe("return", { props.is_bus and source or props[2], label = "Return" })
end

return bus
