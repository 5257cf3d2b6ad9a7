-- What holds for every ready-made instrument, from its descriptor.
local F = require "fermata"
local notes = require "spec.support.notes"
local sound = require "spec.support.sound"

local RECORDING = F.render(F.Sine(261.63) * F.AD(0.002, 0.3))

for _, entry in ipairs(require "fermata.vocabulary.instruments") do
  for _, name in ipairs { table.unpack(entry, 2) } do
    local kind = require(entry[1]).descriptors[name]
    local numeric = {}
    for _, param in ipairs(kind.params) do
      numeric[#numeric + 1] = (param.kind == "number" or param.kind == "seconds") and param or nil
    end

    local function make(fields)
      fields.sound = name == "Sampler" and RECORDING or nil
      return F[name](fields)
    end

    local function phrase(instrument)
      return function()
        for step = 1, 3 do
          instrument:note(not kind.frequency and 50 + 5 * step or nil, 1, 0.008)
          F.wait(0.011)
        end
      end
    end

    describe(name, function()
      it("has an example that sounds", function()
        local example = assert(load("return " .. kind.example, name, "t", setmetatable({}, { __index = F })))()
        assert.is_true(sound.peak((notes.one(example, 0.7))) > 0.02)
      end)

      it("sounds at a bare note, in proportion to its velocity, with no offset, and ends by itself", function()
        local samples = notes.one(make {}, 3.3)
        local peak = sound.peak(samples)
        assert.is_true(peak > 0.1 and peak < 0.7, "its peak is " .. peak)
        assert.is_true(notes.length(samples) < 3.25)
        local sum = 0
        for _, sample in ipairs(samples) do
          sum = sum + sample
        end
        assert.near(0, sum / 48000, 0.002)
        assert.near(0.5, sound.peak((notes.one(make {}, 0.2, nil, 0.5))) / peak, 0.1)
      end)

      it("stays below full scale for a chord, or a roll", function()
        local instrument = make {}
        local samples = notes.played(instrument, 0.5, function()
          for _, pitch in ipairs(kind.frequency and {} or { 48, 55, 60, 64 }) do
            instrument:note(pitch)
          end
          for _ = 1, kind.frequency and 12 or 0 do
            instrument:note()
            F.wait(0.037)
          end
        end)
        assert.is_true(sound.peak(samples) < 1, "its peak is " .. sound.peak(samples))
      end)

      it("gives the same samples at any block size, and at each lane width", function()
        local instrument = make {}
        local score = F.Interval { instrument, phrase(instrument) }
        local expected = sound.at_any_block(score, { duration = 0.05 })
        for _, lanes in ipairs { 4, 8, 16 } do
          assert.is_true(sound.difference(expected, F.render(score, { duration = 0.05, lanes = lanes })) < 1e-5)
        end
      end)

      it("takes a signal for every number, when it is made or later", function()
        local numbers, signals, assigned = {}, {}, make {}
        for _, param in ipairs(numeric) do
          local value = param.initial + (param.max - param.min) / 64
          value = name == "Sampler" and param.kind == "seconds" and (param.name == "to" and 0.2 or 0.01) or value
          numbers[param.name], signals[param.name] = value, value + F.Sine(0)
          assigned[param.name] = value + F.Sine(0)
        end
        local function heard(instrument)
          return select(2, notes.played(instrument, 0.05, phrase(instrument)))
        end
        local expected = heard(make(numbers))
        assert.is_true(sound.difference(expected, heard(make {})) > 0.01)
        assert.is_true(sound.difference(expected, heard(make(signals))) < 1e-3)
        assert.is_true(sound.difference(expected, heard(assigned)) < 1e-3)
      end)

      it("stays finite under extreme parameters", function()
        for _, param in ipairs(numeric) do
          for _, extreme in ipairs { 0, -1, 1e9, F.Noise(1e4) } do
            local instrument = make { [param.name] = extreme }
            local passed, problem = pcall(notes.played, instrument, 0.02, phrase(instrument))
            assert.is_true(passed, ("%s = %s: %s"):format(param.name, extreme, problem))
          end
        end
      end)
    end)
  end
end
