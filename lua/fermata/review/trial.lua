--- Tries a loaded score out on an engine of its own, under suppositions about what a performer does.
local buffer = require "fermata.signal.buffer"
local core = require "fermata.native"
local outline = require "fermata.review.outline"
local session = require "fermata.session"

local FURTHEST = 1e6 -- seconds of the score
local PATIENCE = 600 -- seconds of the score, for a trigger that the score itself may fire
local MOST_WORK = 20 -- seconds of processor time

---@class fermata.Trial
---@field engine fermata.core.Engine
---@field chronicle any
---@field rate integer
---@field private parts fermata.Node[]
local Trial = {}
Trial.__index = Trial

local trial = {}

--- Keep the result in a to-be-closed variable.
---@param running fermata.Performance
---@param parts? fermata.Node[] From an earlier trial of the same score.
---@param with_peaks? boolean
---@return fermata.Trial
---@return fermata.Node[]
function trial.new(running, parts, with_peaks)
  local options = running.options
  local engine = core.engine(running.root, {
    rate = options.rate,
    lanes = options.lanes,
    seed = options.seed,
    offline = true,
    controls = session.controls(),
  })
  local chronicle = engine:chronicle(with_peaks)
  parts = parts or outline.parts(chronicle)
  return setmetatable({ engine = engine, chronicle = chronicle, parts = parts, rate = options.rate }, Trial), parts
end

function Trial:__close()
  self.engine:close()
end

--- Roughly how long each part lasts, if each wait without a bound takes `pause`.
---@param parts fermata.Node[]
---@param pause number
---@return table<fermata.Node, number> In its own seconds.
local function estimates(parts, pause)
  local lengths = {}
  for id = #parts, 1, -1 do
    local part, length = parts[id], 0
    local timing, is_chain = part.timing, part.form == "sequence"
    local ends = {}
    for _, child in ipairs(part.children) do
      local place, start = outline.place(child), 0
      for _, other in ipairs(place and place.after or {}) do
        start = math.max(start, ends[other] or length)
      end
      start = (is_chain or place and place.from) and length or start
      local stop = start + (outline.seconds(part, child.timing.at) or 0) + lengths[child] / math.max(child.speed, 1e-3)
      length, ends[child.index or 0] = math.max(length, stop), stop
    end
    length =
      math.max(length * (part.form == "loop" and timing.times or 1), part.content < math.huge and part.content or 0)
    if timing.trigger or select(2, outline.place(part)) or outline.is_opaque(part) then
      length = math.max(length, (outline.seconds(part, timing.min) or 0) + pause)
    end
    lengths[part] = outline.seconds(part, timing.duration or timing.max) or length
  end
  return lengths
end

--- Whether nothing but a performer would end it, and something waits for that.
---@param part fermata.Node
---@param bounded table<table, boolean> The syncs that have an input with a time.
---@return boolean
local function needs_pause(part, bounded)
  local timing, _, sync = part.timing, outline.place(part)
  if timing.duration or timing.max then
    return false
  elseif timing.trigger or sync then
    return not sync or sync.trigger ~= nil and not bounded[sync]
  end
  return part.content == math.huge and part.props.name ~= nil and bounded[part] == false
end

--- A task is not run: it lasts as long as its parent, or for a pause if the parent waits for it.
---@param part fermata.Node
---@param pause number
---@return table
local function idling(part, pause)
  local parent = part.parent --[[@as fermata.Node]]
  local fills = parent.form == "parallel" and (parent.timing.duration or parent.timing.trigger or parent.timing.max)
  return { idle = true, passive = fills and true, duration = not fills and pause or nil }
end

--- Every branch plays, triggers fire at their nominal dates, and a wait with no bound is given a
--- length. Returns the parts that were given one.
---@return table<fermata.Node, boolean>
function Trial:suppose_all()
  local parts, bounded, paused = self.parts, {}, {}
  local pause = math.max(estimates(parts, 0)[parts[1]] / 6, 2)
  local lengths = estimates(parts, pause)
  for _, part in ipairs(parts) do
    local place, sync = outline.place(part)
    if sync then
      bounded[sync] = bounded[sync] or (part.timing.duration or part.timing.max) ~= nil
    elseif part.index and part.parent.form == "sequence" and part.parent.children[part.index + 1] then
      bounded[part] = false
    end
    for _, other in ipairs(place and place.after or {}) do
      bounded[part.parent.children[other]] = false
    end
  end
  for _, part in ipairs(parts) do
    local timing = part.timing
    paused[part] = needs_pause(part, bounded) or nil
    if part.form == "task" then
      self.chronicle:suppose(part.id, idling(part, pause))
    elseif paused[part] or timing.condition or timing.again or part.form == "choice" then
      self.chronicle:suppose(part.id, {
        condition = true,
        together = part.form == "choice",
        again = true,
        times = timing.again and math.min(timing.times or 3, 3),
        duration = paused[part] and math.max(lengths[part], pause),
      })
    end
  end
  return paused
end

--- Every trigger fires as soon as it can; or, of those that wait for a performer, none ever does.
---@param hurried boolean
function Trial:suppose_triggers(hurried)
  for _, part in ipairs(self.parts) do
    if part.timing.trigger or part.timing.syncs then
      self.chronicle:suppose(part.id, { trigger = hurried, outside = not hurried })
    end
  end
end

---@private
function Trial:ignore_notices()
  repeat
  until not self.engine:notice()
end

--- Runs without sound, to just after a time that it has not passed yet.
---@param seconds number
---@param nominal? boolean Triggers fire at their nominal dates.
function Trial:advance(seconds, nominal)
  local frame = math.max(math.floor(seconds * self.rate), self.engine:progress().position) + 1
  repeat
    local arrived = self.engine:seek(frame, nil, nominal, nil, true)
    self:ignore_notices()
  until arrived
end

--- Runs without sound until the score ends, or clearly will not.
---@param nominal? boolean Triggers fire at their nominal dates.
---@return number? ended In seconds; math.huge if it never does, and nil if that is too far to tell.
---@return number news When something last happened for the first time.
function Trial:run(nominal)
  local expected, began, seconds = estimates(self.parts, 2)[self.parts[1]], os.clock(), 1
  while true do
    self:advance(seconds, nominal)
    local news, ended = self.chronicle:progress()
    if ended then
      return ended, news
    elseif seconds > 2 * math.max(expected, news) and self.engine:stall(seconds < expected + PATIENCE) then
      return math.huge, news
    elseif seconds > FURTHEST or os.clock() - began > MOST_WORK then
      return nil, math.max(news, seconds / 2)
    end
    seconds = seconds * 1.25 + 1
  end
end

--- Runs with sound, which is measured and dropped; triggers fire at their nominal dates.
---@param seconds number
---@param input? string A sound file that stands in for the live input.
function Trial:play(seconds, input)
  self.chronicle:assume()
  self.engine:begin { frames = math.ceil(seconds * self.rate), input = input and buffer.load("input", input, true) }
  self.engine:discard()
  repeat
    local done = self.engine:render(self.engine:position() + self.rate)
    self:ignore_notices()
  until done
end

return trial
