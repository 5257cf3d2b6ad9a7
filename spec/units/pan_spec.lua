local F = require "fermata"

describe("Pan", function()
  it("keeps equal power from left to right", function()
    for _, position in ipairs { -2, -1, -0.3, 0, 1 } do
      local buffer, angle =
        F.render(F.Constant(1, 0.001) >> F.Pan(position)), (math.max(position, -1) + 1) * math.pi / 4
      assert.near(math.cos(angle), buffer:get(1, 1), 2e-7)
      assert.near(math.sin(angle), buffer:get(1, 2), 2e-7)
    end
  end)
end)
