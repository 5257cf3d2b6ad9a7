--- Parameters: what each kind takes, and how it is read and assigned.
local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"
local session = require "fermata.session"

---@class fermata.Param
---@field name string
---@field index integer Of its operand.
---@field kind string A key of `parameter.kinds`.
---@field doc? string
---@field unit? string
---@field initial? any
---@field min? number The usual range.
---@field max? number
---@field logarithmic? boolean
---@field lasts? boolean The unit's length depends on it.
---@field choices? string[]
---@field get? fun(): any For one that is no operand; so is `set`.
---@field set? fun(owner: fermata.Signal?, value: any)
---@field after? fun(owner: fermata.Signal) Called once it has been assigned.
---@field accept? fun(what: string, value: any): any In place of its kind's.

--- The table behind a description. Its array part holds the operands.
---@class fermata.Props
---@field label string
---@field name? string
---@field schema? table<string, fermata.Param>
---@field owner? fermata.Signal The description that holds its parameters, if another does.
---@field methods? table<string, function> Beyond those of every signal.
---@field needs_input? boolean
---@field [any] any

local parameter = {}

--- Refuses what is not a finished signal; returns its props, or nil if it is no description at all.
---@param what string
---@param value any
---@return fermata.Props?
function parameter.signal_props(what, value)
  local props = core.props(value)
  local waiting = props and props.needs_input and props.label or getmetatable(value) == parameter.Effect and value.label
  if waiting then
    check.fail(
      "%s: %s has no input. >> binds more loosely than arithmetic, so write (a >> %s(...)) * x, not a >> %s(...) * x",
      what,
      waiting,
      waiting,
      waiting
    )
  elseif props and props.is_bus then
    check.fail("%s: a Bus is heard through Return(bus)", what)
  end
  return props
end

--- The metatable of effects that are no single unit; signal/effect.lua fills it.
parameter.Effect = { __name = "fermata.Effect" }

--- For each kind, a function from what the user gives to the operand.
---@type table<string, fun(what: string, value: any, param: fermata.Param): any>
parameter.kinds = {}
local kinds = parameter.kinds

function kinds.number(what, value)
  if getmetatable(value) == parameter.Property then
    return require("fermata.signal.mapping").signal_of(value)
  elseif not check.is_finite(value) and not parameter.signal_props(what, value) then
    local is_note = type(value) == "string" and value:find "^[a-gA-G][#sbf]?%d$"
    local hint = is_note and ("; hz %q is that note's frequency"):format(value) or ""
    check.fail("%s must be a finite number or a signal, got %s%s", what, check.show(value), hint)
  end
  return value
end

function kinds.seconds(what, value)
  if parameter.signal_props(what, value) or check.is_finite(value) then
    return value
  end
  return duration.check(what, value)
end

function kinds.fixed(what, value, param)
  if param.unit == "s" and type(value) ~= "number" and duration.of(value) then
    value = duration.seconds(duration.check(what, value))
  end
  return check.number(what, value, param.min, param.max)
end

function kinds.choice(what, value, param)
  for index, choice in ipairs(param.choices) do
    if value == choice then
      return index - 1
    end
  end
  local nearest = type(value) == "string" and core.nearest(value, param.choices)
  local hint = nearest and ("; did you mean '%s'?"):format(nearest) or ""
  check.fail("%s must be one of %s, got %s%s", what, table.concat(param.choices, ", "), check.show(value), hint)
end

function kinds.flag(what, value)
  if type(value) ~= "boolean" then
    check.fail("%s must be true or false, got %s", what, check.show(value))
  end
  return value and 1 or 0
end

---@param label string
---@param param fermata.Param
---@param value any
---@param owner? fermata.Signal If it exists already.
---@return any operand
function parameter.accept(label, param, value, owner)
  if param.kind == "number" and not param.accept and check.is_finite(value) then
    return value
  elseif param.min and param.max > param.min and (param.kind == "number" or param.kind == "seconds") then
    local props = core.props(value)
    if props and props.mapping or getmetatable(value) == parameter.Property then
      return require("fermata.signal.mapping").link(value, param, owner)
    end
  end
  return (param.accept or kinds[param.kind])(label .. ": " .. param.name, value, param)
end

--- Numbers the parameters, and finds each by its name.
---@param params fermata.Param[]
---@return table<string, fermata.Param>
function parameter.schema(params)
  local schema = {}
  for index, param in ipairs(params) do
    param.index = param.index or index
    schema[param.name] = param
  end
  return schema
end

---@param owner fermata.Signal
---@param param fermata.Param
---@return any
function parameter.get(owner, param)
  if param.get then
    return param.get()
  end
  local conductor, operand = session.current.conductor, core.props(owner)[param.index]
  local props = core.props(operand)
  if props and props.stands_for ~= nil then
    operand, props = props.stands_for, core.props(props.stands_for)
  end
  local sent = conductor and not props and conductor.values[core.control_key(owner, param.index)]
  if sent or props and props.link then
    return sent or props.link.value() or operand
  elseif param.name == "value" and not operand then
    return core.props(owner).word
  elseif param.kind == "choice" then
    return param.choices[math.floor(operand) + 1]
  elseif param.kind == "flag" then
    return operand ~= 0
  end
  return operand or nil
end

---@param owner fermata.Signal
---@param param fermata.Param
---@param value any
function parameter.set(owner, param, value)
  if param.set then
    param.set(owner, value)
    return
  end
  local props, conductor = core.props(owner), session.current.conductor
  local operand = parameter.accept(props.label, param, value, owner)
  if conductor then
    conductor.editor:assign(owner, param, operand)
  else
    core.assign(owner, param.index, operand)
  end
  if param.name == "input" then
    props.needs_input = nil
  elseif param.after then
    param.after(owner)
  end
end

--- A capitalised property, such as `filter.Cutoff`: the parameter itself, and not its value.
---@class fermata.Property
---@field signal fermata.Signal
---@field index integer
---@field param fermata.Param
parameter.Property = { __name = "fermata.Property" }

function parameter.Property:__tostring()
  return core.props(self.signal).label .. "." .. self.param.name:gsub("^%l", string.upper)
end

---@param owner fermata.Signal
---@param param fermata.Param
---@return fermata.Property
function parameter.property(owner, param)
  require "fermata.signal.mapping" -- gives properties their methods
  return setmetatable({ signal = owner, index = param.index, param = param }, parameter.Property)
end

return parameter
