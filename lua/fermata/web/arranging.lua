--- Another program arranges the page: `/widgets/add KIND NAME [FIELD VALUE...]...`,
--- `/widgets/move NAME X Y WIDTH HEIGHT` and `/widgets/remove NAME`. Nothing in them runs as code.
local board = require "fermata.web.board"
local check = require "fermata.check"
local session = require "fermata.session"
local task = require "fermata.live.task"

local MOST_ADDRESSES, MOST_COMPLAINTS = 2048, 20
local LISTS = check.set("bounds", "options", "points", "value")
local FLAGS = check.set("vertical", "rotary", "physics", "collisions", "note_labels")
local FIELDS = check.set(
  check.set(LISTS, FLAGS, "label", "min", "max", "scale", "unit", "color", "target", "mode", "count"),
  check.set("rows", "columns", "pucks", "friction", "from", "to", "size", "align")
)

--- The constructors, by their names in lower case.
---@return table<string, function>
local function kinds()
  local found = {}
  for _, module in ipairs { "widgets", "piano", "patchbay" } do
    for name, make in pairs(require("fermata.web." .. module).public) do
      found[name:lower()] = make
    end
  end
  return found
end

--- A field takes the value after it; a list takes all up to the next field's name.
---@param values any[]
---@return table
local function fields_of(values)
  local fields, at = { name = check.text("the name", values[2]) }, 3
  while values[at] ~= nil do
    local key, list = values[at], { values[at + 1] }
    if not FIELDS[key] then
      check.fail("unknown field %s%s", check.show(key), check.hint(key, check.keys(FIELDS)))
    elseif list[1] == nil then
      check.fail("%s has no value", key)
    end
    at = at + 2
    while LISTS[key] and values[at] ~= nil and not FIELDS[values[at]] do
      list[#list + 1], at = values[at], at + 1
    end
    if key == "points" and type(list[1]) == "number" then
      local numbers = list
      list = {}
      for index = 1, #numbers, 2 do
        list[#list + 1] = { numbers[index], numbers[index + 1] }
      end
    end
    fields[key] = (list[2] or key == "options") and list or list[1]
    if FLAGS[key] then
      fields[key] = list[1] ~= 0
    end
  end
  return fields
end

---@param name any
---@return fermata.Tile
local function tile_named(name)
  return board.find(name) or check.fail("no widget is named %s", check.show(name))
end

local ACTIONS = {
  ["/widgets/add"] = function(values)
    local known = kinds()
    local make = known[tostring(values[1]):lower()]
    if not make then
      check.fail("unknown kind %s%s", check.show(values[1]), check.hint(tostring(values[1]):lower(), check.keys(known)))
    elseif #session.current.controls >= MOST_ADDRESSES then
      check.fail("there are %d controls already", MOST_ADDRESSES)
    end
    make(fields_of(values))
  end,
  ["/widgets/move"] = function(values)
    board.restyle(tile_named(values[1]), "bounds", values[2] and { table.unpack(values, 2) })
  end,
  ["/widgets/remove"] = function(values)
    tile_named(values[1]).handle:stop()
  end,
}

local arranging = {}

---@param running fermata.Performance
---@param address string
---@param values any[]
function arranging.hear(running, address, values)
  local conductor, shown = running.conductor, board.current()
  local function complain(problem)
    shown.complaints = (shown.complaints or 0) + 1
    if shown.complaints <= MOST_COMPLAINTS then
      running:report(("%s: %s"):format(address, problem:gsub("^[^\n]-:%d+: ", ""):gsub("%c", " ")))
    end
  end
  if conductor and ACTIONS[address] then
    task.join(conductor, conductor.foresight.root, conductor.now, ACTIONS[address], { on_error = complain }, values)
  end
end

return arranging
