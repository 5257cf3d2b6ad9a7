--- `Remote`: addresses that belong to another program. Whatever is sent to one becomes a `message` in the
--- trace, and while a device plays, each such message also goes out when its frame is heard.
local check = require "fermata.check"
local core = require "fermata.native"
local session = require "fermata.session"
local task = require "fermata.live.task"
local wall = require "fermata.perform.wall"

---@class fermata.Remote
---@field prefix string
---@field host string
---@field port integer
---@field rate number
local Remote = { __name = "fermata.Remote" }
Remote.__index = Remote

---@param prefix string
---@param address string
---@return boolean
local function covers(prefix, address)
  return (address .. "/"):sub(1, #prefix + 1) == prefix .. "/"
end

--- The one with the longest prefix.
---@param address string
---@return fermata.Remote?
local function owner_of(address)
  local found
  for prefix, each in pairs(session.current.remotes or {}) do
    found = covers(prefix, address) and #prefix > #(found and found.prefix or "") and each or found
  end
  return found
end

--- What is known of an address that a curve moves.
---@class fermata.Outlet
---@field address string
---@field value? number Yet to be sent, on the frame `due`.
---@field due? integer
---@field sent? any
---@field free number The first frame on which the next may go.

---@class fermata.Dispatcher: fermata.Service
---@field package running fermata.Performance
---@field package outlets table<string|integer, fermata.Outlet> By address, and in order.
---@field package watched table<integer, boolean>
---@field package senders table<string, fermata.OscSender>
local Dispatcher = {}
Dispatcher.__index = Dispatcher

---@param outlet fermata.Outlet
---@param frame integer
function Dispatcher:flush(outlet, frame)
  local value, owner = outlet.value, owner_of(outlet.address)
  outlet.value, outlet.due = nil, nil
  if value and value ~= outlet.sent and owner then
    local period = self.running.options.rate / owner.rate
    outlet.free = (frame - outlet.free < period and outlet.free or frame) + period
    self.running:emit { frame = frame, event = "message", address = outlet.address, values = { value } }
  end
end

--- A value waits at least for the end of its frame, as a Message may turn out to be its cause.
---@param outlet fermata.Outlet
---@param value number?
---@param frame integer
function Dispatcher:moved(outlet, value, frame)
  outlet.value = check.is_finite(value) and value or nil
  if outlet.value and not outlet.due then
    outlet.due = math.max(frame, math.ceil(outlet.free))
    self.running.conductor.agenda:add {
      frame = outlet.due,
      action = function(entry)
        self:flush(outlet, entry.frame)
      end,
    }
  end
end

function Dispatcher:edited()
  for _, address in ipairs(session.current.outside_addresses) do
    local key, outlet = self.running.engine:key(address), self.outlets[address]
    if not outlet then
      outlet = { address = address, free = 0 }
      self.outlets[address], self.outlets[#self.outlets + 1] = outlet, outlet
    end
    if key and not self.watched[key] then
      self.watched[key] = true
      self.running:watch(address, function(value, frame)
        self:moved(outlet, value, frame)
      end)
    end
  end
end

--- Raises an error if the host is unknown.
---@param owner fermata.Remote
function Dispatcher:connect(owner)
  local place = owner.host .. " " .. owner.port
  if not self.running.offline and not self.senders[place] then
    self.senders[place] = require("fermata.osc").connect(owner.port, owner.host)
  end
end

---@param event fermata.Event
function Dispatcher:event(event)
  local running, owner, outlet = self.running, event.address and owner_of(event.address), self.outlets[event.address]
  if outlet then
    local first = event.values[1]
    outlet.value, outlet.sent = nil, type(first) == "boolean" and (first and 1 or 0) or first
  end
  local sender = owner and self.senders[owner.host .. " " .. owner.port]
  if sender then
    local osc, due = require "fermata.osc", wall.time(running, event.frame)
    local made, packet = pcall(osc.message, event.address, event.values)
    local sent, problem = false, packet
    if made then
      self.last_due = math.max(self.last_due or 0, due or 0) -- so that none overtakes another
      sent, problem = sender:send_packet(packet, self.last_due + core.wall_epoch())
    end
    if not sent then
      running:report(
        ("Remote %s: cannot send to port %d of %s: %s"):format(owner.prefix, owner.port, owner.host, problem)
      )
    end
  end
end

--- A curve's last value goes out even if the score ends first.
function Dispatcher:finish()
  local frame = self.running.engine:position()
  for _, outlet in ipairs(self.outlets) do
    self:flush(outlet, frame)
  end
end

function Dispatcher:close()
  for _, sender in pairs(self.senders) do
    local _ <close> = sender
  end
end

local remote = { public = {} }

---@param running fermata.Performance
---@return fermata.Dispatcher
function remote.start(running)
  local self = setmetatable({ running = running, outlets = {}, watched = {}, senders = {} }, Dispatcher)
  for _, each in pairs(session.current.remotes) do
    self:connect(each)
  end
  self:edited()
  running.dispatcher = self
  return self
end

--- Sends a message, at the time of the task that calls this.
---@param address string Below the Remote's prefix.
---@param ... number|string|boolean
function Remote:send(address, ...)
  if getmetatable(self) ~= Remote then
    check.fail 'send is a method; call it with a colon, as in lights:send("/lights/1", 0.5)'
  elseif not covers(self.prefix, check.address("send: the address", address)) then
    check.fail("send: the address must lie below %s, got %s", self.prefix, check.show(address))
  end
  local values = { ... }
  for index = 1, select("#", ...) do
    if type(values[index]) ~= "string" and type(values[index]) ~= "boolean" then
      check.number(("send: value %d, unless it is a string or a boolean,"):format(index), values[index])
    end
  end
  task.soon("send", function(t)
    local conductor = t.conductor
    conductor.agenda:add {
      frame = task.frame(t),
      action = function(entry)
        conductor.running:emit { frame = entry.frame, event = "message", address = address, values = values }
      end,
    }
  end)
end
Remote.send = core.public(Remote.send)

function Remote:__tostring()
  return ("Remote %s, on port %d of %s"):format(self.prefix, self.port, self.host)
end

--- Declares that the addresses below a prefix belong to another program. Messages, automations and mappings
--- to them go out over OSC, curves at most `rate` (50) times a second; so does `remote:send(address, ...)`.
---@param prefix string
---@param options { host?: string, port: integer, rate?: number }
---@return fermata.Remote
function remote.public.Remote(prefix, options)
  check.address("Remote: the prefix", prefix)
  check.fields("Remote", options, check.set("host", "port", "rate"), "option")
  local current = session.current
  local self = setmetatable({
    prefix = prefix,
    host = check.text("Remote: host", options.host or "127.0.0.1"),
    port = check.integer("Remote: port", options.port, 1, 65535),
    rate = check.number("Remote: rate", options.rate or 50, 0.01, 1000),
  }, Remote)
  current.remotes, current.is_live = current.remotes or {}, true
  current.outside[#current.outside + 1] = not current.remotes[prefix] and prefix or nil
  current.remotes[prefix] = self
  local running = current.conductor and current.conductor.running
  if running and running.dispatcher then
    running.dispatcher:connect(self)
  elseif running then
    table.insert(running.services, remote.start(running))
  end
  return self
end

return remote
