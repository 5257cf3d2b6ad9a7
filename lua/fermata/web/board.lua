--- What a session shows on the page: its widgets and displays, in the order in which they were made.
local check = require "fermata.check"
local session = require "fermata.session"
local task = require "fermata.live.task"
local time = require "fermata.live.time"

local RESERVED = check.set("fermata", "widgets", "midi")

--- A widget or a display.
---@class fermata.Tile
---@field kind string
---@field name string
---@field address string
---@field label? string
---@field color? string
---@field bounds? number[]
---@field settings table What only its kind has, for the page.
---@field handle fermata.Handle Stopping it removes the tile, as a reload does.
---@field scope? fermata.Instance The interval that it goes with.
---@field endings function[]
---@field [string] any

---@class fermata.Board
---@field tiles fermata.Tile[]
---@field revision integer Counts the changes to anything but values.
---@field counts table<string, integer> Of the unnamed ones, by kind.
---@field run? table Tells one run of the script from the next.
---@field conductor? fermata.Conductor The one that the tiles belong to.
---@field [string] any

local board = {}

---@return fermata.Board
function board.current()
  local current = session.current --[[@as table]]
  current.board = current.board or { tiles = {}, revision = 0, counts = {} }
  return current.board
end

function board.changed()
  local self = board.current()
  self.revision = self.revision + 1
end

---@return fermata.Tile[]
function board.tiles()
  local self = board.current()
  for _, tile in ipairs(self.tiles) do
    if tile.scope.over then
      tile.handle:stop()
    end
  end
  return self.conductor == session.current.conductor and self.tiles or {}
end

---@param name string
---@return fermata.Tile?
function board.find(name)
  for _, tile in ipairs(board.tiles()) do
    if tile.name == name or tile.address == name then
      return tile
    end
  end
end

--- slider1, slider2...: the same in every run of a script, and in a reload.
---@param kind string
---@return string
local function next_name(kind)
  local self, current = board.current(), session.current
  local name
  if current.loading and self.run ~= current.played then
    self.run, self.counts = current.played, {}
  end
  repeat
    self.counts[kind] = (self.counts[kind] or 0) + 1
    name = kind:lower() .. self.counts[kind]
    local other = board.find(name)
  until not other or current.loading and other.from_script
  return name
end

---@param what string
---@param bounds any
---@return number[]
local function check_bounds(what, bounds)
  if type(bounds) ~= "table" or #bounds ~= 4 then
    check.fail("%s must be { x, y, width, height }, in shares of the panel, got %s", what, check.show(bounds))
  end
  local checked = {}
  for index, name in ipairs { "x", "y", "width", "height" } do
    checked[index] = check.number(("%s: %s, a share of the panel,"):format(what, name), bounds[index], 0, 1)
  end
  return checked
end

--- The fields of every tile that can be assigned later, with their checks.
---@type table<string, fun(what: string, value: any): any>
board.LOOKS = {
  bounds = check_bounds,
  label = function(what, value)
    return (value == "" or type(value) == "number") and tostring(value) or check.text(what, value)
  end,
  color = function(what, value)
    if not (check.text(what, value):find "^#%x%x%x%x%x%x$" or value:find "^#%x%x%x$" or value:find "^%a+$") then
      check.fail('%s must be such as "#ff8800" or "orange", got %s', what, check.show(value))
    end
    return value
  end,
}

---@param tile fermata.Tile
---@param key string One of LOOKS.
---@param value any
function board.restyle(tile, key, value)
  tile[key] = value ~= nil and board.LOOKS[key](tile.kind .. ": " .. key, value) or nil
  board.changed()
end

---@param kind string
---@param given table
---@return fermata.Tile
function board.new(kind, given)
  local name = given.name ~= nil and check.text(kind .. ": name", given.name):gsub("^/", "") or next_name(kind)
  if not name:find "^[^%s%c]*[^%s%c/]$" then
    check.fail("%s: name becomes an address, so it cannot hold spaces; use label for %s", kind, check.show(name))
  elseif RESERVED[name:match "^[^/]*"] then
    check.fail("%s: the address /%s is fermata's own; choose another name", kind, name)
  end
  local tile = { kind = kind, name = name, address = "/" .. name, is_named = given.name ~= nil }
  tile.settings, tile.endings, tile.handle = {}, {}, setmetatable({}, time.Handle)
  for _, key in ipairs(check.keys(board.LOOKS)) do
    board.restyle(tile, key, given[key])
  end
  return tile
end

---@param tile fermata.Tile
local function withdraw(tile)
  local self, kept = board.current(), {}
  for _, other in ipairs(self.tiles) do
    kept[#kept + 1] = other ~= tile and other or nil
  end
  self.tiles, tile.handle.cancel = kept, nil
  for _, ending in ipairs(tile.endings) do
    ending()
  end
  board.changed()
end

--- Puts a tile on the page, in the place of any of its name: at once, or when the score starts.
---@param tile fermata.Tile
---@param begin fun(t: fermata.Task) Called then.
function board.show(tile, begin)
  task.soon(tile.kind, function(t)
    local self, namesake = board.current(), board.find(tile.name)
    if tile.handle.stopped then
      return
    elseif self.conductor ~= t.conductor then
      self.conductor, self.tiles = t.conductor, {}
    end
    local position = #self.tiles + 1
    for index, other in ipairs(self.tiles) do
      position = other == namesake and index or position
    end
    if namesake then
      namesake.handle:stop()
    end
    tile.scope, tile.on_error = task.scope(t), t.on_error
    table.insert(self.tiles, position, tile)
    function tile.handle.cancel()
      withdraw(tile)
    end
    t.conductor.editor:track(tile.handle, tile)
    board.changed()
    begin(t)
  end)
end

return board
