--- Joins a score's analyses to its performance.
local check = require "fermata.check"
local session = require "fermata.session"

--- Something that a performance looks after.
---@class fermata.Served
---@field owner? fermata.AnalysisService
---@field is_playing fun(self: fermata.Served): boolean
---@field begin fun(self: fermata.Served, guard: function, running: fermata.Performance)
---@field poll fun(self: fermata.Served, before: integer) Handles what happened before that frame.
---@field conclude fun(self: fermata.Served) After the last frame.
---@field release fun(self: fermata.Served)

---@class fermata.AnalysisService
---@field running fermata.Performance
---@field private known table<fermata.Served, integer>
---@field private served fermata.Served[]
local Service = {}
Service.__index = Service

local service = {}

local serial = 0

--- Has any performance of the current script look after it.
---@param served fermata.Served
function service.enrol(served)
  serial = serial + 1
  session.current.analyses = session.current.analyses or setmetatable({}, { __mode = "k" })
  session.current.analyses[served] = serial
end

--- The engine's frame on which what Lua does now is to land.
---@return integer
function service.due()
  local conductor = session.current.conductor
  return conductor and conductor.now + conductor.lookahead or 0
end

---@param running fermata.Performance
---@param known table<fermata.Served, integer>
---@return fermata.AnalysisService
function service.new(running, known)
  local self = setmetatable({ running = running, known = known, served = {} }, Service)
  --- A mistake in a callback is told, and the sound goes on.
  function self.guard(action, ...)
    local passed, problem = pcall(action, ...)
    if not passed then
      running:report(type(problem) == "string" and problem or check.show(problem), true)
    end
  end
  return self
end

--- Takes on those that have begun to play.
function Service:claim()
  local fresh = {}
  for served in pairs(self.known) do
    fresh[#fresh + 1] = not served.owner and served:is_playing() and served or nil
  end
  table.sort(fresh, function(a, b)
    return self.known[a] < self.known[b]
  end)
  for _, served in ipairs(fresh) do
    served.owner, self.served[#self.served + 1] = self, served
    self.guard(served.begin, served, self.guard, self.running)
  end
end

function Service:poll()
  self:claim()
  for _, served in ipairs(self.served) do
    self.guard(served.poll, served, math.maxinteger)
  end
end

function Service:finish()
  self:poll()
  for _, served in ipairs(self.served) do
    self.guard(served.conclude, served)
  end
end

function Service:close()
  for _, served in ipairs(self.served) do
    served.owner = nil
    self.guard(served.release, served)
  end
end

return service
