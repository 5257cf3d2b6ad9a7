local shell = require "spec.support.shell"

local BARS = "quantize = bars(1)"

--- The warnings about a Timeline with one Sync, on line 2, and one input.
local function warnings(sync, input)
  local script = 'Control "/go"\nlocal s = Sync { trigger = "/go", %s }\n'
    .. 'return Timeline { name = "all", Interval { to = s, %s } }'
  local folder <close> = shell.folder { ["a.lua"] = script:format(sync, input) }
  local output, status = folder:fermata "check a.lua"
  assert.are.equal(0, status, output)
  return output:match "a%.lua:2: warning: ([^\n]*)" or assert(output:match "no warnings", output)
end

describe("check, on a Sync that counts the Timeline's bars,", function()
  it("warns of an input with its own tempo, and gives the cure", function()
    assert.are.equal(
      "this Sync can cut 'vamp' in mid-bar: quantize counts the Timeline's beats, but that interval has its own "
        .. 'tempo. Give the Sync clock = "vamp"',
      warnings(BARS, 'name = "vamp", tempo = 100')
    )
  end)

  for input, expected in pairs {
    ["meter = { 3, 4 }"] = "the input on line 3 .* its own meter. Give it a name",
    ["speed = 1.5"] = "its own speed",
    ["tempo = 120, at = 0.3"] = "its own tempo",
    ['name = "a", Message("/a/tempo", 90)'] = "its own clock",
    ["Loop { tempo = 100, Silence(1) }"] = "Move the tempo up",
  } do
    it("warns of " .. input, function()
      assert.matches(expected, warnings(BARS, input))
    end)
  end

  for _, case in ipairs {
    { BARS, "at = 0.3" },
    { BARS, "tempo = 120" },
    { BARS, "tempo = 100, duration = 1" },
    { "quantize = 2", "tempo = 100" },
    { "", "tempo = 100" },
    { BARS .. ', clock = "vamp"', 'name = "vamp", tempo = 100' },
    { BARS .. ', clock = "all"', "tempo = 100" },
  } do
    it(("finds nothing wrong with { %s } and { %s }"):format(case[1], case[2]), function()
      assert.are.equal("no warnings", warnings(case[1], case[2]))
    end)
  end
end)
