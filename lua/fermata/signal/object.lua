--- What every signal is: an object with methods, parameters, a length and a width.
local check = require "fermata.check"
local core = require "fermata.native"
local parameter = require "fermata.signal.parameter"

---@class fermata.Signal: userdata
---@field length number Seconds; math.huge if it is endless. Tails do not count.
---@field width integer Channels.
---@field [string] any Its parameters.
---@operator add(fermata.Signal|number): fermata.Signal
---@operator sub(fermata.Signal|number): fermata.Signal
---@operator mul(fermata.Signal|number): fermata.Signal
---@operator div(fermata.Signal|number): fermata.Signal
---@operator pow(fermata.Signal|number): fermata.Signal
---@operator unm: fermata.Signal
---@operator shr(any): fermata.Signal
---@operator bor(fermata.Signal|number): fermata.Signal
---@operator concat(fermata.Signal): fermata.Signal

local object = {}

local metatable, methods = core.signal_metatable, {}

--- What can be read of every signal, but not assigned.
---@type table<string, fun(signal: fermata.Signal, props: fermata.Props): any>
object.readers = {
  length = function(signal)
    return core.measure(signal).most
  end,
  width = function(signal)
    return core.measure(signal).width
  end,
  Out = function(signal)
    return require("fermata.signal.mapping").out(signal)
  end,
  name = function(_, props)
    return props.name
  end,
}

--- Gives every signal these methods, or metamethods.
---@param functions table<string, function>
function object.extend(functions)
  for name, method in pairs(functions) do
    local owner = name:find "^__" and metatable or methods
    owner[name] = name == "__concat" and core.concat_metamethod(method) or core.public(method)
  end
end

---@param name string
---@return function? method That of every signal, if there is one.
function object.method_named(name)
  return methods[name]
end

--- What can follow a signal and a colon, or a dot.
---@param props fermata.Props
---@param after_colon boolean
---@return string[]
function object.names(props, after_colon)
  local names = after_colon and check.set(methods, props.methods or {})
    or check.set(props.schema or {}, object.readers, props.readers or {})
  for name in pairs(not after_colon and props.schema or {}) do
    names[name:gsub("^%l", string.upper)] = true
  end
  return check.keys(names)
end

--- A table of methods for `props.methods`.
---@param functions table<string, function>
---@return table<string, function>
function object.methods(functions)
  for name, method in pairs(functions) do
    functions[name] = core.public(method)
  end
  return functions
end

---@param props fermata.Props
---@param key any
---@param reading boolean
local function refuse(props, key, reading)
  local known = check.set(props.schema or {})
  if reading then
    known = check.set(known, methods, props.methods or {}, object.readers, props.columns or {})
  elseif object.readers[key] then
    check.fail("%s: %s cannot be assigned", props.label, key)
  end
  local noun = reading and "parameter or method" or "parameter"
  check.fail("%s: unknown %s '%s'%s", props.label, noun, tostring(key), check.hint(key, check.keys(known)))
end

---@param signal fermata.Signal
---@param key any
function metatable.__index(signal, key)
  local props = core.props(signal)
  local method = props.methods and props.methods[key] or methods[key]
  if method then
    return method
  end
  local schema, owner = props.schema, props.owner or signal
  if schema and schema[key] then
    return key == "input" and props.owner and props[1] or parameter.get(owner, schema[key])
  end
  local reader = props.readers and props.readers[key] or object.readers[key]
  if reader then
    return reader(signal, props)
  end
  local param = schema and type(key) == "string" and key:find "^%u" and schema[key:gsub("^%u", string.lower)]
  if param and param.index then
    return parameter.property(owner, param)
  end
  refuse(props, key, true)
end

---@param signal fermata.Signal
---@param key any
---@param value any
function metatable.__newindex(signal, key, value)
  local props = core.props(signal)
  local param = props.schema and props.schema[key]
  if not param then
    refuse(props, key, false)
  elseif key == "input" and props.owner then
    parameter.set(signal, { name = "input", kind = "number", index = 1 }, value)
  else
    parameter.set(props.owner or signal, param, value)
  end
end

local function refuse_comparison()
  check.fail "Lua's < and > cannot compare a signal: write a:above(b) or a:below(b), or compare a control's .value"
end
object.extend { __lt = refuse_comparison, __le = refuse_comparison }

--- A signal in a few words: its name or its kind, and for an operator those of its operands.
---@param value any
---@param depth integer
---@return string
local function sketch(value, depth)
  local props = core.props(value)
  if not props then
    return type(value) == "number" and ("%.6g"):format(value) or check.show(value)
  elseif not props.label:find "^[-+*/^]$" then
    return props.name or props.label
  elseif depth == 3 then
    return "..."
  end
  local first = sketch(props[1], depth + 1)
  local text = props[2] and ("%s %s %s"):format(first, props.label, sketch(props[2], depth + 1)) or props.label .. first
  return depth > 0 and "(" .. text .. ")" or text
end

---@param signal fermata.Signal
---@return string
function metatable.__tostring(signal)
  local props, shown = core.props(signal), {}
  if not props.schema and not props.name then
    return sketch(signal, 0)
  end
  shown[1] = props.name and ("name = %q"):format(props.name)
  for _, name in ipairs(check.keys(props.schema or {})) do
    local value = parameter.get(props.owner or signal, props.schema[name])
    if value ~= nil then
      local text = sketch(value, 0)
      local operand = core.props(core.props(props.owner or signal)[props.schema[name].index or false])
      local link = operand and (core.props(operand.stands_for) or operand).link
      text = link and (type(value) == "number" and text .. " " or "") .. link.text() or text
      shown[#shown + 1] = name .. " = " .. text
    end
  end
  return props.label .. (#shown > 0 and " { " .. table.concat(shown, ", ") .. " }" or "")
end

--- The props of a finished signal; anything else is refused.
---@param what string
---@param value any
---@return fermata.Props
function object.check(what, value)
  local props = parameter.signal_props(what, value)
  if not props then
    check.fail("%s must be a signal, got %s", what, check.show(value))
  end
  return props --[[@as fermata.Props]]
end

return object
