--- Scripts of statements in random order, in which some values are wrong. What they make is rendered, and
--- sometimes checked and drawn. Each script also runs by itself: `fermata render case.lua`.
local F = require "fermata"
local catalogue = require "fermata.reference.catalogue"
local check = require "fermata.check"
local options = require "fermata.perform.options"
local statements = require "spec.fuzz.statements"

local NAMES, FIELDS, KEYS = {}, {}, {}
for _, name in ipairs(check.keys(F)) do
  if type(F[name]) == "function" then
    NAMES[#NAMES + 1], FIELDS[name] = name, { "name" }
    for _, row in ipairs(catalogue.entry(name).rows) do
      table.insert(FIELDS[name], row.name:match "[%w_]+$")
    end
    table.move(FIELDS[name], 1, #FIELDS[name], #KEYS + 1, KEYS)
  end
end

local function value(dice)
  return dice:pick(dice:one_in(3) and statements.VARIABLES or statements.VALUES)
end

local function values(dice, keys)
  local list = {}
  for index = 1, dice:between(0, 3) do
    list[index] = (keys and not dice:one_in(3) and ("[%q] = "):format(dice:pick(keys)) or "") .. value(dice)
  end
  return table.concat(list, ", ")
end

--- Any name, method, field or operator, with any values.
local function invented(dice)
  local name, object, method = dice:pick(NAMES), dice:pick(statements.VARIABLES), dice:pick(statements.METHODS)
  return dice:pick {
    ("x = %s(%s)"):format(name, values(dice)),
    ("x = %s { %s }"):format(name, values(dice, FIELDS[name])),
    ("x = %s(%s, { %s })"):format(name, value(dice), values(dice, FIELDS[name])),
    ("x = %s { %s } a = a >> x"):format(name, values(dice, FIELDS[name])),
    ("x = %s { %s } a = a + x"):format(name, values(dice, FIELDS[name])),
    ("x = %s:%s(%s)"):format(object, method, values(dice)),
    ("x = %s.%s(%s)"):format(object, method, values(dice)),
    ("x = %s[%s]"):format(object, value(dice)),
    ("%s[%q] = %s"):format(object, dice:pick(KEYS), value(dice)),
    ("x = %s %s %s"):format(object, dice:pick { "+", "-", "*", "/", "^", "..", "|", ">>", "<", "%" }, value(dice)),
    ("x = tostring(%s)"):format(object),
  }
end

--- The statement with one wrong value, or one more.
local function spoiled(dice, statement)
  for _ = 1, 10 do
    local pattern = dice:pick { "%f[%w.]%d[%d.]*", '%b""', "%b{}", "%f[%w_.:]%l+%f[^%w_]", "[({]", " }" }
    local changed = dice:replace(statement, pattern, function(found)
      return found == " }" and (", [%q] = %s }"):format(dice:pick(KEYS), value(dice))
        or found:find "^[({]$" and found .. value(dice) .. ", "
        or "(" .. value(dice) .. ")"
    end)
    if load(changed) then
      return changed
    end
  end
  return statement
end

local function script_of(dice)
  local lines = { statements.PRELUDE }
  for _ = 1, dice:between(2, 14) do
    local statement = dice:one_in(4) and invented(dice) or dice:pick(statements.VALID)
    statement = dice:one_in(2) and spoiled(dice, statement) or statement
    local form = dice:one_in(4) and "future(0.0" .. dice:between(0, 9) .. ", function() try(function() %s end) end)"
    lines[#lines + 1] = (form or "try(function() %s end)"):format(statement)
  end
  lines[#lines + 1] = "return " .. dice:pick { "a", "s", "Interval { a, s, p, inst, group }", "Interval { s, b, p }" }
  return table.concat(lines, "\n") .. "\n"
end

return function(dice, case)
  local path = case.write("case.lua", script_of(dice))
  local function settings()
    local cues = { { 0.02, "/go" }, { 0.03, "/level", 0.5 }, { 0.06, "/go", 1 } }
    return {
      rate = 8000,
      duration = 0.12,
      block = dice:pick { 7, 64, 1024 },
      cues = cues,
      on_problem = case.judge,
      arg = { case.judge },
    }
  end
  local rendering = settings()
  rendering.from, rendering.channels = dice:one_in(5) and 0.025 or nil, dice:one_in(5) and dice:between(1, 3) or nil
  local taken = case.try(F.render, path, rendering)
  if taken and dice:one_in(4) then
    local checked = options.check("render", settings())
    checked.score, checked.cues = path, dice:one_in(2) and checked.cues and case.write("case.cues", "0.02 /go") or nil
    local command = dice:pick { "check", "draw" }
    local given = command == "draw" and { options = checked, path = "case.svg" } or checked
    case.try(require("fermata.cli.commands." .. command).run, given)
  end
  return taken
end
