--- `--web`: takes what browsers send at every poll, and thirty times a second tells them what has changed.
--- It only fills queues, so no browser can hold it up.
local board = require "fermata.web.board"
local check = require "fermata.check"
local core = require "fermata.native"
local feed = require "fermata.web.feed"
local panel = require "fermata.web.panel"
local requests = require "fermata.web.requests"
local score_view = require "fermata.web.score_view"
local site = require "fermata.web.site"
local wire = require "fermata.web.wire"

local TICK, SLOW_TICK, PATIENCE = 1 / 30, 0.25, 0.001 -- seconds
local MOST_ON_THEIR_WAY, LOG_LINES, METERS = 512, 14, 16
local SOUND = 0 -- the number of the feed that Listen plays

---@class fermata.WebService: fermata.Service
---@field running fermata.Performance
---@field score fermata.ScoreView
---@field owners table<string, table>
---@field words table<string, boolean> That pages have sent.
---@field text_bytes integer
---@field has_log_news? boolean
---@field private server any
---@field private browsers table<integer, fermata.Browser> By id.
---@field private output any A scope.
---@field private told table What every browser has been told.
---@field private [string] any
local Service = {}
Service.__index = Service

---@private
---@param bytes string
---@param kind? "passing"|"stream" Such may be dropped.
---@param wanted? string A field that the browser must have set.
function Service:broadcast(bytes, kind, wanted)
  for id, browser in pairs(self.browsers) do
    if not wanted or browser[wanted] then
      self.server:send(id, bytes, kind)
    end
  end
end

--- Sends a message unless it is the same as the last of its type.
---@private
---@param message { type: string }
function Service:update(message)
  local text = wire.write(message)
  if text ~= self.told[message.type] then
    self.told[message.type] = text
    self:broadcast(text)
  end
end

---@private
---@param id integer
---@param who string
function Service:joined(id, who)
  self:tell_changes(true)
  self.arrivals = self.arrivals + 1
  local address, agent = who:match "^(%S*) (.*)"
  self.browsers[id] = { id = id, number = self.arrivals, address = address, agent = agent, count = 0, held = {} }
  local options = self.running.options
  local title = (options.score or ""):match("[^/]*$"):gsub("%.lua$", "")
  self.server:send(id, wire.write { type = "hello", title = title, rate = options.rate, you = self.arrivals })
  self.server:send(id, self.told.tiles)
  self.server:send(id, wire.write { type = "values", values = panel.values {} })
  self.server:send(id, wire.write(self.score.layout))
  self.server:send(id, wire.write { type = "states", states = self.score:changes(true) })
  self.server:send(id, self.told.waiting)
end

--- Keys and buttons that it held are let go.
---@private
---@param id integer
function Service:left(id)
  local held = self.browsers[id] and self.browsers[id].held or {}
  for _, key in ipairs(check.keys(held)) do
    self.running:input(held[key].address, held[key].values)
  end
  self.browsers[id] = nil
end

---@private
---@param id integer
---@param text string
function Service:message(id, text)
  local browser, list = self.browsers[id], wire.read(text)
  local request = browser and list and requests[list[1]]
  local taken = list and request and request(self, browser, table.unpack(list, 2))
  if browser then
    browser.count = browser.count + 1
    table.insert(
      self.log,
      { from = browser.number, values = list and { table.unpack(list, 1, 8) }, refused = not taken }
    )
    local _ = #self.log > LOG_LINES and table.remove(self.log, 1)
  end
end

--- A change is shown once its edit has landed: until then, the engine would lose what a new widget sends.
---@private
function Service:follow_board()
  local running, coming, revision = self.running, self.coming, board.current().revision
  if coming and running.engine:position() > coming.frame then
    local before = self.told.tiles
    self:update(coming.tiles)
    self.owners, self.known, self.coming = coming.owners, before == self.told.tiles and self.known or {}, nil
  elseif not coming and revision ~= self.revision and not running.conductor.editor.dirty then
    for _, tile in ipairs(board.tiles()) do
      if tile.source and not tile.feed then
        self.feeds = self.feeds + 1
        tile.feed = feed.new(running, tile, self.feeds)
      end
    end
    self.revision = revision
    self.coming =
      { frame = running.conductor.now + running.lookahead, tiles = panel.describe(), owners = panel.owners() }
  end
end

