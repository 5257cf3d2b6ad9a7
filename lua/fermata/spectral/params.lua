--- The parameters that a bin function declares.
local check = require "fermata.check"
local core = require "fermata.native"

local params = {}

local FIELDS = check.set("default", "min", "max", "scale", "gate", "unit", "doc")

--- Whether every signal has something of that name already.
---@param name string
---@return boolean
function params.is_taken(name)
  local signal = require("fermata.signal.sources").public.Input(1)
  return name == "input" or (pcall(function()
    return signal[name]
  end))
end

--- A range for mappings, where none is given.
---@param name string
---@param initial number
---@return number min
---@return number max
---@return boolean logarithmic
local function usual_range(name, initial)
  if (name:find "cutoff" or name:find "freq") and initial >= 20 then
    return 20, math.max(20000, initial), true
  end
  local reach = math.abs(initial) > 1 and 2 * math.abs(initial) or 1
  return initial < 0 and -reach or 0, reach, false
end

--- One parameter, from its first value or from a table of FIELDS; and that first value.
---@param name string
---@param declared any
---@return fermata.Param
---@return any
function params.read(name, declared)
  local what, fields = "Spectral: params." .. name, { default = declared }
  if type(declared) == "table" and not getmetatable(declared) then
    fields = declared
    if check.fields(what, fields, FIELDS) > 0 then
      check.fail(
        "%s takes named fields, as in { default = 1, min = 0, max = 2 }; for a list, give Buffer { ... }",
        what
      )
    end
  end
  local first, props = fields.default, core.props(fields.default)
  local param = { name = name, doc = fields.doc and check.text(what .. ": doc", fields.doc) }
  if props and props.samples or type(first) == "string" then
    param.kind = "samples"
    return param, first
  end
  param.kind, param.initial = fields.unit == "s" and "seconds" or "number", check.is_finite(first) and first or 0
  local min, max, logarithmic = usual_range(name, param.initial)
  param.min = check.number(what .. ": min", fields.min or min)
  param.max = check.number(what .. ": max", fields.max or math.max(max, 2 * param.min), param.min)
  if fields.scale ~= nil and fields.scale ~= "linear" and (fields.scale ~= "log" or param.min <= 0) then
    check.fail('%s: scale must be "linear", or "log" with a min above 0, got %s', what, check.show(fields.scale))
  end
  param.logarithmic = fields.scale == "log" or (logarithmic and not fields.scale and param.min > 0)
  param.abrupt, param.unit = fields.gate, fields.unit and check.text(what .. ": unit", fields.unit)
  return param, first == nil and param.min or first
end

--- Those of a table by name, in the order of the alphabet; and their first values.
---@param declared any
---@param reserved table<string, any>
---@return fermata.Param[]
---@return table<string, any>
function params.read_all(declared, reserved)
  if type(declared) ~= "table" or getmetatable(declared) or declared[1] then
    check.fail("Spectral: params must be a table by name, as in { gain = 1 }, got %s", check.show(declared))
  end
  local list, given = {}, {}
  for index, name in ipairs(check.keys(declared)) do
    if not name:find "^%l[%w_]*$" then
      check.fail("Spectral: a parameter's name is a word that starts with a small letter, got '%s'", name)
    elseif reserved[name] or params.is_taken(name) then
      check.fail("Spectral: '%s' has a meaning already, so a parameter needs another name", name)
    end
    list[index], given[name] = params.read(name, declared[name])
  end
  return list, given
end

return params
