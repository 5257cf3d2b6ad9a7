--- Streams over OSC, at `osc://HOST:PORT/ADDRESS`. A frame is a message of floats to the address, as
--- any sensor sends. Between two of fermata's graphs, more goes to addresses under it: `/time` before
--- each frame, `/stream` with the attributes as JSON (again each second), `/reset` and `/finish`.
local check = require "fermata.check"
local core = require "fermata.native"
local files = require "fermata.analysis.files"
local frames = require "fermata.analysis.frames"
local json = require "fermata.grammar.json"
local network = require "fermata.osc"

local MOST_VALUES = 8192 -- they must fit in a datagram
local SENSOR_RATE = 100 -- frames a second, where nothing says
local MOST_MESSAGES = 4096 -- a poll, so that a flood cannot hold the caller
local PACE = 2e-4 -- seconds for each kilobyte sent, lest a whole file overrun the receiver

local osc = {}

---@param url any
---@return string? host
---@return integer port
---@return string address
local function parts_of(url)
  local host, port, address = check.text("OSC: the stream", url):match "^osc://([^/]*):(%d+)(/%S*[^%s/])$"
  if not host then
    check.fail('a stream over OSC is written as in "osc://127.0.0.1:9000/voice", got %s', check.show(url))
  end
  return host ~= "" and host or nil, check.integer("OSC: the port", tonumber(port), 1, 65535), address
end

---@param url string
---@return fermata.Sink
function osc.sink(url)
  local host, port, address = parts_of(url)
  return function(stream)
    if stream.rows * stream.columns > MOST_VALUES then
      check.fail("frames of %d values are too large for OSC; at most %d fit", stream.rows * stream.columns, MOST_VALUES)
    end
    local sender, read, told, owed = network.connect(port, host), frames.reader(stream), -math.huge, 0
    local function send(packet)
      if core.wall_time() - told >= 1 then
        told = core.wall_time()
        sender:send(address .. "/stream", "{" .. files.json_attributes(stream) .. "}")
      end
      sender:send_packet(packet)
    end
    local function write(_, batch)
      for index, frame in ipairs(read(batch)) do
        local time, values =
          network.message(address .. "/time", { frame.time }, "d"), { n = #frame, table.unpack(frame) }
        local packet = network.bundle(nil, { time, network.message(address, values, ("f"):rep(#frame)) })
        send(packet)
        owed = owed + PACE * math.ceil(#packet / 1024)
        if owed >= 10 * PACE and (index > 1 or not require("fermata.session").current.conductor) then
          core.sleep(owed)
          owed = 0
        end
      end
    end
    return {
      write = write,
      reset = function()
        send(network.message(address .. "/reset", {}))
      end,
      finish = function(_, time)
        send(network.message(address .. "/finish", { time }, "d"))
      end,
      close = function()
        sender:close()
      end,
    }
  end
end

--- A stream that is being received.
---@class fermata.OscInlet
---@field input? fermata.Attributes Once they are known.
---@field last number The time of the latest frame.
---@field private receiver fermata.OscReceiver
---@field private address string
---@field private given table
---@field private time? number Of the frame that comes next.
---@field private origin? number When the first frame without a time arrived.
local Inlet = {}
Inlet.__index = Inlet

---@param url string
---@param given table Attributes, for a sender that tells none.
---@return fermata.OscInlet
function osc.inlet(url, given)
  local host, port, address = parts_of(url)
  return setmetatable({ receiver = network.listen(port, host), address = address, given = given, last = 0 }, Inlet)
end

---@private
---@param message table
---@return string? batch Nil for one that does not fit the stream.
function Inlet:frame(message)
  local values, time = message.values, self.time
  self.time, self.origin = nil, self.origin or message.arrived
  local usual = { rate = SENSOR_RATE, columns = #values }
  self.input = self.input or not time and frames.attributes("the stream over OSC", self.given, usual) or nil
  time = time or math.max(message.arrived - self.origin, self.last)
  local fits, batch = pcall(frames.pack, "a frame", self.input, values, time)
  self.last = fits and time or self.last
  return fits and batch or nil
end

--- The next thing that happens: "write" and a batch, "reset", or "finish" and a time.
---@param seconds number How long to wait for it.
---@return ("write"|"reset"|"finish")?
---@return any
function Inlet:receive(seconds)
  for count = 1, MOST_MESSAGES do
    local message = self.receiver:receive(count == 1 and seconds or 0)
    if not message then
      return nil
    end
    local verb, value =
      message.address:sub(1, #self.address) == self.address and message.address:sub(#self.address + 1),
      message.values[1]
    local batch = verb == "" and self:frame(message)
    if batch then
      return "write", batch
    elseif verb == "/time" then
      self.time = check.is_finite(value) and value or nil
    elseif verb == "/stream" and not self.input and type(value) == "string" then
      local understood, input = pcall(frames.attributes, "the stream over OSC", json.parse(value), {})
      self.input = understood and input or nil
    elseif self.input and (verb == "/reset" or verb == "/finish") then
      return verb:sub(2), check.is_finite(value) and value or self.last
    end
  end
end

function Inlet:close()
  self.receiver:close()
end

--- A source that waits for a stream, and lasts until its sender finishes it or the user interrupts.
---@param url string
---@param given table
---@return fermata.Source
function osc.source(url, given)
  local inlet, verb, value = osc.inlet(url, given), nil, nil
  while not verb do
    verb, value = inlet:receive(0.1)
    if core.interrupted() then
      inlet:close()
      check.fail("interrupted; nothing came to %s", url)
    end
  end
  local function feed(runner)
    if verb == "finish" or core.interrupted() then
      return verb == "finish" and value or inlet.last
    elseif verb then
      runner[verb](runner, value)
    end
    verb, value = inlet:receive(0.1)
  end
  return {
    input = inlet.input,
    feed = feed,
    close = function()
      inlet:close()
    end,
  }
end

return osc
