--- A graph as it is written, with its settings. A change makes a new one.
local check = require "fermata.check"
local core = require "fermata.native"
local grammar = require "fermata.grammar.graph"
local operators = require "fermata.analysis.operators"
local setting = require "fermata.analysis.setting"

---@class fermata.GraphNode
---@field name string
---@field instance? string
---@field operator? fermata.OperatorType None for a bracket or a comma.
---@field values table<string, any> Those that are set, by name, as C takes them.

---@alias fermata.Graph fermata.GraphNode[]

---@class fermata.GraphChange
---@field position integer
---@field param fermata.OperatorParam
---@field value any

local graph = {}

--- Many names exist in both cases, so one in the case that was typed comes first.
---@param word string
---@return string
local function hint_for(word)
  local alike = {}
  for _, name in ipairs(operators.names()) do
    alike[#alike + 1] = not name:find "^%u" == not word:find "^%u" and name or nil
  end
  local hint = check.hint(word, core.nearest(word, alike) and alike or operators.names())
  return hint ~= "" and hint or "; `fermata help operators` lists them"
end

---@param text string
---@return fermata.Graph
function graph.parse(text)
  local words, problem = grammar.parse(text)
  local nodes, named = {}, {}
  for index, word in ipairs(words or check.fail("Analysis: %s", problem)) do
    local operator, key = operators.find(word.name), (word.instance or ""):lower()
    if not operator and not word.name:find "[<,>]" then
      check.fail(
        "Analysis: unknown operator '%s'%s%s",
        word.name,
        hint_for(word.name),
        grammar.caret(text, word.position)
      )
    elseif named[key] then
      check.fail("Analysis: two operators are called '%s'%s", word.instance, grammar.caret(text, word.position))
    end
    named[key] = word.instance
    nodes[index] =
      { name = word.name, instance = operator and (word.instance or word.name), operator = operator, values = {} }
  end
  return nodes
end

--- The one item whose field is that word: in its exact case, or else in any.
---@param items table[]
---@param field string
---@param word string
---@return integer[] positions
---@return string[] known
local function matching(items, field, word)
  local exact, alike, known = {}, {}, {}
  for index, item in ipairs(items) do
    known[#known + 1] = item[field]
    exact[#exact + 1] = item[field] == word and index or nil
    alike[#alike + 1] = item[field] and item[field]:lower() == word:lower() and index or nil
  end
  return #exact > 0 and exact or alike, known
end

--- Where an address such as "slice.size" leads.
---@param nodes fermata.Graph
---@param address any
---@return integer position
---@return fermata.OperatorParam
function graph.find(nodes, address)
  local instance, name = check.text("Analysis: a parameter's name", address):match "^(.-)%.(.*)$"
  instance, name = instance or #nodes == 1 and nodes[1].instance, name or address
  if not instance then
    check.fail("Analysis: a parameter is named with its operator, as in \"slice.size\", got '%s'", address)
  end
  local positions, known = matching(nodes, "instance", instance)
  local node = nodes[positions[1]]
  if not node then
    check.fail("Analysis: '%s': the graph has no '%s'%s", address, instance, check.hint(instance, known))
  elseif #positions > 1 then
    local text = "Analysis: '%s': the graph has %d operators called '%s'; name them, as in %s(a) and %s(b)"
    check.fail(text, address, #positions, instance, node.name, node.name)
  end
  local found, names = matching(node.operator.params, "name", name)
  if not found[1] then
    check.fail("Analysis: %s has no parameter '%s'%s", node.instance, name, check.hint(name, names))
  end
  return positions[1], node.operator.params[found[1]]
end

---@param nodes fermata.Graph
---@param address string
---@param value any
---@return fermata.Graph
---@return fermata.GraphChange
function graph.with(nodes, address, value)
  local position, param = graph.find(nodes, address)
  local node, changed = nodes[position], table.move(nodes, 1, #nodes, 1, {})
  local values = { [param.name] = setting.accept(("Analysis: %s.%s"):format(node.instance, param.name), param, value) }
  for name, kept in pairs(node.values) do
    values[name] = values[name] or kept
  end
  changed[position] = { name = node.name, instance = node.instance, operator = node.operator, values = values }
  return changed, { position = position, param = param, value = values[param.name] }
end

---@param nodes fermata.Graph
---@param address string
---@return any
function graph.get(nodes, address)
  local position, param = graph.find(nodes, address)
  return setting.shown(param, nodes[position].values[param.name])
end

--- The graph as C takes it.
---@param nodes fermata.Graph
---@return table[]
function graph.elements(nodes)
  local elements = {}
  for index, node in ipairs(nodes) do
    local settings, operator = {}, node.operator
    for _, name in ipairs(operator and not operator.script and check.keys(node.values) or {}) do
      settings[#settings + 1] = { name = name, value = node.values[name] }
    end
    elements[index] =
      { name = node.name, instance = node.instance, type = operator and operator.type, settings = settings }
  end
  return elements
end

--- How many nodes can run on the audio thread: those before the first section that holds an operator
--- in Lua, less a segmenter whose statistics come after that.
---@param nodes fermata.Graph
---@return integer
function graph.native_part(nodes)
  local depth, section, segmenting, scripted = 0, 1, nil, nil
  for index, node in ipairs(nodes) do
    local operator = node.operator or {}
    section = depth == 0 and index or section
    depth = depth + (node.name == "<" and 1 or node.name == ">" and -1 or 0)
    scripted = scripted or operator.script and section
    if operator.gathers and scripted and segmenting then
      return math.min(scripted, segmenting) - 1
    end
    segmenting = operator.segments and section or not operator.gathers and segmenting or nil
  end
  return (scripted or #nodes + 1) - 1
end

return graph
