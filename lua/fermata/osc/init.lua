--- Sending and receiving OSC over UDP, for programs: `require "fermata.osc"`.
local arguments = require "fermata.arguments"
local check = require "fermata.check"
local codec = require "fermata.osc.codec"
local core = require "fermata.native"
local pattern = require "fermata.osc.pattern"

local LOOPBACK = "127.0.0.1"
local MOST_SKIPPED = 64 -- packets a call, so that a flood of rubbish cannot hold the caller

local osc = { message = codec.message, bundle = codec.bundle, decode = codec.decode }

--- Seconds since 1970: the clock of time tags.
---@return number
function osc.now()
  return core.wall_epoch() + core.wall_time()
end

--- Whether an address pattern, such as "/voice/[1-4]/*", covers an address.
---@param text string
---@param address string
---@return boolean
function osc.match(text, address)
  return pattern.compile(check.text("OSC: the pattern", text))(check.text("OSC: the address", address))
end

---@param self { socket: table }
local function close(self)
  self.socket:close()
end

---@class fermata.OscSender
---@field package socket table
local Sender = { __name = "fermata.OscSender", close = close, __close = close }
Sender.__index = Sender

--- Sends a message now. Returns true; or nil, and why not.
---@param address string
---@param ... number|string|boolean
---@return boolean?
---@return string?
function Sender:send(address, ...)
  return self.socket:send(codec.message(address, table.pack(...)))
end

--- Sends what `osc.message` or `osc.bundle` made: now, or at a time of `osc.now`'s clock.
---@param packet string
---@param time? number
---@return boolean?
---@return string?
function Sender:send_packet(packet, time)
  return self.socket:send(packet, time and check.number("OSC: the time to send", time) - core.wall_epoch())
end

---@class fermata.OscReceiver
---@field port integer
---@field malformed integer Packets that were dropped.
---@field package socket table
---@field package messages fermata.OscMessage[] Those of the last packet.
---@field package taken integer
local Receiver = { __name = "fermata.OscReceiver", close = close, __close = close }
Receiver.__index = Receiver

--- The next message, which also has the time when it `arrived`; nil if none comes in `seconds` (0).
---@param seconds? number
---@return fermata.OscMessage|{ arrived: number }?
function Receiver:receive(seconds)
  local deadline, skipped = core.wall_time() + check.number("OSC: the time to wait", seconds or 0, 0), 0
  while self.taken == #self.messages do
    local packet, arrived = self.socket:receive()
    if packet then
      local messages, epoch = codec.decode(packet), core.wall_epoch()
      self.messages, self.taken, skipped = messages or {}, 0, skipped + 1
      self.malformed = self.malformed + (messages and 0 or 1)
      for _, message in ipairs(self.messages) do
        message.arrived, message.has_company = epoch + arrived, #self.messages > 1
      end
    end
    if self.taken == #self.messages and (not packet or skipped >= MOST_SKIPPED) and core.wall_time() >= deadline then
      return nil
    elseif not packet then
      core.sleep(0.001)
    end
  end
  self.taken = self.taken + 1
  return self.messages[self.taken]
end

--- Something to send with. Close it, or keep it in a to-be-closed variable.
---@param port integer
---@param host? string This machine by default.
---@return fermata.OscSender
function osc.connect(port, host)
  codec.message "/liblo" -- a missing library is told now
  host = check.text("OSC: the host", host or LOOPBACK)
  local socket, problem = core.udp(host, check.integer("OSC: the port", port, 1, 65535), false)
  return setmetatable({ socket = socket or check.fail("cannot send OSC to '%s': %s", host, problem) }, Sender)
end

--- Something to receive with. Close it, or keep it in a to-be-closed variable.
---@param port integer 0 takes any that is free.
---@param address? string This machine's own, to listen at; by default only its programs can reach it.
---@return fermata.OscReceiver
function osc.listen(port, address)
  codec.message "/liblo"
  address = check.text("OSC: the address to listen at", address or LOOPBACK)
  local socket, problem = core.udp(address, check.integer("OSC: the port", port, 0, 65535), true)
  if not socket then
    check.fail("cannot listen for OSC on port %d of %s: %s", port, address, problem)
  end
  return setmetatable({ socket = socket, port = socket:port(), malformed = 0, messages = {}, taken = 0 }, Receiver)
end

arguments.publish(Sender)
arguments.publish(Receiver)

return arguments.publish(osc)
