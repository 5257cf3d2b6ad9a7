--- Spectral: the short-time transform, around a bin function or a Faust program.
local check = require "fermata.check"
local core = require "fermata.native"
local parameter = require "fermata.signal.parameter"
local params = require "fermata.spectral.params"
local session = require "fermata.session"
local trace = require "fermata.spectral.trace"
local units = require "fermata.signal.units"

local transform = { public = {} }

transform.MOST_PARAMS = 61
transform.SETTINGS = check.set("size", "overlap", "window", "largest")
transform.FIELDS = check.set(transform.SETTINGS, "params", "inputs", "ifft", "faust", "name", "input")

--- These are 0 at their edge, so a sample there is lost unless another frame covers it.
local NEEDS_OVERLAP = check.set("hann", "blackman", "triangle")

---@param what string
---@param number any
---@param param fermata.Param
---@return integer
local function power_of_two(what, number, param)
  local whole = type(number) == "number" and math.tointeger(number)
  if not whole or whole < param.min or whole > param.max or whole & (whole - 1) ~= 0 then
    check.fail("%s must be a power of two from %d to %d, got %s", what, param.min, param.max, check.show(number))
  end
  return whole --[[@as integer]]
end

---@param label string
---@param shape { size: number, overlap: number, window: string }
---@param ifft boolean
local function check_shape(label, shape, ifft)
  if shape.overlap > shape.size then
    check.fail("%s: overlap must be at most the size, %d, got %d", label, shape.size, shape.overlap)
  elseif ifft and shape.overlap == 1 and NEEDS_OVERLAP[shape.window] then
    local fix = 'use an overlap of 2 or more, or window = "square"'
    check.fail("%s: a %s window with overlap 1 cannot be inverted; %s", label, shape.window, fix)
  end
end

--- A description of a transform. Its settings are checked together, now and when one is assigned.
---@param unit fermata.Unit
---@param given table<string, any>
---@param ifft boolean
---@param props? table
---@return fermata.Signal
function transform.make(unit, given, ifft, props)
  local signal
  local function shape()
    return { size = signal.size, overlap = signal.overlap, window = signal.window }
  end
  for _, name in ipairs { "size", "overlap", "window" } do
    unit.schema[name].accept = function(what, setting, param)
      local operand = (name == "window" and parameter.kinds.choice or power_of_two)(what, setting, param)
      if signal then
        local changed = shape()
        changed[name] = setting
        check_shape(unit.name, changed, ifft)
        if session.current.conductor then -- less latency would make the whole score jump
          core.spectral_reserve(unit.id, signal.size, signal.overlap)
        end
      end
      return operand
    end
  end
  props = props or {}
  props.data = unit.id
  signal = units.make(unit, given, props)
  check_shape(unit.name, shape(), ifft)
  if given.largest ~= nil then
    core.spectral_reserve(unit.id, power_of_two(unit.name .. ": largest", given.largest, unit.schema.size), 1)
  end
  return signal
end

---@class fermata.BinWork
---@field name string
---@field doc string
---@field inputs integer
---@field ifft boolean
---@field params fermata.Param[]

--- A transform that runs `work`.
---@param description fermata.BinWork
---@param work function
---@param given table<string, any>
---@return fermata.Signal
function transform.traced(description, work, given)
  local program = trace.program(work, description.params, given, description.inputs, description.ifft)
  if #description.params > transform.MOST_PARAMS then
    check.fail("Spectral takes at most %d parameters, got %d", transform.MOST_PARAMS, #description.params)
  end
  description.results = #program.results
  local id = core.spectral_unit(description, program.instructions, program.results, program.rows)
  return transform.make(units.describe(id), given, description.ifft)
end

---@class fermata.SpectralFields
---@field size? integer Samples in a frame: a power of two from 16 to 65536; 1024 by default.
---@field overlap? integer Frames that each sample is in: a power of two from 1 to 64; 4 by default.
---@field window? string "hann" (the default), "hamming", "blackman", "triangle" or "square".
---@field largest? integer Reserves the latency of this size, so that `size` can grow to it during play without a seam.
---@field inputs? integer Channels that the function sees together; 1 by default, and 0 for a synthesiser.
---@field params? table<string, any> Its parameters, each with its first value.
---@field ifft? boolean If false, the function's results come out as signals.
---@field faust? string A Faust program, or its file, in place of the function.
---@field name? string Gives its parameters addresses.

--- Works on the bins of a short-time transform: `Spectral { function(bin, p) return bin.real, bin.imag end }`.
--- The function runs once, to describe what is done to every bin.
---@param fields fermata.SpectralFields
---@return fermata.Signal
function transform.public.Spectral(fields)
  fields = type(fields) == "function" and { fields } or fields
  if type(fields) ~= "table" or getmetatable(fields) then
    check.fields("Spectral", fields, {})
  end
  local ifft = fields.ifft == nil or parameter.kinds.flag("Spectral: ifft", fields.ifft) == 1
  local inputs = fields.inputs and check.integer("Spectral: inputs", fields.inputs, 0, 64)
  if fields.faust ~= nil then
    return require("fermata.hosts.faust").spectral(fields, inputs, ifft)
  end
  local list, given = params.read_all(fields.params or {}, transform.FIELDS)
  if check.fields("Spectral", fields, check.set(transform.FIELDS, given)) ~= 1 or type(fields[1]) ~= "function" then
    check.fail "Spectral needs one function, as in Spectral { function(bin) return bin.real, bin.imag end }"
  elseif inputs == 0 and fields.input then
    check.fail "Spectral: with inputs = 0 it takes no input"
  end
  for _, name in ipairs(check.keys(fields)) do
    given[name] = fields[name]
  end
  local doc = "Works on the bins of a short-time transform."
  return transform.traced(
    { name = "Spectral", doc = doc, inputs = inputs or 1, ifft = ifft, params = list },
    fields[1],
    given
  )
end

return transform
