--- Carries what a Display shows to the page, as packets of 32-bit floats: the feed's number, the values
--- a row, and then the rows, each led by its time.
local board = require "fermata.web.board"
local core = require "fermata.native"

local MOST_VALUES, MOST_ROWS = 2048, 64
local COLUMNS, WINDOW, TRACE, BANDS, LOWEST = 1000, 4096, 1024, 240, 30

---@class fermata.Feed
---@field number integer
---@field private tile fermata.Tile
---@field private running fermata.Performance
---@field private rows string[]
---@field private size? integer Values a row.
---@field private scope? any
---@field private width integer
---@field private recent string The last frames.
local Feed = {}
Feed.__index = Feed

---@private
function Feed:subscribe()
  local settings, source, is_shown = self.tile.settings, self.tile.source, true
  local sink = {
    setup = function(stream)
      settings.stream = { rows = stream.rows, columns = stream.columns, domain = stream.domain }
      settings.stream.sliced, settings.stream.irregular = stream.sliced, stream.irregular or stream.segmented
      settings.labels = stream.labels
      board.changed()
    end,
    frame = function(frame)
      local size = math.min(#frame, MOST_VALUES)
      if not is_shown then
        return
      elseif size ~= self.size or #self.rows == MOST_ROWS then
        self.rows = size == self.size and table.move(self.rows, 2, MOST_ROWS, 1, {}) or {}
      end
      local now = self.running.engine:position() / self.running.options.rate
      if not self.origin or math.abs(self.origin + frame.time - now) > settings.duration / 2 then
        self.origin = now - frame.time -- a stream counts from its own start
      end
      self.size = size
      table.insert(self.rows, (("f"):rep(size + 1):pack(self.origin + frame.time, table.unpack(frame, 1, size))))
    end,
  }
  local _ = pcall(source.to, source, sink) -- a stream that is closed shows nothing
  table.insert(self.tile.endings, function()
    is_shown = false
    return core.props(source) and source:detach(sink)
  end)
end

--- Turns the frames that have come into rows.
---@private
---@param now number
function Feed:digest(now)
  local settings, rate, width = self.tile.settings, self.running.options.rate, self.width
  local kind, step = settings.kind, math.ceil(math.min(settings.duration / COLUMNS, 0.1) * rate)
  if kind == "signal" or kind == "spectrum" or kind == "spectrogram" then
    local frames = self.scope:take(1)
    self.recent = (self.recent .. frames):sub(-4 * width * (kind == "signal" and TRACE or WINDOW))
    local row = kind == "signal" and self.recent
      or core.scope_spectrum(self.recent, width, BANDS, LOWEST / rate, settings.highest / rate)
    self.size, self.rows[1] = #row // 4, frames ~= "" and ("f"):pack(now) .. row or nil
    return
  end
  local summary, bytes = core.scope_summary(self.scope:take(step), width, step), 16 * width
  self.size = 4 * width
  for index = 1, #summary // bytes do
    local time = now - (#summary // bytes - index) * step / rate
    self.rows[index] = ("f"):pack(time) .. summary:sub((index - 1) * bytes + 1, index * bytes)
  end
end

--- What has come since the last call, if anything.
---@param now number Seconds in the score.
---@param is_watched boolean
---@return string?
function Feed:packet(now, is_watched)
  if self.scope and is_watched then
    self:digest(now)
  elseif self.scope then
    self.scope:take(1)
  end
  local rows, kind = self.rows, self.tile.settings.kind
  self.rows = {}
  rows = (kind == "spectrum" or kind == "bars") and { rows[#rows] } or rows
  return rows[1] and ("ff"):pack(self.number, self.size) .. table.concat(rows)
end

local feed = {}

---@param running fermata.Performance
---@param tile fermata.Tile
---@param number integer
---@return fermata.Feed
function feed.new(running, tile, number)
  local self = setmetatable({ running = running, tile = tile, number = number, rows = {} }, Feed)
  local settings, rate = tile.settings, running.options.rate
  settings.feed, settings.lowest, settings.highest = number, LOWEST, math.min(rate / 2, 20000)
  if tile.is_stream then
    self:subscribe() -- if it has a tap, that only keeps the analysis running
  else
    self.scope, self.width, self.recent = tile.samples, settings.channels, ""
  end
  return self
end

return feed
