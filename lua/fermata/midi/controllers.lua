--- The values of MIDI controllers, by channel: pairs of 14 bits, and what "reset all controllers" does to them.
local keys = require "fermata.midi.keys"
local message = require "fermata.midi.message"

local FINE = 32 -- controllers 32 to 63 can be the low 7 bits of 0 to 31

--- Many desks have buttons of their own on 32 to 63, so two numbers are a pair once they have come
--- within this many seconds of each other.
local TOGETHER = 0.5

--- What a reset sets: modulation, expression, four pedals and the bend.
local AT_REST = { { 1, 0 }, { 11, 1 }, { 64, 0 }, { 65, 0 }, { 66, 0 }, { 67, 0 }, { "bend", 0.5 } }

---@class fermata.Controllers
---@field private channels table<any, table<number|string, { value: number, time: number, is_paired: boolean? }>>
---@field private apart table<number|string, any>
local Controllers = {}
Controllers.__index = Controllers

local controllers = { FINE = FINE }

--- Takes a message, and calls `moved` for each controller that it moves; a pair has the lower number.
--- To take one message twice does the same twice.
---@param channel any
---@param number number|"bend"
---@param value number From 0 to 1.
---@param time number Seconds.
---@param moved fun(number: number|"bend", value: number, is_paired: boolean?)
function Controllers:take(channel, number, value, time, moved)
  local heard = self.channels[channel] or {}
  self.channels[channel] = heard
  for _, rest in ipairs(number == keys.RESET and AT_REST or {}) do
    if heard[rest[1]] then
      heard[rest[1]].value = rest[2]
      moved(rest[1], rest[2])
    end
  end
  local own = heard[number] or {}
  heard[number], own.value, own.time = own, value, time
  local low = number ~= "bend" and number >= 0 and number < 2 * FINE and number % FINE
  local coarse, fine = heard[low], low and not self.apart[low + FINE] and heard[low + FINE]
  if coarse and fine and (coarse.is_paired or math.abs(coarse.time - fine.time) <= TOGETHER) then
    local bits = message.seven_bits(coarse.value) << 7 | (own == fine and message.seven_bits(value) or 0)
    coarse.is_paired = true
    moved(low --[[@as number]], bits / 16383, true)
  else
    moved(number, value)
  end
end

---@param apart? table<number|string, any> The numbers that are never the low bits of another.
---@return fermata.Controllers
function controllers.new(apart)
  return setmetatable({ channels = {}, apart = apart or {} }, Controllers)
end

return controllers
