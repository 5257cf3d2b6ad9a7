--- The operators there are: built in, written in Lua, or loaded from a plug-in.
local check = require "fermata.check"
local core = require "fermata.native"
local session = require "fermata.session"

---@class fermata.OperatorParam
---@field name string
---@field kind "flag"|"integer"|"number"|"choice"|"text"|"numbers"|"words"
---@field doc? string
---@field initial? any As C takes it: a flag is 0 or 1, and a choice counts from 0.
---@field min? number
---@field max? number
---@field unit? string
---@field choices? string[]
---@field immediate boolean
---@field index? integer From 0.

---@class fermata.OperatorType
---@field name string
---@field doc? string
---@field params fermata.OperatorParam[]
---@field takes "frames"|"audio"|"slices"|"spectra"
---@field type lightuserdata|true True for one in Lua.
---@field script? fermata.OperatorFields
---@field segments? boolean
---@field gathers? boolean

---@class fermata.OperatorFields
---@field name string What graphs call it.
---@field doc? string
---@field params? table<string, any> Each one's default, or { default =, min =, max =, choices =, immediate = }.
---@field setup? fun(self: table, input: fermata.Attributes): table? Returns the attributes that differ in its output.
---@field reset? fun(self: table) Before each stream.
---@field frame fun(self: table, frame: fermata.Frame): any Returns a frame or a number, or calls
--- `self:emit(values, time)`.
---@field finish? fun(self: table, time: number): any The same, when the stream ends.

local FIELDS = check.set("name", "doc", "params", "setup", "reset", "frame", "finish")
local PARAM_FIELDS = check.set("default", "min", "max", "choices", "immediate", "doc", "unit")
local KINDS = { boolean = "flag", number = "number", string = "text", table = "numbers" }

local operators = { public = {} }

--- The built-in ones, by name.
---@type table<string, fermata.OperatorType>
operators.built_in = {}
for _, operator in ipairs(core.operators()) do
  operators.built_in[operator.name] = operator
end

---@type table<string, fermata.OperatorType>
local added = {}

---@param name string
---@return fermata.OperatorType?
function operators.find(name)
  return operators.built_in[name] or added[name]
end

---@return string[]
function operators.names()
  return check.keys(check.set(operators.built_in, added))
end

---@param call string
---@param name string
local function check_name(call, name)
  if not name:find "^[%a_][%w_]*$" then
    check.fail("%s: a name must be made of letters, digits and _, got %s", call, check.show(name))
  elseif operators.built_in[name] then
    check.fail("%s: there is a built-in operator called '%s'; choose another name", call, name)
  end
end

---@param name string
---@param given any
---@return fermata.OperatorParam
local function param_of(name, given)
  local what = "define_operator: params." .. name
  local fields = type(given) == "table" and given[1] == nil and next(given) and given or { default = given }
  check.fields(what, fields, PARAM_FIELDS)
  local param = {
    name = name,
    kind = fields.choices and "choice" or KINDS[type(fields.default)],
    min = fields.min and check.number(what .. ": min", fields.min) or fields.max and -math.huge,
    max = fields.max and check.number(what .. ": max", fields.max) or fields.min and math.huge,
    choices = fields.choices,
    doc = fields.doc,
    unit = fields.unit,
    immediate = fields.immediate ~= false,
  }
  if name == "emit" then
    check.fail("%s: that name is taken by self:emit", what)
  elseif
    not param.kind or fields.choices and (type(fields.choices) ~= "table" or type(fields.choices[1]) ~= "string")
  then
    check.fail("%s needs a default that is a number, a boolean, a string or a list, or a list of choices", what)
  end
  param.initial =
    require("fermata.analysis.setting").accept(what, param, fields.default or fields.choices and 0 or false)
  return param
end

--- Adds an analysis operator written in Lua. It runs on the control thread, with its parameters as
--- fields of `self`.
---@param fields fermata.OperatorFields
function operators.public.define_operator(fields)
  check.fields("define_operator", fields, FIELDS)
  check_name("define_operator", check.text("define_operator: name", fields.name))
  for _, key in ipairs { "setup", "reset", "frame", "finish" } do
    if type(fields[key]) ~= "function" and (fields[key] ~= nil or key == "frame") then
      check.fail("define_operator: %s must be a function, got %s", key, check.show(fields[key]))
    end
  end
  if fields.params ~= nil and (type(fields.params) ~= "table" or fields.params[1] ~= nil) then
    check.fail "define_operator: params must be a table of names and defaults, as in { gain = 1 }"
  end
  local params = {}
  for index, name in ipairs(check.keys(fields.params or {})) do
    params[index] = param_of(name, fields.params[name])
  end
  added[fields.name] =
    { name = fields.name, doc = fields.doc, params = params, takes = "frames", type = true, script = fields }
end

--- Adds the analysis operators of a plug-in written in C, and returns their names.
---@param path string
---@return string[]
function operators.public.load_operators(path)
  path = session.resolve(check.text("load_operators: the path", path))
  local loaded, problem = core.load_operators(path:find "/" and path or "./" .. path)
  if not loaded then
    check.fail("load_operators: cannot load '%s': %s", path, (problem:gsub("^[^:]*%.so: ", "")))
  end
  local names = {}
  for index, operator in ipairs(loaded) do
    check_name("load_operators", operator.name)
    names[index] = operator.name
  end
  for _, operator in ipairs(loaded) do
    added[operator.name] = operator
  end
  return names
end

return operators
