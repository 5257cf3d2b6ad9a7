local F = require "fermata"
local model = require "spec.support.model"
local sound = require "spec.support.sound"

describe("random nested scores", function()
  for _, address in ipairs { "/a", "/b" } do
    F.Control(address)
  end

  local function case(seed)
    math.randomseed(seed)
    F.Control("/x", { default = 0 })
    local score, cues = model.generate()
    local rows = {}
    for index, cue in ipairs(cues) do
      rows[index] = { F.samples(cue[1]), cue[2], cue[3] }
    end
    return model.build(score), rows, model.predict(score, cues)
  end

  it("give the same trace and samples at any block size, and those of an independent model", function()
    local compared = 0
    for seed = 1, 250 do
      local score, cues, expected = case(seed)
      local buffer, events = sound.at_any_block(score, { cues = cues })
      if expected then
        compared = compared + 1
        table.sort(events)
        assert.are.same(expected.events, events, "seed " .. seed)
        local samples = sound.list(buffer)
        for frame in pairs(expected.samples) do
          samples[frame + 1] = samples[frame + 1] or 0
        end
        for index, sample in pairs(samples) do
          if math.abs(sample - (expected.samples[index - 1] or 0)) > 1e-5 then
            error(
              ("seed %d, frame %d: %g, expected %g"):format(seed, index - 1, sample, expected.samples[index - 1] or 0)
            )
          end
        end
      end
    end
    assert.is_true(compared > 150, "only " .. compared .. " cases were free of ties")
  end)

  it("sound, from a seek, as they would have", function()
    for seed = 1, 60 do
      local score, cues = case(seed)
      local whole = sound.samples(score, 1500, { cues = cues })
      local from = math.random(1, 700)
      sound.follows(sound.samples(score, 1500 - from, { cues = cues, from = F.samples(from) }), function(frame)
        return whole[from + frame + 1]
      end, 1e-6)
    end
  end)
end)
