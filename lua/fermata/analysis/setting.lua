--- The values of operators' parameters, from Lua or as text from the command line.
local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"

local FLAGS = { [true] = 1, [false] = 0, [1] = 1, [0] = 0, ["true"] = 1, ["false"] = 0, ["1"] = 1, ["0"] = 0 }
local INFINITIES = { inf = math.huge, ["-inf"] = -math.huge }
local PER_SECOND = { ms = 1000, s = 1 }

---@type table<string, fun(what: string, param: fermata.OperatorParam, value: any): any>
local kinds = {}

function kinds.flag(what, _, value)
  return FLAGS[value] or check.fail("%s must be true or false, got %s", what, check.show(value))
end

function kinds.integer(what, param, value)
  value = type(value) == "string" and tonumber(value) or value
  return check.integer(
    what,
    value,
    math.ceil(math.max(param.min or -1e9, -1e9)),
    math.floor(math.min(param.max or 1e9, 1e9))
  )
end

function kinds.number(what, param, value)
  value = type(value) == "string" and (tonumber(value) or INFINITIES[value]) or value
  if type(value) ~= "number" and PER_SECOND[param.unit] then
    local time = duration.check(what, value)
    if time.samples ~= 0 or duration.is_musical(time) then
      check.fail('%s counts real time, as in "50ms", not beats or samples; got %s', what, check.show(value))
    end
    value = time.seconds * PER_SECOND[param.unit]
  end
  if param.min and (value == param.min or value == param.max) then
    return value
  end
  local is_low = type(value) ~= "number" or not param.max or value <= param.max
  return check.number(what, value, param.min, not (is_low and (param.max or 0) >= 1e9) and param.max or nil)
end

function kinds.choice(what, param, value)
  for index, choice in ipairs(param.choices) do
    if tostring(value):lower() == choice:lower() or tonumber(value) == index - 1 then
      return index - 1
    end
  end
  local nearest = type(value) == "string" and core.nearest(value, param.choices)
  local hint = nearest and ("; did you mean '%s'?"):format(nearest) or ""
  check.fail("%s must be one of %s, got %s%s", what, table.concat(param.choices, ", "), check.show(value), hint)
end

function kinds.text(what, _, value)
  return value == "" and value or check.text(what, value)
end

---@param value any
---@return any[]
local function items_of(value)
  if type(value) == "table" and not getmetatable(value) then
    return table.move(value, 1, #value, 1, {})
  elseif type(value) ~= "string" then
    return { value }
  end
  local items = {}
  for item in value:gmatch "[^,]+" do
    items[#items + 1] = item:match "^%s*(.*%S)"
  end
  return items
end

function kinds.numbers(what, param, value)
  local items = items_of(value)
  for index, item in ipairs(items) do
    items[index] = kinds.number(what, param, item)
  end
  return items
end

function kinds.words(what, _, value)
  local items = items_of(value)
  for index, item in ipairs(items) do
    items[index] = check.text(what, type(item) == "number" and tostring(item) or item)
  end
  return items
end

local setting = {}

--- The value as C takes it.
---@param what string
---@param param fermata.OperatorParam
---@param value any
---@return any
function setting.accept(what, param, value)
  return kinds[param.kind](what, param, value)
end

--- Such a value, or else the default, as Lua shows it.
---@param param fermata.OperatorParam
---@param value any
---@return any
function setting.shown(param, value)
  value = value or param.initial or param.kind == "text" and "" or {}
  if param.kind == "flag" then
    return value ~= 0
  end
  return param.kind == "choice" and param.choices[math.floor(value) + 1]
    or param.kind == "integer" and math.tointeger(value)
    or type(value) == "table" and items_of(value)
    or value
end

return setting
