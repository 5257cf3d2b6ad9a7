local F = require "fermata"
local bytecode = require "fermata.bytecode"
local check = require "fermata.check"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

--- What a script is told, as it loads and plays for 0.1 s; and its report.
local function told(source)
  local folder <close> = shell.folder { ["s.lua"] = source .. "\nreturn Silence()" }
  local messages = {}
  local _, _, report = sound.perform(folder:file "s.lua", {
    duration = 0.1,
    on_problem = function(message)
      messages[#messages + 1] = message:gsub("^.-s%.lua:", "")
    end,
  })
  return messages, report
end

local MANY = ("true, "):rep(39) .. "true"

describe("extra arguments", function()
  it("get one warning with the line, and the call goes on", function()
    local messages, report = told [[
      for i = 1, 3 do tempo(140, i, 2) end
      assert(tempo() == 140)
      tempo(140, 1, 2)
      play(Sine(hz(60)):cut(0, 1, "x"))
      task(function() wait(0.01, {}) return now(1, 2, 3, 4) end)]]
    assert.are.same({
      "1: tempo takes 1 argument, and ignores the rest: 1, 2",
      "3: tempo takes 1 argument, and ignores the rest: 1, 2",
      '4: cut takes 2 arguments, and ignores the rest: "x"',
      "5: wait takes 1 argument, and ignores the rest: a table",
      "5: now takes no argument, and ignores the rest: 1, 2, 3, ...",
    }, messages)
    assert.are.same({}, report.faults)
  end)

  it("are not the further results of a call, what a callback is handed, or nil", function()
    assert.are.same({}, (told [[
      local function two() return 60, "more" end
      local function each(list, action) for index, item in ipairs(list) do action(item, index) end end
      local function pass(...) return hz(...) end
      local a = hz(two()); local b = math.max(1, 2)
      beats(two()) pass(60, 1) hz(table.unpack { 60, 61 }) hz(60, nil)
      Mix { Sine(), (render(Sine():cut(0, 0.01))) }:cut(0, two())
      each({ 60 }, hz);
      ("c4"):gsub("(c4)()", hz)
      every(0.01, now) task(hz, 60, 1)]]))
  end)

  it("are still seen before a last one that is a call", function()
    local messages = told "local function two() return 1, 2 end\ntempo(140, two())"
    assert.are.same({ "2: tempo takes 1 argument, and ignores the rest: 1" }, messages)
  end)

  --- The calls that take forty arguments with no warning, and with no refusal that counts them.
  local function unheeded(prelude, calls)
    local lines, silent = { prelude }, {}
    for index, call in ipairs(calls) do
      local attempt = "do local _, problem = pcall(function() local _ = %s(%s) end) "
        .. 'if tostring(problem):find "takes at most" then now(true) end end'
      lines[index + 1] = attempt:format(call, MANY)
    end
    local messages = "\n" .. table.concat(told(table.concat(lines, "\n")), "\n")
    for index, call in ipairs(calls) do
      silent[#silent + 1] = not messages:find(("\n%d: %%w[%%w_]* takes"):format(index + 1)) and call or nil
    end
    return silent
  end

  it("are heeded by every public function, unless it takes a list of any length", function()
    local names = check.keys(F)
    for index = #names, 1, -1 do
      if type(F[names[index]]) ~= "function" then
        table.remove(names, index)
      end
    end
    assert.are.same({ "Input", "Message", "task" }, unheeded("", names))
    assert.matches("Mix takes 1 argument", told("Mix({ Sine() }, Sine())")[1])
    assert.are.same({}, (told "Mix(Sine(), Sine(), Sine())"))
  end)

  it("are heeded by every method of a signal, and of a parameter", function()
    local object, calls = require "fermata.signal.object", {}
    local makers = {
      "Sine()",
      "Synth()",
      "Sampler(Buffer { frames = 9 })",
      "Buffer { frames = 9 }",
      "Slider()",
      "Group()",
      'Sine() >> Analysis "slice:Rms"',
    }
    local environment = setmetatable({}, { __index = F })
    for index, maker in ipairs(makers) do
      local props = require("fermata.native").props(load("return " .. maker, nil, "t", environment)())
      for _, name in ipairs(object.names(props, true)) do
        calls[#calls + 1] = (index == 1 or not object.method_named(name)) and ("(%s):%s"):format(maker, name) or nil
        calls[#calls + 1] = index == 1 and "Ladder().Cutoff:" .. name or nil
      end
    end
    for _, call in ipairs(unheeded("", calls)) do
      assert.is_true(call:find ":pick$" ~= nil or call:find ":to$" ~= nil, call)
    end
  end)

  it("are heeded by the methods of other objects, and by fermata.osc", function()
    local prelude = 'local osc, t = require "fermata.osc", task(now) local r <close> = osc.listen(0)'
    local calls = { "t:stop", 'mini "a":events', "Tuning { 12 }:frequency", "r:receive", "r:close" }
    for _, name in ipairs(check.keys(require "fermata.osc")) do
      calls[#calls + 1] = "osc." .. name
    end
    assert.are.same({}, unheeded(prelude, calls))
    assert.matches("sqrt takes no argument", told("Spectral(function(bin) return bin.magnitude:sqrt(2), 0 end)")[1])
  end)
end)

describe("live, with only a name,", function()
  it("warns if nothing plays under it", function()
    local messages, report = told('live("drums", Sine())\nlive "drmus"')
    assert.are.same(
      { "2: live: nothing plays under the name 'drmus', so nothing stops; did you mean 'drums'?" },
      messages
    )
    assert.are.same({}, report.faults)
  end)

  it("stops what plays or is about to, with no word", function()
    assert.are.same({}, (told 'live("a", Sine()) live "a" live("b", Sine()) future(0.05, function() live "b" end)'))
  end)
end)

describe("the calls in bytecode", function()
  it("are found on their lines, past constants, inner functions and long gaps", function()
    local source = 'local a = { 1.5, 1 << 40, "%s", function() g(1) end }%sf(1, 2)\nf(1, g())\nreturn f(...)'
    local found = {}
    for index, call in ipairs(bytecode.calls(load(source:format(("x"):rep(300), ("\n"):rep(500))))) do
      found[index] = ("%d %d %s"):format(call.line, call.written, call.is_open)
    end
    assert.are.same({ "501 2 false", "502 0 false", "502 2 true", "503 1 true" }, found)
  end)
end)
