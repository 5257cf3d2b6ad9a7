--- Joins a score's analyses to its performance.
local check = require "fermata.check"
local roll = require "fermata.analysis.roll"
local session = require "fermata.session"

local TICKS_A_SECOND = 200

--- Something that a performance looks after.
---@class fermata.Served
---@field owner? fermata.AnalysisService
---@field needs_lua? boolean Its frames must reach Lua in virtual time, to land alike offline and live.
---@field is_playing fun(self: fermata.Served): boolean
---@field begin fun(self: fermata.Served, service: fermata.AnalysisService)
---@field poll fun(self: fermata.Served, before: integer) Handles what happened before that frame.
---@field conclude fun(self: fermata.Served) After the last frame.
---@field release fun(self: fermata.Served)

---@class fermata.AnalysisService
---@field running fermata.Performance
---@field guard fun(action: function, ...) A mistake in it is told, and the sound goes on.
---@field call_back fun(action: function, value: any) The same for the user's code, which runs as a task.
---@field private finishing? boolean
---@field private known fermata.Roll
---@field private served fermata.Served[]
local Service = {}
Service.__index = Service

local service = {}

--- Has any performance of the current script look after it.
---@param served fermata.Served
function service.enrol(served)
  session.current.analyses = session.current.analyses or roll.new()
  session.current.analyses:add(served)
end

--- The engine's frame on which what Lua does now is to land.
---@return integer
function service.due()
  local conductor = session.current.conductor
  return conductor and conductor.now + conductor.lookahead or 0
end

---@param running fermata.Performance
---@param known fermata.Roll
---@return fermata.AnalysisService
function service.new(running, known)
  local self = setmetatable({ running = running, known = known, served = {} }, Service)
  local conductor, hung = running.conductor, {}

  function self.guard(action, ...)
    local passed, problem = pcall(action, ...)
    if not passed then
      running:report(type(problem) == "string" and problem or check.show(problem), true)
    end
  end

  function self.call_back(action, value)
    if not conductor or self.finishing then
      return self.guard(action, value)
    elseif not hung[action] then
      local function on_error(message)
        hung[action] = message:find "endless loop" -- each further call would hold Lua up again
        running:report(message, true)
      end
      local frame = conductor.now + conductor.lookahead
      require("fermata.live.task").join(
        conductor,
        conductor.foresight.root,
        frame,
        action,
        { on_error = on_error },
        value
      )
    end
  end

  local step = math.max(running.options.rate // TICKS_A_SECOND, 1)
  local function tick(entry)
    self:serve(entry.frame)
    conductor.agenda:add { frame = entry.frame + step, action = tick }
  end
  if conductor then
    conductor.agenda:add { frame = (math.max(conductor.now, 0) // step + 1) * step, action = tick }
  end
  return self
end

--- Takes on those that have begun to play.
function Service:claim()
  for _, served in ipairs(self.known:list()) do
    if not served.owner and served:is_playing() then
      served.owner, self.served[#self.served + 1] = self, served
      self.guard(served.begin, served, self)
    end
  end
end

---@private
---@param before integer
function Service:serve(before)
  self:claim()
  for index = #self.served, 1, -1 do
    local served = self.served[index]
    if not served:is_playing() then -- an edit has taken it away
      table.remove(self.served, index).owner = nil
      self.guard(served.conclude, served)
      self.guard(served.release, served)
    end
  end
  for _, served in ipairs(self.served) do
    self.guard(served.poll, served, before)
  end
end

function Service:poll()
  if not self.running.conductor then
    self:serve(math.maxinteger)
  end
end

function Service:finish()
  self.finishing = true
  self:serve(math.maxinteger)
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
