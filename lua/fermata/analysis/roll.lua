--- A list, in order of entry, that keeps nothing alive.
---@class fermata.Roll
---@field private members table<integer, table>
---@field private count integer
local Roll = {}
Roll.__index = Roll

local roll = {}

---@return fermata.Roll
function roll.new()
  return setmetatable({ members = setmetatable({}, { __mode = "v" }), count = 0 }, Roll)
end

---@param member table
function Roll:add(member)
  self.count = self.count + 1
  self.members[self.count] = member
end

--- Those that are left.
---@return table[]
function Roll:list()
  local left = {}
  for index = 1, self.count do
    left[#left + 1] = self.members[index]
  end
  if #left < self.count then
    self.members, self.count = setmetatable(table.move(left, 1, #left, 1, {}), getmetatable(self.members)), #left
  end
  return left
end

return roll
