--- Exact fractions, so that the steps of a pattern meet whatever divides them.
---@class fermata.Ratio
---@field [1] integer
---@field [2] integer Above 0.
---@operator add(fermata.Ratio): fermata.Ratio
---@operator sub(fermata.Ratio): fermata.Ratio
---@operator mul(fermata.Ratio): fermata.Ratio
---@operator div(fermata.Ratio): fermata.Ratio
local Ratio = {}

local ratio = {}

--- What is raised when a fraction no longer fits in 64 bits.
ratio.OVERFLOW = {}

---@param a integer
---@param b integer
---@return integer
local function times(a, b)
  return math.abs(a * 1.0 * b) < 2 ^ 61 and a * b or error(ratio.OVERFLOW)
end

---@param a integer
---@param b integer
---@return integer
local function divisor(a, b)
  while b ~= 0 do
    a, b = b, a % b
  end
  return a
end

---@param top integer
---@param bottom? integer Not 0.
---@return fermata.Ratio
local function new(top, bottom)
  local common = divisor(top, bottom or 1)
  return setmetatable({ top // common, (bottom or 1) // common }, Ratio)
end
ratio.new = new

--- The value of a decimal such as "-1.25", of up to 9 digits on each side; otherwise nil.
---@param text string
---@return fermata.Ratio?
function ratio.parse(text)
  local sign, whole, decimals = text:match "^(%-?)(%d*)%.?(%d*)$"
  if sign and #whole + #decimals > 0 and #whole <= 9 and #decimals <= 9 then
    return new(math.floor(tonumber(sign .. whole .. decimals) or 0), math.floor(10 ^ #decimals))
  end
end

---@param value fermata.Ratio
---@return integer
function ratio.floor(value)
  return value[1] // value[2]
end

---@param value fermata.Ratio
---@return number
function ratio.number(value)
  return value[1] / value[2]
end

---@param a fermata.Ratio
---@param b fermata.Ratio
---@param sign integer
---@return fermata.Ratio
local function add(a, b, sign)
  local common = divisor(a[2], b[2])
  return new(times(a[1], b[2] // common) + sign * times(b[1], a[2] // common), times(a[2] // common, b[2]))
end

function Ratio.__add(a, b)
  return add(a, b, 1)
end

function Ratio.__sub(a, b)
  return add(a, b, -1)
end

function Ratio.__mul(a, b)
  return new(times(a[1], b[1]), times(a[2], b[2]))
end

function Ratio.__div(a, b)
  return new(times(a[1], b[2]), times(a[2], b[1]))
end

function Ratio.__eq(a, b)
  return a[1] == b[1] and a[2] == b[2]
end

function Ratio.__lt(a, b)
  return times(a[1], b[2]) < times(b[1], a[2])
end

return ratio
