--- Traces: what happened, as JSON Lines.
local json = require "fermata.io.json"

---@class fermata.Event
---@field frame integer
---@field event "start"|"stop"|"skip"|"message"
---@field name? string
---@field address? string
---@field values? (number|string|boolean)[]

local trace = {}

---@param event fermata.Event
---@return string
function trace.line(event)
  local rest = event.address
      and ('"address":%s,"values":%s'):format(json.scalar(event.address), json.list(event.values))
    or '"name":' .. json.scalar(event.name)
  return ('{"frame":%d,"event":"%s",%s}\n'):format(event.frame, event.event, rest)
end

return trace
