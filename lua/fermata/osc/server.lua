--- `--osc`: messages become inputs. What a poll has no time for waits in the socket, which drops a flood.
local agenda = require "fermata.live.agenda"
local check = require "fermata.check"
local core = require "fermata.native"
local osc = require "fermata.osc"
local pattern = require "fermata.osc.pattern"
local wall = require "fermata.perform.wall"

local PATIENCE = 0.001 -- seconds a poll
local HORIZON = 0.1 -- seconds; a time tag becomes a frame only this near, so that drift does not add up
local MOST_ON_THEIR_WAY, MOST_HELD, MOST_REMEMBERED, MOST_COMPLAINTS = 512, 20000, 4096, 20
local LONGEST, MOST_VALUES = 1024, 256

---@class fermata.OscServer: fermata.Service
---@field private running fermata.Performance
---@field private receiver fermata.OscReceiver
---@field private frame_of_tag fun(time: number): integer
---@field private held fermata.Agenda Messages whose time is still far, by microsecond.
---@field private held_count integer
---@field private targets table<string, string[]> What each address or pattern came to.
---@field private remembered integer
---@field private complaints table<string|integer, any>
---@field private packet? { arrived: number, frame: integer } The last one that had several things to do at once.
local Server = {}
Server.__index = Server

---@private
---@param message string
function Server:complain(message)
  local complaints = self.complaints
  if not complaints[message] and #complaints < MOST_COMPLAINTS then
    complaints[message], complaints[#complaints + 1] = true, message
    self.running:report("OSC: " .. message .. (#complaints == MOST_COMPLAINTS and " (no more such are shown)" or ""))
  end
end

---@param text string
---@return boolean
local function is_plain(text)
  return #text <= LONGEST and utf8.len(text) ~= nil and not text:find "%c"
end

--- The addresses that a message is for. None of them runs code.
---@private
---@param address string
---@return string[]
function Server:find(address)
  local running, found = self.running, {}
  if pattern.is(address) then
    local matches = pattern.compile(address)
    for _, each in ipairs(running.engine:addresses()) do
      found[#found + 1] = matches(each) and each or nil
    end
    if not found[1] then
      self:complain(("no address matches %s"):format(check.show(address)))
    end
  elseif address:find "^/fermata/" and address ~= "/fermata/fire" or address:find "^/midi/.*[^%w/]" then
    self:complain(("%s is not taken from the network"):format(check.show(address)))
  else
    local known, problem = running:knows(address)
    found[1] = known or self:complain(problem)
  end
  return found
end

--- Makes booleans numbers; false if a value is one that no control can take.
---@param values any[]
---@return boolean
local function tidy(values)
  for index, value in ipairs(values) do
    if type(value) == "boolean" then
      values[index] = value and 1 or 0
    elseif not (check.is_finite(value) or type(value) == "string" and is_plain(value)) then
      return false
    end
  end
  return #values <= MOST_VALUES
end

--- Nil is as soon as can be.
---@private
---@param message fermata.OscMessage|table
---@param count integer How many addresses it is for.
---@return integer?
function Server:frame_of(message, count)
  local running, epoch = self.running, core.wall_epoch()
  local position = running.engine:position()
  local frame
  if message.time then
    frame = self.frame_of_tag(message.time - epoch - wall.delay(running))
    if frame < position then
      frame = self:complain "a bundle came too late for its time tag, and was acted on at once; send it sooner"
    end
  else
    frame = wall.stamp(running, message.arrived - epoch)
  end
  if frame or count == 1 and not message.has_company then
    return frame
  elseif not self.packet or self.packet.arrived ~= message.arrived or self.packet.frame < position then
    self.packet = { arrived = message.arrived, frame = position + running.lookahead } -- so that no pull parts them
  end
  return self.packet.frame
end

---@private
---@param message fermata.OscMessage
function Server:act(message)
  if not is_plain(message.address) or not tidy(message.values) then
    self:complain "a message was dropped: it must hold finite numbers and short lines of text"
    return
  elseif self.remembered == MOST_REMEMBERED then
    self:edited()
  end
  local targets = self.targets[message.address]
  if not targets then
    targets, self.remembered = self:find(message.address), self.remembered + 1
    self.targets[message.address] = targets
  end
  local frame = targets[1] and self:frame_of(message, #targets)
  for _, address in ipairs(targets) do
    if not self.running:input(address, message.values, frame) then
      self:complain "messages came too fast, and some were dropped"
    end
  end
end

function Server:poll()
  local running = self.running
  if not running.engine:origin(running.desk) then
    return
  end
  local near, deadline = osc.now() + wall.delay(running) + HORIZON, core.wall_time() + PATIENCE
  while running.on_their_way < MOST_ON_THEIR_WAY and core.wall_time() < deadline do
    local first, message = self.held:first(), nil
    if first and first.message.time <= near then
      self.held:pop()
      message, self.held_count = first.message, self.held_count - 1
    end
    message = message or self.receiver:receive()
    if not message then
      break
    elseif (message.time or near) <= near then
      self:act(message)
    elseif self.held_count < MOST_HELD and #message.values <= MOST_VALUES then
      self.held:add { frame = math.floor(message.time * 1e6), message = message, action = self.act }
      self.held_count = self.held_count + 1
    else
      self:complain "too much is waiting for its time tag, and some was dropped"
    end
  end
  if self.receiver.malformed > 0 then
    self:complain "a packet was malformed, and dropped"
  end
end

function Server:edited()
  self.targets, self.remembered = {}, 0
end

function Server:close()
  self.receiver:close()
end

local server = {}

---@param running fermata.Performance
---@return fermata.OscServer
function server.start(running)
  local self = setmetatable({ running = running, held = agenda.new(), held_count = 0, complaints = {} }, Server)
  self.receiver = osc.listen(running.options.osc, running.options.listen)
  self.frame_of_tag = wall.tag_rounder(running)
  self:edited()
  return self
end

return server
