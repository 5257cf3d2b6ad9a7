local F = require "fermata"
local sound = require "spec.support.sound"

local function gains_at(buffer, frame)
  local gains = {}
  for channel = 1, buffer.width do
    gains[channel] = buffer:get(frame, channel)
  end
  return gains
end

local function gains(...)
  return gains_at(F.render(F.Constant(1, F.samples(1)) >> F.VBAP(...)), 1)
end

local function near(expected, found)
  assert.are.equal(#expected, #found)
  sound.follows(found, function(index)
    return expected[index + 1]
  end, 1e-5)
end

local function direction(azimuth, elevation)
  local a, e = math.rad(azimuth), math.rad(elevation)
  return { math.cos(a) * math.cos(e), math.sin(a) * math.cos(e), math.sin(e) }
end

local DOME = { { 0, 90 } }
for k = 0, 7 do
  DOME[#DOME + 1] = { 45 * k, 0 }
  DOME[#DOME + 1] = k % 2 == 0 and { azimuth = 45 * k, elevation = 40 } or nil
end

describe("VBAP", function()
  local HALF = math.sqrt(0.5)

  it("counts an even ring clockwise from the front", function()
    near({ 1, 0, 0, 0 }, gains(4, 0))
    near({ 0, 1, 0, 0 }, gains(4, 90))
    near({ HALF, 0, 0, HALF }, gains(4, -45))
    near({ 0, 0, 1, 0 }, gains(4, 900))
    near({ 0.5, 0.5, 0.5, 0.5 }, gains(4, 10, 90))
  end)

  it("follows the tangent law between the two nearest of a list, in the list's order", function()
    local found = gains({ 110, 30, -30, -110 }, 12)
    assert.near(math.tan(math.rad(12)) / math.tan(math.rad(30)), (found[2] - found[3]) / (found[2] + found[3]), 1e-5)
    assert.are.same({ 0, 0 }, { found[1], found[4] })
  end)

  it("points at the source with at most three speakers of a dome", function()
    for azimuth = -180, 180, 37 do
      for elevation = 0, 90, 18 do
        local sum, used = { 0, 0, 0 }, 0
        for index, gain in ipairs(gains(DOME, azimuth, elevation)) do
          local speaker = DOME[index]
          for axis, part in ipairs(direction(speaker[1] or speaker.azimuth, speaker[2] or speaker.elevation)) do
            sum[axis] = sum[axis] + gain * part
          end
          used = used + (gain > 0 and 1 or 0)
        end
        local size = math.sqrt(sum[1] ^ 2 + sum[2] ^ 2 + sum[3] ^ 2)
        near(direction(azimuth, elevation), { sum[1] / size, sum[2] / size, sum[3] / size })
        assert.is_true(used <= 3)
      end
    end
  end)

  it("keeps its power and never jumps, all over the sphere, in any layout", function()
    local cube, tilted, wall = {}, { { 0, 30 }, { 90, 0 }, { 180, -30 }, { 270, 0 } }, {}
    for k = 0, 7 do
      cube[k + 1], wall[k + 1] = { 45 + 90 * k, k < 4 and 35 or -35 }, { k % 4 * 20, k // 4 * 20 }
    end
    local layouts = {
      1,
      2,
      3,
      16,
      { -30, 30 },
      { 0, 90, 180 },
      { { 45, 45 } },
      { { 45, 35 }, { 225, -35 } },
      DOME,
      cube,
      tilted,
      wall,
    }
    math.randomseed(4)
    for count = 2, 9 do
      local scattered = {}
      for k = 1, count do
        scattered[k] = { math.random(0, 359), math.random(-30, 80) }
      end
      layouts[#layouts + 1] = scattered
    end
    for index, layout in ipairs(layouts) do
      local spread = index % 2 * (0.5 + F.Sine(3, 0.5))
      local buffer = F.render(F.Constant(1, 1) >> F.VBAP(layout, F.Line(0, 2000, 1), F.Line(-90, 90, 1), spread))
      local power = 0
      for channel = 1, buffer.width do
        power = power + buffer:pick(channel) * buffer:pick(channel)
      end
      assert.is_true(select(2, F.render(power - 1)).peak < 1e-5, index)
      local steps = buffer:cut(F.samples(1)) - buffer:cut(0, F.samples(47999))
      assert.is_true(select(2, F.render(steps)).peak < 0.05, index)
    end
  end)

  it("spreads from a point to every speaker alike", function()
    local last = 1
    for spread = 0.2, 0.8, 0.2 do
      local found = gains(8, 0, 0, spread)
      assert.is_true(found[1] < last and found[1] > found[2] and found[2] > found[3] and found[3] > found[5])
      assert.near(found[2], found[8], 1e-5)
      last = found[1]
    end
    near({ 0.5, 0.5, 0.5, 0.5 }, gains(4, 30, 0, 1))
  end)

  it("mixes a wide input to mono, and reaches 256 speakers", function()
    near(
      { 0, 0.75, 0 },
      gains_at(F.render((F.Constant(1) | F.Constant(0.5)) >> F.VBAP(3, 120), { duration = 0.01 }), 1)
    )
    assert.near(1, gains(256, 90)[65], 1e-5)
  end)

  it("refuses a layout that is none", function()
    for message, speakers in pairs {
      ["must be a count from 1 to 256, or a list"] = 2.5,
      ['got "8"'] = "8",
      ["the number of speakers must be a whole number from 1 to 256, got 0"] = {},
      ["speakers 1 and 3 stand in the same direction"] = { -180, 0, 180 },
      ["speaker 2: its elevation must be a number from -90 to 90, got 100"] = { 0, { 0, 100 } },
      ['speaker 1: its azimuth must be a finite number, got "left"'] = { "left" },
      ["got 3 values"] = { { 1, 0, 0 } },
    } do
      sound.refuses(function()
        F.VBAP { speakers = speakers }
      end, "vbap_spec.lua", message)
    end
  end)
end)
