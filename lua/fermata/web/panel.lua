--- The widgets and displays as a page is told of them.
local board = require "fermata.web.board"
local layout = require "fermata.web.layout"
local parts = require "fermata.web.parts"
local wire = require "fermata.web.wire"

local panel = {}

--- What a part is called and measured in; and the range that its readout shows, if that is its target's.
---@param widget fermata.Widget
---@param part fermata.WidgetPart
---@return table
local function describe_part(widget, part)
  local names, link = {}, part.links[#part.links]
  for _, each in ipairs(part.links) do
    names[#names + 1], names[each.label] = not names[each.label] and each.label or nil, true
  end
  local described = { address = part.address, key = part.key, unit = widget.unit or link and link.unit }
  described.label = link and table.concat(names, ", ")
  if link and not widget.has_range and not part.is_text then
    described.min, described.max = parts.ends(link)
    described.logarithmic = link.param.logarithmic
  end
  return described
end

---@return { type: string, tiles: table[] }
function panel.describe()
  local tiles, described = board.tiles(), {}
  for index, place in ipairs(layout.places(tiles)) do
    local tile, list = tiles[index], {}
    for position, part in ipairs(tile.parts or {}) do
      list[position] = describe_part(tile --[[@as fermata.Widget]], part)
    end
    described[index] = {
      kind = tile.kind,
      name = tile.name,
      is_named = tile.is_named,
      address = tile.address,
      label = tile.label,
      color = tile.color,
      place = place,
      has_bounds = tile.bounds ~= nil,
      min = tile.min,
      max = tile.max,
      logarithmic = tile.logarithmic,
      settings = tile.settings,
      parts = list,
    }
  end
  return { type = "tiles", tiles = described }
end

--- The values, by address, that differ from those in `known`, which is brought up to date.
---@param known table<string, any>
---@return table<string, any>
function panel.values(known)
  local news = {}
  for _, tile in ipairs(board.tiles()) do
    for _, part in ipairs(tile.parts or {}) do
      local value = part.control.value
      if value ~= known[part.address] and type(value) ~= "userdata" then
        known[part.address], news[part.address] = value, value
      end
    end
    local state = tile.state and wire.write(tile.state())
    if state and state ~= known[tile.address] then
      known[tile.address], news[tile.address] = state, tile.state()
    end
  end
  return news
end

--- The widget that each address belongs to, and the part if it is one's.
---@return table<string, { widget: fermata.Widget, part: fermata.WidgetPart? }>
function panel.owners()
  local owners = {}
  for _, tile in ipairs(board.tiles()) do
    owners[tile.address] = tile.parts and { widget = tile }
    for _, part in ipairs(tile.parts or {}) do
      owners[part.address] = { widget = tile, part = part }
    end
  end
  return owners
end

return panel
