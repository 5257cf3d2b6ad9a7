--- Random effects. The units among them come from their descriptors, so a new one is tried as soon as it exists.
local check = require "fermata.check"
local core = require "fermata.native"
local phrase = require "spec.fuzz.scores.phrase"
local units = require "fermata.signal.units"

local effects = {}

local function effect(template, ...)
  return phrase.new("effect", template, ...)
end

local EFFECTS = {}
for _, name in ipairs(check.keys(core.unit_names())) do
  EFFECTS[#EFFECTS + 1] = name:find "^%u" and units.get(name).takes_input and name or nil
end

local SPECTRAL = {
  "SpectralGain { 0.5, $ }",
  "SpectralShelf { 800, 0.2, $ }",
  "BinShelf { 8, 0.2, $ }",
  "SpectralGate { 0.01, $ }",
  "CrossSynthesis { $ }",
  "SpectralConvolution { $ }",
  "Freeze { Square(3):above(0), $ }",
  "Denoiser { Square(2):above(0), $ }",
  "SpectralDelay { 0.02, 0.1, $ }",
  'SpectralMorph { "short.wav", "stereo.wav", $ }',
  "PitchShift { 5, $ }",
  "Spectral { $, function(bin) return bin.real * bin.random, bin.imag:previous() end }",
}

local function usual(scope, param)
  local share = scope:between(0, 6) / 10
  local value = param.logarithmic and param.min * (param.max / param.min) ^ share
    or param.min + (param.max - param.min) * share
  return ("%.3g"):format(value)
end

local function value_of(scope, param)
  if param.kind == "choice" then
    return ("%q"):format(scope:pick(param.choices))
  elseif param.kind == "flag" then
    return tostring(scope:one_in(2))
  elseif param.kind == "fixed" then
    return nil
  elseif scope:one_in(3) then
    return phrase.new("number", "$ * (1 + Sine($, 0.1))", usual(scope, param), scope:between(1, 30))
  elseif scope:one_in(5) and not scope.closed then
    return phrase.new("number", "$ * (0.5 + x / 2)", usual(scope, param))
  end
  return usual(scope, param)
end

--- Some of a unit's parameters, as the fields of its constructor.
function effects.fields(scope, name)
  local fields = {}
  for _, param in ipairs(units.get(name).params) do
    if param.kind == "samples" then
      fields[#fields + 1] = ("%s = %s, "):format(param.name, scope:pick { "shape", 'Sound "stereo.wav"' })
    else
      local value = scope:one_in(3) and value_of(scope, param)
      fields[#fields + 1] = value and phrase.optional("$ = $, ", param.name, value) or nil
    end
  end
  return fields
end

local function unit(scope)
  local name = scope:pick(EFFECTS)
  if name == "VBAP" then -- each channel becomes several, so they would multiply
    return effect("function(s) return s:pick(1) >> VBAP { speakers = 3, $} end", effects.fields(scope, name))
  end
  return effect("$ { $}", name, effects.fields(scope, name))
end

local function spectral(scope)
  return effect(scope:pick(SPECTRAL), "size = " .. scope:pick { 32, 64, 256, 256, 1024, 4096 })
end

local function faust(scope)
  return scope:one_in(4) and effect "Faust 'process = + ~ *(0.5);'"
end

local function send(scope)
  return scope.rank and scope.rank < 2 and effect("Send(bus$, 0.5)", scope:between(scope.rank + 1, 2))
end

function effects.any(scope)
  if scope.memoryless then
    return scope:one_in(2) and send(scope) or effect(scope:pick { "Pan(0.3)", "function(s) return s * 0.5 end" })
  end
  return scope:choose { { 24, unit }, { 3, spectral }, { 1, faust }, { 3, send } }
end

return effects
