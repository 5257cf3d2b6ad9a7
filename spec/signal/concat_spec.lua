local F = require "fermata"
local core = require "fermata.native"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

--- Some builds of Lua 5.4.4 go wrong if `..` has to move the stack, and a new coroutine's stack is small.
describe("a .. b .. c", function()
  local a, b, c = F.Constant(1, F.samples(1)), F.Constant(2, F.samples(1)), F.Constant(3, F.samples(1))

  --- The text of a function that joins them above so many local variables.
  local function joining(locals)
    return ("function() %s joined[#joined + 1] = a .. b .. c end"):format(("local _ "):rep(locals))
  end

  it("joins all three in a task, however many variables that has", function()
    local joined, tasks = {}, {}
    for locals = 0, 199 do
      tasks[locals + 1] = load("return " .. joining(locals), "=task", "t", { a = a, b = b, c = c, joined = joined })()
    end
    F.render(F.Interval(tasks))
    assert.are.equal(200, #joined)
    for _, signal in ipairs(joined) do
      assert.are.same({ 1, 2, 3 }, sound.samples(signal))
    end
  end)

  it("joins all three in a script's own coroutines", function()
    local folder <close> = shell.folder()
    local lines = { "a, b, c = Constant(1, samples(1)), Constant(2, samples(1)), Constant(3, samples(1)) joined = {}" }
    for locals = 0, 199 do
      lines[#lines + 1] = ("coroutine.wrap(%s)()"):format(joining(locals))
    end
    lines[#lines + 1] = "return Mix(joined)"
    assert.are.same({ 200, 400, 600 }, sound.samples(folder:write("score.lua", table.concat(lines, "\n"))))
  end)

  it("joins all three in a new coroutine of a program", function()
    local signal = coroutine.wrap(function()
      return a .. b .. c
    end)()
    assert.are.same({ 1, 2, 3 }, sound.samples(signal))
  end)

  it("names the user's line, in an error and as the place of what it makes", function()
    local join = load("local a, b = ...\nreturn a .. b", "@joins.lua")
    local _, problem = pcall(join, a, "word")
    assert.are.equal('joins.lua:2: an operand of .. must be a signal, got "word"', problem)
    local file, line = core.origin(join(a, b))
    assert.are.same({ "joins.lua", 2 }, { file, line })
  end)
end)