---@private
---@param is_thorough? boolean Also looks for what changes without notice, such as a mapping's range.
function Service:tell_changes(is_thorough)
  self.revision = not is_thorough and self.revision or nil
  if is_thorough and self.score:redraw() then
    self:broadcast(wire.write(self.score.layout))
  end
  local values, states = panel.values(self.known), self.score:changes()
  if next(values) then
    self:broadcast(wire.write { type = "values", values = values })
  end
  if states[1] then
    self:broadcast(wire.write { type = "states", states = states })
  end
  self:update { type = "waiting", waiting = self.score:waiting() }
end

--- The clock, the meters, and the sound and the displays' frames.
---@private
---@param is_watched boolean
function Service:tell_streams(is_watched)
  local engine, width = self.running.engine, self.width
  local frames, now, peaks = self.output:take(1), engine:position() / self.running.options.rate, {}
  for _, tile in ipairs(board.tiles()) do
    local packet = tile.feed and tile.feed:packet(now, is_watched)
    local _ = packet and self:broadcast(packet, "stream")
  end
  if not is_watched then
    return
  end
  local summary = core.scope_summary(frames, width, #frames // (4 * width))
  for channel = 1, summary ~= "" and math.min(width, engine:output_width()) or 0 do
    local least, greatest = ("ff"):unpack(summary, 16 * channel - 15)
    peaks[channel] = math.floor(math.max(-least, greatest) * 1e4 + 0.5) / 1e4
  end
  self:broadcast(
    wire.write { type = "tick", time = now, peaks = peaks, load = self.load, dropouts = self.dropouts },
    "passing"
  )
  for _, browser in pairs(frames ~= "" and self.browsers or {}) do
    if browser.listens then
      local sound = core.scope_stereo(frames, width)
      return self:broadcast(("ff"):pack(SOUND, 2) .. sound, "stream", "listens")
    end
  end
end

--- The load is the share of the time for which the audio thread has had a processor.
---@private
---@param now number
function Service:tell_slowly(now)
  local busy, list = self.output:busy(), {}
  self.load = busy and self.busy and (busy - self.busy) / (now - self.slowly_at) or nil
  self.busy, self.slowly_at, self.dropouts = busy, now, self.running.engine:progress().dropouts
  for _, browser in pairs(self.browsers) do
    list[#list + 1] =
      { number = browser.number, address = browser.address, agent = browser.agent, count = browser.count }
  end
  table.sort(list, function(a, b)
    return a.number < b.number
  end)
  self:update { type = "company", count = #list, arrivals = self.arrivals }
  if self.has_log_news then
    self.has_log_news = false
    self:broadcast(wire.write { type = "browsers", browsers = list, log = self.log }, "passing", "monitors")
  end
end

function Service:poll()
  local now = core.wall_time()
  self:follow_board()
  while self.told.tiles and self.running.on_their_way < MOST_ON_THEIR_WAY and core.wall_time() < now + PATIENCE do
    local kind, id, text = self.server:receive()
    if not kind then
      break
    end
    self[kind](self, id, text)
    self.has_log_news = true
  end
  if now >= self.due then
    local is_watched, is_slow = next(self.browsers) ~= nil, now - self.slowly_at >= SLOW_TICK
    self.due = math.max(self.due + TICK, now)
    self:tell_streams(is_watched)
    local _ = is_watched and self:tell_changes(is_slow)
    local _ = is_slow and self:tell_slowly(now)
  end
end

---@param event fermata.Event
function Service:event(event)
  self.score:event(event)
end

Service.passed = Service.event

function Service:finish()
  self:tell_changes()
  self:tell_streams(true)
  self:broadcast(wire.write { type = "ended" })
end

function Service:close()
  self.server:close()
end

local service = {}

---@param running fermata.Performance
---@return fermata.WebService
function service.start(running)
  local self = setmetatable({ running = running, browsers = {}, told = {}, known = {}, owners = {}, log = {} }, Service)
  self.words, self.text_bytes, self.arrivals, self.feeds, self.due, self.slowly_at = {}, 0, 0, 0, 0, 0
  self.score = score_view.new(running)
  self.width = math.min(running.options.channels or math.max(running.engine:facts().width, 2), METERS)
  self.output = core.scope(self.width, running.options.rate)
  local server, addresses = site.open(running.options --[[@as table]])
  self.server = server
  running.engine:observe(self.output)
  for _, address in ipairs(addresses) do
    io.stderr:write("The page is at ", address, "\n")
  end
  return self
end

return service
