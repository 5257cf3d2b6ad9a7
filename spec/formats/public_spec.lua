-- Programs are written against what public.txt lists, so no line of it may go, or change its order.
local catalogue = require "fermata.reference.catalogue"
local check = require "fermata.check"
local cli = require "fermata.cli"
local operators = require "fermata.analysis.operators"

--- Lines of a kind, a name, and its members.
local function present()
  local lines = {}
  local function add(kind, name, members)
    lines[#lines + 1] = table.concat({ kind, name, table.unpack(members) }, " ")
  end
  for _, topic in ipairs(catalogue.topics()) do
    for _, name in ipairs(topic) do
      local members = {}
      for index, row in ipairs(catalogue.entry(name).rows) do
        members[index] = row.name
      end
      add(catalogue.entry(name).descriptor and "unit" or "name", name, members)
    end
  end
  for _, name in ipairs(check.keys(operators.built_in)) do
    local members = {}
    for index, param in ipairs(operators.built_in[name].params) do
      members[index] = param.name
    end
    add("operator", name, members)
  end
  for _, command in ipairs(cli.parser()._commands) do
    local members = {}
    for _, option in ipairs(command._options) do
      table.move(option._aliases, 1, #option._aliases, #members + 1, members)
    end
    add("command", command._name, members)
  end
  add("page", "requests", check.keys(require "fermata.web.requests"))
  return lines
end

local function by_name(lines)
  local found = {}
  for _, line in ipairs(lines) do
    local name, members = line:match "^(%S+ %S+)(.*)"
    found[name] = members .. " "
  end
  return found
end

describe("the public names", function()
  local listed = {}
  for line in io.lines "spec/formats/public.txt" do
    listed[#listed + 1] = line
  end

  it("are all still there, with the positions of units' parameters", function()
    local now = by_name(present())
    for name, members in pairs(by_name(listed)) do
      assert.is_string(now[name], name .. " is gone")
      for member in members:gmatch "%S+" do
        assert.is_truthy(now[name]:find(" " .. member .. " ", 1, true), ("%s has lost %s"):format(name, member))
      end
      assert.is_true(not name:find "^unit" or now[name]:sub(1, #members) == members, name .. " has a new order")
    end
  end)

  it("are all listed, so that none is exposed by accident", function()
    local known, missing = check.set(table.unpack(listed)), {}
    for _, line in ipairs(present()) do
      missing[#missing + 1] = not known[line] and line or nil
    end
    assert(#missing == 0, "add to spec/formats/public.txt:\n" .. table.concat(missing, "\n"))
    for name in pairs(require "fermata") do
      assert.is_table(catalogue.entry(name), name)
    end
  end)
end)
