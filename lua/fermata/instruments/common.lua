--- What the ready-made instruments share: ways to declare their parameters and themselves.
local instrument = require "fermata.signal.instrument"

local common = {}

---@param name string
---@param initial number
---@param min number
---@param max number
---@param doc string
---@return table
function common.number(name, initial, min, max, doc)
  return { name = name, kind = "number", initial = initial, min = min, max = max, doc = doc }
end

---@param name string
---@param initial number
---@param min number
---@param max number
---@param doc string
---@return table
function common.hertz(name, initial, min, max, doc)
  local param = common.number(name, initial, min, max, doc)
  param.unit, param.logarithmic = "Hz", min > 0
  return param
end

---@param name string
---@param initial number
---@param min number
---@param max number
---@param doc string
---@return table
function common.seconds(name, initial, min, max, doc)
  local param = common.number(name, initial, min, max, doc)
  param.kind, param.unit, param.logarithmic = "seconds", "s", min > 0
  return param
end

---@param initial number
---@return table
function common.amp(initial)
  return common.number("amp", initial, 0, 1, "Level of a note of velocity 1.")
end

common.PAN = common.number("pan", 0, -1, 1, "From -1 (left) to 1 (right).")

--- The frequency ratio of an interval, of at most 20 octaves.
---@param octaves fermata.Signal
---@return fermata.Signal
function common.ratio(octaves)
  return 2 ^ octaves:at_least(-20):at_most(20)
end

--- A note can give ten parameters: the first that its voice reads. These are read before any other.
local FIRST = { "amp", "pan", "attack", "decay", "sustain", "release", "cutoff", "resonance", "sweep" }

---@param kind table
local function read_first(kind)
  local voice, has = kind.voice, {}
  for _, param in ipairs(kind.params) do
    has[param.name] = true
  end
  function kind.voice(note, settings)
    for _, name in ipairs(FIRST) do
      local _ = has[name] and note[name]
    end
    return voice(note, settings)
  end
end

--- A module that makes these kinds of instrument public, and describes them for help.
---@param kinds table[] What `instrument.define` takes, with `doc` and `example`.
---@return { public: table<string, function>, descriptors: table<string, table> }
function common.module(kinds)
  local module = { public = {}, descriptors = {} }
  for _, kind in ipairs(kinds) do
    read_first(kind)
    module.public[kind.name], module.descriptors[kind.name] = instrument.define(kind), kind
  end
  return module
end

return common
