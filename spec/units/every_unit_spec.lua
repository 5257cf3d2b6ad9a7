-- What holds for every unit, from its descriptor.
local F = require "fermata"
local core = require "fermata.native"
local sound = require "spec.support.sound"
local units = require "fermata.signal.units"

local FRAMES = F.samples(700)
local RECORDING = F.render(F.Saw(330, 0.5), { duration = 0.02 })

local function takes_signal(param)
  return param.kind == "number" or param.kind == "seconds"
end

--- An instance whose parameters come from `value_of(param)`, or are its defaults.
local function instance(unit, value_of)
  local fields = { input = unit.takes_input and F.Saw(220, 0.5) or nil }
  for _, param in ipairs(unit.params) do
    if param.kind == "samples" then
      fields[param.name] = RECORDING
    elseif takes_signal(param) then
      fields[param.name] = value_of(param)
    end
  end
  return units.new(unit.name, fields)
end

local function usual(param, share)
  return param.min + (param.max - param.min) * share * (param.logarithmic and 0.1 or 1)
end

for _, name in ipairs(require("fermata.check").keys(core.unit_names())) do
  local unit = units.get(name)
  if unit.doc then
    describe(name, function()
      local function moving(param)
        return usual(param, 0.4) + F.Sine(90, usual(param, 0.2) - param.min)
      end

      if name:find "^%u" then
        it("has an example that sounds", function()
          local example = assert(load("return " .. unit.example, name, "t", setmetatable({}, { __index = F })))()
          local _, _, report = sound.perform(example, { duration = 1 })
          assert.is_true(report.peak > 0.001 and report.peak <= 1, "its peak is " .. report.peak)
        end)
      end

      it("gives the same samples at any block size", function()
        sound.at_any_block(instance(unit, function() end), { duration = FRAMES })
        sound.at_any_block(instance(unit, moving), { duration = FRAMES })
      end)

      it("gives the same alone, packed and at each lane width", function()
        for _, wobble in ipairs { false, true } do
          local alone, packed = {}, {}
          for voice = 1, 19 do
            packed[voice] = instance(unit, function(param)
              return usual(param, voice / 30)
                + (wobble and F.Buffer({ 0, 1, 0, -1 }):loop() * (usual(param, 0.02) - param.min) or 0)
            end)
            alone[voice] = F.Interval { packed[voice] }
          end
          local expected, report = F.render(F.Interval(alone), { duration = FRAMES })
          for _, lanes in ipairs { 4, 8, 16 } do
            local difference = sound.difference(expected, F.render(F.Mix(packed), { duration = FRAMES, lanes = lanes }))
            assert.is_true(difference <= 1e-5 * math.max(1, report.peak), ("%g at %d lanes"):format(difference, lanes))
          end
        end
      end)

      it("stays finite under extreme parameters", function()
        for _, param in ipairs(unit.params) do
          for _, extreme in ipairs(takes_signal(param) and { 0, -1, 1e-30, 24000, 1e9, -1e9, F.Noise(1e6) } or {}) do
            local signal = instance(unit, function(other)
              return other == param and extreme or nil
            end)
            local _, _, report = sound.perform(signal, { duration = F.samples(3000) })
            assert.are.same({}, report.faults, ("%s = %s"):format(param.name, extreme))
          end
        end
      end)
    end)
  end
end
