local F = require "fermata"
local sound = require "spec.support.sound"

describe("settings that change during play", function()
  local noise = F.render(F.Noise(), { duration = 1.6 })

  local function perform(source, fields, changes, block)
    local fx = F.SpectralGain(fields)
    local buffer = sound.perform(
      F.Interval {
        duration = 0.2 * (#changes + 1),
        (source >> fx) | source,
        function()
          for _, change in ipairs(changes) do
            F.wait(0.2003)
            fx[change[1]] = change[2]
          end
        end,
      },
      { block = block, on_problem = error }
    )
    assert.are.equal(changes[#changes][2], fx[changes[#changes][1]])
    return buffer
  end

  local function is_exact(fields, changes)
    local buffer = perform(noise, fields, changes)
    for channel = 1, 2 do
      sound.follows(sound.list(buffer, channel), function(frame)
        return noise:get(frame + 1) * (channel == 1 and 0.5 or 1)
      end, 1e-5)
    end
    assert.are.equal(0, sound.difference(buffer, perform(noise, fields, changes, 37)))
  end

  it("leave no seam in a bypass, nor in the rest of the score", function()
    local changes = { { "overlap", 8 }, { "window", "blackman" }, { "size", 64 }, { "size", 1024 }, { "overlap", 2 } }
    is_exact({ gain = 0.5 }, changes)
  end)

  it("may grow the size up to `largest`", function()
    is_exact({ gain = 0.5, size = 256, largest = 8192 }, { { "size", 8192 }, { "overlap", 16 }, { "size", 512 } })
  end)

  it("may grow it further, with no gap, and the score is aligned again", function()
    local buffer = perform(F.Sine(440), {}, { { "size", 4096 }, { "window", "hamming" } })
    local wet, dry = sound.list(buffer, 1), sound.list(buffer, 2)
    for _, list in ipairs { wet, dry } do
      for from = 0, #list - 480, 240 do
        assert.is_true(sound.peak(list, from, from + 480) > 0.3, from)
      end
      for frame = 2, 28000 do
        assert.is_true(math.abs(list[frame] - list[frame - 1]) < 0.07, frame)
      end
    end
    for frame = 14000, #wet do
      assert.is_near(dry[frame], wet[frame], 1e-5)
    end
  end)

  it("are heard, in an analysis too", function()
    local size = F.Spectral {
      ifft = false,
      function(bin)
        return bin.size
      end,
    }
    local list = sound.samples(F.Interval {
      duration = 0.4,
      F.Sine() >> size,
      function()
        F.wait(0.2)
        size.size = 128
      end,
    })
    local changes = {}
    for frame = 1, #list do
      changes[#changes + 1] = list[frame] ~= list[frame - 1] and list[frame] or nil
    end
    assert.are.same({ 1024, 128 }, changes)
  end)
end)
