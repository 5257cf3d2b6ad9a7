-- An interval with nothing in it has no channel. Whatever takes it hears silence.
local F = require "fermata"
local shell = require "spec.support.shell"

--- What is known to take an input: every unit and spectral effect, by its name.
local function effects()
  local found = {}
  for _, name in ipairs(require("fermata.check").keys(F)) do
    local is_effect, made = pcall(function()
      return name:find "^%u" and F.render(F.Sine() >> F[name](), { rate = 8000, duration = 0.001 })
    end)
    found[#found + 1] = is_effect and made and name .. "()" or nil
  end
  return found
end

local SCRIPT = [[
local uses = {
  function(effect) return Interval { duration = 0.05, effects = { effect } } end,
  function(effect) return Interval { duration = 0.05 } >> effect end,
  function(effect) return Sequence { Interval { duration = 0.05, Message("/x", 1) }, effects = { effect } } end,
}
Control "/x"
for _, text in ipairs(arg) do
  for index, use in ipairs(uses) do
    local _, report = render(use(load("return " .. text, text, "t", _ENV)()), { rate = 8000, duration = 0.1 })
    assert(report.peak < 1e-6 and not report.faults[1], ("%s, use %d: peak %g"):format(text, index, report.peak))
  end
end
return Silence(0)]]

describe("an empty interval", function()
  it("gives silence through every effect, in bounded memory", function()
    local list = effects()
    for _, name in ipairs { "Compressor()", "Limiter()", "Shuffler()", "VBAP()", "Freeze()" } do
      assert.matches(name, table.concat(list), 1, true)
    end
    for _, more in ipairs {
      "Convolver(Buffer { 1, 0.5 })",
      "Convolver(Buffer { { 1 }, { 0.5 } })",
      "Waveshaper(math.sin)",
      "SpectralMorph(Buffer { 1 }, Buffer { 1 })",
      'Faust "process = +;"',
      "Send(Bus())",
      "function(s) return s:pick(1, 2) end",
      "function(s) return (s | s) * s + s end",
      'function(s) return s * (s >> Analysis "Slicer:Rms"):column(1) end',
      'function(s) return s:write "empty.wav" end',
      "function(s) return s:transpose(3) end",
      "function(s) return Sine(440, s) end",
    } do
      list[#list + 1] = more
    end
    local folder <close> = shell.folder { ["a.lua"] = SCRIPT }
    local cap = shell.BUILD:find "address$" and "ASAN_OPTIONS=$ASAN_OPTIONS:hard_rss_limit_mb=2000"
      or "ulimit -v 2000000;"
    local output, status = folder:fermata(("render a.lua -o a.wav -- '%s'"):format(table.concat(list, "' '")), cap)
    assert.are.equal(0, status, output)
  end)
end)
