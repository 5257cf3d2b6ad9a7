--- What Lua has to do, in order of frame, and then of when it was added. A binary heap.
---@class fermata.Entry
---@field frame integer
---@field serial integer
---@field action? fun(entry: fermata.Entry) Nil once it is cancelled.
---@field [string] any

---@class fermata.Agenda
---@field private added integer
---@field [integer] fermata.Entry
local Agenda = {}
Agenda.__index = Agenda

---@param entry fermata.Entry With its `frame` and `action`.
---@return fermata.Entry
function Agenda:add(entry)
  self.added = self.added + 1
  entry.serial = self.added
  local at, frame = #self + 1, entry.frame
  while at > 1 and self[at >> 1].frame > frame do
    self[at], at = self[at >> 1], at >> 1
  end
  self[at] = entry
  return entry
end

---@param a fermata.Entry
---@param b fermata.Entry
---@return boolean
local function precedes(a, b)
  return a.frame < b.frame or a.frame == b.frame and a.serial < b.serial
end

--- Removes the first entry.
function Agenda:pop()
  local count = #self - 1
  local last, at = self[count + 1], 1
  self[count + 1] = nil
  while 2 * at <= count do
    local child = 2 * at + (2 * at < count and precedes(self[2 * at + 1], self[2 * at]) and 1 or 0)
    if precedes(last, self[child]) then
      break
    end
    self[at], at = self[child], child
  end
  self[at] = count > 0 and last or nil
end

--- The first entry that is not cancelled.
---@return fermata.Entry?
function Agenda:first()
  while self[1] and not self[1].action do
    self:pop()
  end
  return self[1]
end

local agenda = {}

---@return fermata.Agenda
function agenda.new()
  return setmetatable({ added = 0 }, Agenda)
end

return agenda
