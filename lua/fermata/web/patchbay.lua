--- Points and cables. Its messages are `/name FROM TO 1` to connect, and `/name FROM TO 0` to part.
local check = require "fermata.check"
local control = require "fermata.score.control"
local core = require "fermata.native"
local parts = require "fermata.web.parts"
local session = require "fermata.session"
local widget = require "fermata.web.widget"

---@class fermata.PatchbayOptions: fermata.WidgetOptions
---@field points? string[] Their names. They can also be given by position.
---@field on_connection? fun(from: string, to: string)
---@field on_disconnection? fun(from: string, to: string)

---@param given table
---@return string[] names
---@return table<string, integer> places
local function points_of(given)
  local points, names, places = given.points or given, {}, {}
  if type(points) ~= "table" or #points < 2 or #points > 64 then
    check.fail 'Patchbay needs from 2 to 64 points, as in Patchbay { points = { "saw", "filter", "out" } }'
  end
  for index, name in ipairs(points) do
    if places[check.text(("Patchbay: point %d"):format(index), name)] then
      check.fail("Patchbay: two points are named '%s'", name)
    end
    names[index], places[name] = name, index
  end
  return names, places
end

local public = {}

--- Points to join with cables. Its value is a list of `{ from, to }`, and `on_change` gets from, to, and 1 or 0.
--- `patchbay:cable(from, to)` is a control that is 1 while those two are joined, whichever way round.
---@param options fermata.PatchbayOptions
---@return fermata.Signal
function public.Patchbay(options)
  local self, given =
    widget.new("Patchbay", options, { true, points = true, on_connection = true, on_disconnection = true })
  local names, places = points_of(given)
  local cables, gates = {}, {}
  local function pair(from, to)
    local a, b = places[from], places[to]
    return a and b and a ~= b and ("%d-%d"):format(math.min(a, b), math.max(a, b)) or nil
  end
  local function checked_pair(what, from, to)
    local unknown = places[from] and to or from
    return pair(from, to)
      or check.fail(
        "Patchbay: %s needs two different points of it%s",
        what,
        places[unknown] and "" or check.hint(unknown, names)
      )
  end
  local function find(id)
    for index, cable in ipairs(cables) do
      if pair(cable[1], cable[2]) == id then
        return index
      end
    end
  end
  local function read(list)
    local wanted = {}
    for _, cable in ipairs(type(list) == "table" and list or { {} }) do
      cable = type(cable) == "table" and cable or {}
      wanted[#wanted + 1] = { cable[1], cable[2] }
      wanted[checked_pair("each cable of value", cable[1], cable[2])] = true
    end
    return wanted
  end
  cables = table.move(read(given.value or {}), 1, #(given.value or {}), 1, {})
  self.settings.points, self.tells_itself, self.follows = names, true, false
  self.min, self.max, self.has_range = 0, #names * #names, true
  local count = parts.add(self, #cables, "count").control

  function self.answer(from, to, joins)
    local id = pair(from, to)
    local at = id and find(id)
    if id and (joins ~= 0) ~= (at ~= nil) then
      local cable = at and table.remove(cables, at) or { from, to }
      cables[#cables + 1] = not at and cable or nil
      count.value = #cables
      if gates[id] then
        gates[id].value = not at
      end
      return cable, at and 0 or 1
    end
  end
  function self.hear(...)
    local cable, joins = self.answer(...)
    return cable and self.scope and widget.tell(self, nil, cable[1], cable[2], joins)
  end
  function self.accepts(values)
    return #values == 3 and pair(values[1], values[2]) and (values[3] == 0 or values[3] == 1)
  end
  function self.state()
    return cables
  end
  for joins, field in ipairs { "on_disconnection", "on_connection" } do
    widget.react(self, field, given[field], function(_, _, joined)
      return joined == joins - 1
    end)
  end

  local signal = widget.finish(self, given)
  local props = core.props(signal)
  function props.schema.value.get()
    return table.move(read(cables), 1, #cables, 1, {})
  end
  function props.schema.value.set(_, list)
    local wanted = read(list)
    for _, cable in ipairs(read(cables)) do
      self.hear(cable[1], cable[2], wanted[pair(cable[1], cable[2])] and 1 or 0)
    end
    for _, cable in ipairs(wanted) do
      self.hear(cable[1], cable[2], 1)
    end
  end
  props.methods.cable = core.public(function(_, from, to)
    local id = checked_pair("cable", from, to)
    if not gates[id] then
      gates[id] = control.public.Control(self.address .. "/" .. id, { min = 0, max = 1, default = find(id) ~= nil })
      local conductor = session.current.conductor
      local _ = conductor and conductor.editor:touch()
    end
    return gates[id]
  end)
  -- A reload starts from the script's cables, and the engine would keep the old ones' gates.
  require("fermata.live.task").soon("Patchbay", function()
    count.value = #cables
    for _, id in ipairs(check.keys(gates)) do
      gates[id].value = find(id) ~= nil
    end
  end)
  return signal
end

return { public = public }
