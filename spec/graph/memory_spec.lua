local shell = require "spec.support.shell"

describe("the planner", function()
  it("needs memory for one instrument's atoms at a time #unsanitized", function()
    local folder <close> = shell.folder {
      ["s.lua"] = [[
        local kick, parts = render(Sine(60), { duration = 0.1 }), { duration = 0.01 }
        for index = 1, tonumber(arg[1]) do
          parts[index] = Sampler(kick)
        end
        render(Interval(parts))
        print(io.open("/proc/self/status"):read("a"):match "VmHWM:%s*%d+")
        return Silence(0.01)]],
    }
    local function peak(count) -- kB
      return tonumber((folder:fermata("render s.lua -o a.wav -- " .. count):match "VmHWM:%s*(%d+)"))
    end
    local each = (peak(301) - peak(1)) / 300
    assert.is_true(each < 350, each)
  end)
end)
