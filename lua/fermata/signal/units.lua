--- Constructors for the units in C, derived from their descriptors.
local check = require "fermata.check"
local core = require "fermata.native"
local parameter = require "fermata.signal.parameter"

---@class fermata.Unit
---@field id integer|userdata
---@field name string
---@field doc? string
---@field example? string
---@field takes_input boolean
---@field params fermata.Param[]
---@field schema table<string, fermata.Param>
---@field known table<string, boolean> The fields that its constructor takes.

local units = {}

local ids, described = core.unit_names(), {}

---@param id integer|userdata A built-in unit's number, or a userdata that begins with a descriptor.
---@return fermata.Unit
function units.describe(id)
  local unit = core.unit(id)
  unit.schema = parameter.schema(unit.params)
  if unit.takes_input then
    unit.schema.input = { name = "input", kind = "number", index = #unit.params + 1 }
  end
  unit.known = check.set(unit.schema, "name")
  return unit
end

---@param name string
---@return fermata.Unit
function units.get(name)
  described[name] = described[name] or units.describe(ids[name])
  return described[name]
end

--- A constructor's arguments, by position or in one table, as a table by name.
---@param label string
---@param params fermata.Param[] In the order of their positions.
---@param known table<string, any>
---@param ... any
---@return table<string, any>
function units.arguments(label, params, known, ...)
  local first, given, count = ..., {}, select("#", ...)
  local positions = { ... }
  if count == 1 and type(first) == "table" and not getmetatable(first) then
    positions, count = first, check.fields(label, first, known, "parameter")
    for key, value in pairs(first) do
      given[key] = value
    end
  end
  if count > #params then
    local names = {}
    for index, param in ipairs(params) do
      names[index] = param.name
    end
    check.fail("%s takes at most %d values by position (%s), got %d", label, #params, table.concat(names, ", "), count)
  end
  for index = 1, count do
    local name = params[index].name
    if positions[index] ~= nil then
      if given[name] ~= nil then
        check.fail("%s: %s is given both by position and by name", label, name)
      end
      given[name] = positions[index]
    end
  end
  return given
end

--- A description of a unit.
---@param unit fermata.Unit
---@param given table<string, any> Its parameters, `input` and `name`.
---@param props? table Further props, such as `data`, `label`, `methods` and `readers`.
---@return fermata.Signal
function units.make(unit, given, props)
  props = props or { nil, nil, nil, nil, label = nil, unit = nil, schema = nil } -- with room, so that it need not grow
  local name = props.label or unit.name
  props.label, props.unit, props.schema = name, unit.id, unit.schema
  for index, param in ipairs(unit.params) do
    if given[param.name] ~= nil then
      props[index] = parameter.accept(name, param, given[param.name])
    else
      props[index] = param.kind ~= "samples" and param.initial
    end
  end
  props[#props + 1] = given.input ~= nil and parameter.accept(name, unit.schema.input, given.input)
  props.needs_input = unit.takes_input and given.input == nil or nil
  props.name = given.name ~= nil and check.text(name .. ": name", given.name) or nil
  return core.describe("unit", props)
end

--- A description of the built-in unit with that name, from a constructor's arguments.
---@param name string
---@param ... any
---@return fermata.Signal
function units.new(name, ...)
  local unit = units.get(name)
  return units.make(unit, units.arguments(name, unit.params, unit.known, ...))
end

units.public = {}
for name in pairs(ids) do
  if name:find "^%u" then
    units.public[name] = function(...)
      return units.new(name, ...)
    end
  end
end

return units
