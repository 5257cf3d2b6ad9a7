--- The controls of a Faust program or a plug-in, as the parameters of a unit.
local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"
local object = require "fermata.signal.object"
local parameter = require "fermata.signal.parameter"
local params = require "fermata.spectral.params"

---@class fermata.PluginControl
---@field label string
---@field symbol? string
---@field group? string
---@field unit? string
---@field initial number
---@field min number
---@field max number
---@field per_rate boolean
---@field logarithmic boolean
---@field toggled boolean
---@field whole boolean

---@class fermata.Plugin
---@field handle userdata
---@field name? string
---@field inputs integer
---@field outputs integer
---@field latency integer
---@field controls fermata.PluginControl[]

---@class fermata.Port: fermata.Param
---@field key string Its field in Lua: its name, with an underscore after one that is taken.
---@field control integer From 0.
---@field label string

local ports = {}

--- "Input gain (dB)" becomes input_gain, and "roomSize" stays as it is.
---@param label string
---@return string
local function word_for(label)
  local words = label:gsub("%b()", ""):gsub("%b[]", ""):gsub("[^%w]+", "_"):match "^_*(.-)_*$"
  words = words:find "^%l%w*$" and words or words:lower()
  return words:find "^%a" and words or "p" .. words
end

---@param control fermata.PluginControl
---@return table
local function range_of(control)
  local scale = control.per_rate and 48000 or 1
  local reach = control.toggled and 1 or math.max(1, 2 * math.abs(control.initial))
  local min = check.is_finite(control.min) and control.min * scale or math.min(0, 2 * control.initial, control.max - 1)
  local max = check.is_finite(control.max) and control.max * scale or math.max(reach, min + 1)
  return { min = min, max = max, logarithmic = control.logarithmic and min > 0 }
end

---@param what string
---@param value any
---@return fermata.Signal|number
local function accept_switch(what, value)
  return value == true and 1 or value == false and 0 or parameter.kinds.number(what, value)
end

--- A port for each control, each with a name of its own.
---@param plugin fermata.Plugin
---@param reserved table<string, any> The constructor's other fields.
---@return fermata.Port[]
function ports.of(plugin, reserved)
  local list, uses, taken = {}, {}, {}
  for _, control in ipairs(plugin.controls) do
    local word = word_for(control.symbol or control.label)
    uses[word] = (uses[word] or 0) + 1
  end
  for index, control in ipairs(plugin.controls) do
    local word = word_for(control.symbol or control.label)
    word = uses[word] > 1 and control.group and word_for(control.group .. " " .. word) or word
    local name, count = word, 1
    while taken[name] do
      count = count + 1
      name = word .. "_" .. count
    end
    local port = range_of(control)
    port.name, port.key, taken[name] =
      name, (reserved[name] or name == "param" or params.is_taken(name)) and name .. "_" or name, true
    port.label, port.symbol, port.doc, port.unit = control.label, control.symbol, control.label, control.unit
    port.control, port.kind, port.initial = index - 1, "number", control.initial
    port.abrupt, port.accept = control.toggled or control.whole, control.toggled and accept_switch or nil
    list[index] = port
  end
  return list
end

--- Each port, under every name that it answers to.
---@param list fermata.Port[]
---@return table<string, fermata.Port>
local function by_any_name(list)
  local found = {}
  for _, field in ipairs { "key", "name", "symbol", "label" } do
    for _, port in ipairs(list) do
      found[port[field] or port.key] = found[port[field] or port.key] or port
    end
  end
  return found
end

--- A constructor's two forms, `F(source, { ... })` and `F { source, ... }`, as its source and its fields.
---@param call string
---@param source any
---@param fields any
---@return any
---@return table
function ports.arguments(call, source, fields)
  local in_table = type(source) == "table" and not getmetatable(source)
  fields = in_table and source or fields or {}
  if type(fields) ~= "table" or getmetatable(fields) or fields[in_table and 2 or 1] ~= nil then
    check.fail('%s takes its parameters by name, as in %s { "...", gain = 1 }', call, call)
  end
  return in_table and source[1] or not in_table and source or nil, fields
end

--- The ports that become parameters, and the values for `units.make`. If there are more than a unit
--- can have, those that are given a value come first.
---@param call string
---@param list fermata.Port[]
---@param fields table
---@param reserved table<string, any>
---@param most integer
---@return fermata.Port[]
---@return table<string, any>
function ports.choose(call, list, fields, reserved, most)
  local named, given, count, chosen = by_any_name(list), {}, 0, {}
  for _, field in ipairs(check.keys(fields)) do
    local port = not reserved[field] and named[field]
    if port and given[port.key] ~= nil then
      check.fail("%s: %s is given twice", call, port.key)
    elseif not port and not reserved[field] then
      local known = check.set(reserved)
      for _, each in ipairs(list) do
        known[each.key] = true
      end
      check.fail("%s: unknown parameter '%s'%s", call, field, check.hint(field, check.keys(known)))
    end
    given[port and port.key or field], count = fields[field], count + (port and 1 or 0)
  end
  if count > most then
    check.fail("%s: at most %d parameters can be set, got %d", call, most, count)
  end
  for _, port in ipairs(list) do
    if given[port.key] ~= nil or count < most then
      chosen[#chosen + 1], count = port, count + (given[port.key] == nil and 1 or 0)
    end
  end
  return chosen, given
end

--- The longest silence within a tail, in seconds.
---@param call string
---@param fields table
---@return number
function ports.silence(call, fields)
  return duration.seconds(duration.check(call .. ": silence", fields.silence or 2))
end

--- Gives the unit's parameters their keys, and returns the props for its descriptions.
---@param unit fermata.Unit
---@param chosen fermata.Port[]
---@param list fermata.Port[]
---@return table
function ports.attach(unit, chosen, list)
  local named, own = by_any_name(list), {}
  for index, port in ipairs(chosen) do
    local param = unit.params[index]
    unit.schema[param.name] = unit.schema[param.name] ~= param and unit.schema[param.name] or nil
    param.name, param.accept = port.key, port.accept
    unit.schema[port.key], own[port] = param, param
  end
  local methods = object.methods {
    --- The parameter itself, as a capitalised property is; with a value, it is also assigned.
    param = function(signal, name, value)
      if not core.props(signal) then
        check.fail "call param with a colon, as in fx:param(name)"
      elseif not named[name] then
        check.fail("%s: unknown parameter %s%s", unit.name, check.show(name), check.hint(name, check.keys(named)))
      elseif not own[named[name]] then
        local rule = ("only %d of its %d controls are parameters"):format(#chosen, #list)
        check.fail("%s: %s; to make '%s' one, give it a value in the constructor", unit.name, rule, name)
      end
      local owner = core.props(signal).owner or signal
      if value ~= nil then
        parameter.set(owner, own[named[name]], value)
      end
      return parameter.property(owner, own[named[name]])
    end,
  }
  return { data = unit.id, methods = methods }
end

return ports
