local F = require "fermata"
local effects = require "spec.support.effects"
local sound = require "spec.support.sound"

describe("Granulator", function()
  local CENTRE = math.sqrt(0.5)
  local tone = F.render(F.Sine(1000), { duration = 1 })

  local function orderly(fields)
    fields.scatter, fields.jitter, fields.spread = fields.scatter or 0, 0, fields.spread or 0
    return F.Granulator(fields)
  end

  it("plays Hann-shaped grains of its size, at its density, from its position, at its speed", function()
    for _, speed in ipairs { 1, 1.5, -2 } do
      local cloud = orderly { effects.ramp(40000), 0.01, 50, 0.25, speed }
      assert.are.same({ math.huge, 2 }, { cloud.length, cloud.width })
      sound.follows(sound.samples(cloud, 4800), function(frame)
        local age = frame % 960
        return age < 480 and CENTRE * math.sin(math.pi * age / 480) ^ 2 * (10000 + speed * age) / 65536 or 0
      end)
    end
  end)

  it("takes grains of its input from a time ago", function()
    sound.follows(sound.samples(effects.ramp(4800) >> orderly { 0.01, 200, 0.02 }, 4800), function(frame)
      local rise = frame < 240 and math.sin(math.pi * frame / 480) ^ 2 or 1
      return CENTRE * rise * math.max(frame - 960, 0) / 65536
    end)
  end)

  it("transposes its input without overtaking it", function()
    local samples = sound.samples(F.Sine(500) >> orderly { 0.1, 5, 0, 2, softness = 0.1 }, 14400)
    assert.near(1000, sound.pitch(samples, 9900, 14100), 0.01)
    assert.near(0.5, sound.rms(samples, 9900, 14100), 0.005)
  end)

  it("keeps its power at any density, and spreads it over both sides", function()
    local noise = F.render(F.Noise(), { duration = 2 })
    for _, density in ipairs { 60, 600 } do
      local buffer = F.render(F.Granulator { noise, 0.1, density, scatter = 0.8, spread = 1 }, { duration = 1 })
      local left, right = sound.rms(sound.list(buffer, 1), 4800), sound.rms(sound.list(buffer, 2), 4800)
      assert.near(0, sound.db(math.sqrt(3 * (left ^ 2 + right ^ 2))), 0.5)
      assert.is_true(sound.rms(sound.samples(buffer:pick(1) - buffer:pick(2))) > 0.5 * left)
    end
  end)

  it("strays in pitch and place as far as it is told", function()
    local pitches, places = {}, {}
    local detuned = sound.samples(orderly { tone, 0.01, 50, detune = 3 }, 48000)
    local scattered = sound.samples(orderly { effects.ramp(40000), 0.01, 50, scatter = 0.1 }, 48000)
    for grain = 0, 49 do
      pitches[grain + 1] = 12 * math.log(sound.pitch(detuned, grain * 960 + 60, grain * 960 + 420) / 1000, 2)
      places[grain + 1] = (scattered[grain * 960 + 241] / CENTRE * 65536 - 20240) / 48000
    end
    for most, values in pairs { [3] = pitches, [0.1] = places } do
      assert.near(0.9, math.max(table.unpack(values)) / most, 0.11)
      assert.near(-0.9, math.min(table.unpack(values)) / most, 0.11)
    end
  end)

  it("does not click at the ends of a buffer, and is the same at any block size", function()
    local cloud = F.Granulator { tone, 0.02, 40, F.Sine(9):above(0), F.Sine(2), scatter = 3, jitter = 0 }
    local buffer = sound.at_any_block(cloud, { duration = 0.5 })
    assert.is_true(effects.steepest(sound.list(buffer)) < 1.05 * effects.slope(1000))
  end)

  it("takes a path, or a buffer by name, and tells a path from a time", function()
    local path = sound.SAMPLES .. "ambi_choir.flac"
    local named = sound.samples(F.Granulator { 0.05, buffer = F.Sound(path) }, 4800)
    assert.is_true(sound.peak(named) > 0.01)
    assert.are.same(named, sound.samples(F.Granulator(path, 0.05), 4800))
    assert.are.equal(1, (tone >> F.Granulator "50ms").length)
    sound.refuses(function()
      F.render(F.Granulator(F.Buffer(0)), { duration = 1 })
    end, "Granulator: the buffer is empty")
  end)
end)
