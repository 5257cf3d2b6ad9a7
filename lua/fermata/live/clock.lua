--- Lua's estimate of an interval's clock, from the engine's last reading of it. It decides only when a
--- task runs; the engine decides where its deeds land.
---@class fermata.Clock
---@field frame number Of the reading; the rest count from the interval's start.
---@field seconds number
---@field beats number
---@field speed number
---@field tempo number
---@field bar number
---@field bar_origin number
---@field ramps? boolean
---@field rate integer

--- A point on such a clock. If it is `musical`, it lies `extra` seconds after `beats`.
---@class fermata.Cursor
---@field seconds number
---@field beats number
---@field musical? boolean
---@field extra? number

local clock = {}

---@param c fermata.Clock
---@param cursor fermata.Cursor
---@return number
local function seconds_of(c, cursor)
  if not cursor.musical then
    return cursor.seconds
  end
  local ahead = cursor.beats - c.beats
  return c.seconds + (ahead == 0 and 0 or ahead * 60 / c.tempo) + (cursor.extra or 0)
end

--- The frame, with its fraction; math.huge if the clock stands still.
---@param c fermata.Clock
---@param cursor fermata.Cursor
---@return number
function clock.frame(c, cursor)
  local ahead = seconds_of(c, cursor) - c.seconds
  return c.frame + ahead / ((ahead > 1e-9 or c.speed > 1e-3) and c.speed or 1e-3) * c.rate
end

--- Fills in the half of a cursor that its last wait left open, now that it is reached.
---@param c fermata.Clock
---@param cursor fermata.Cursor
function clock.settle(c, cursor)
  cursor.seconds = seconds_of(c, cursor)
  if not cursor.musical or (cursor.extra or 0) ~= 0 then
    cursor.beats = c.beats + (cursor.seconds - c.seconds) * c.tempo / 60
  end
  cursor.musical = false
end

--- Moves a settled cursor on.
---@param cursor fermata.Cursor
---@param seconds number
---@param beats number
function clock.advance(cursor, seconds, beats)
  if beats == 0 then
    cursor.seconds = cursor.seconds + seconds
  else
    cursor.beats, cursor.extra, cursor.musical = cursor.beats + beats, seconds, true
  end
end

--- Puts a cursor on a frame.
---@param c fermata.Clock
---@param cursor table
---@param frame number
---@return fermata.Cursor
function clock.place(c, cursor, frame)
  cursor.seconds, cursor.musical = c.seconds + (frame - c.frame) / c.rate * c.speed, false
  clock.settle(c, cursor)
  return cursor
end

--- The first point of a grid of `step` beats from `beats` on, give or take a frame. Divisions of a bar
--- restart at each bar line.
---@param c fermata.Clock
---@param beats number
---@param step number
---@return number
function clock.grid(c, beats, step)
  local position = beats - c.bar_origin - c.speed * c.tempo / 60 / c.rate
  local line = step < c.bar and math.floor(position / c.bar) * c.bar or 0
  local offset = math.ceil((position - line) / step) * step
  return c.bar_origin + line + (step < c.bar and math.min(offset, c.bar) or offset)
end

--- The clock that an interval will have if it starts on `frame`.
---@param parent fermata.Clock
---@param frame number
---@param speed? number
---@param tempo? number
---@param bar? number
---@return fermata.Clock
function clock.child(parent, frame, speed, tempo, bar)
  local start = clock.place(parent, {}, frame)
  return {
    frame = frame,
    seconds = 0,
    beats = 0,
    speed = parent.speed * (speed or 1),
    tempo = tempo or parent.tempo,
    bar = bar or parent.bar,
    bar_origin = (tempo or bar) and 0 or parent.bar_origin - start.beats,
    ramps = parent.ramps,
    rate = parent.rate,
  }
end

return clock
