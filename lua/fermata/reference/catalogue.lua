--- Every public name with its description. A unit's comes from its descriptor, as does that of any
--- name in its module's table `descriptors`. The others come from their LuaCATS comments.
local annotations = require "fermata.reference.annotations"
local check = require "fermata.check"
local core = require "fermata.native"
local modules = require "fermata.modules"
local units = require "fermata.signal.units"

---@class fermata.Entry
---@field name string
---@field topic string Its file in vocabulary/; or "methods" or "running".
---@field doc string
---@field usage string
---@field rows { name: string, takes: string, default?: string, doc: string }[]
---@field example? string
---@field descriptor? table
---@field comment? fermata.Comment

local DECLARED = modules.ROOT .. "reference/declared.lua"
local PLAYED = "An instrument: play it with `:note(pitch, velocity, duration)`. It also takes `voices` and `tuning`."

local catalogue = {}

---@param value any
---@return string
local function shown(value)
  return value == math.huge and "for ever" or type(value) == "number" and ("%.5g"):format(value) or tostring(value)
end

--- What a parameter takes, and its default.
---@param param fermata.Param
---@return string, string?
local function range_of(param)
  if param.choices then
    local initial = type(param.initial) == "number" and param.choices[math.floor(param.initial) + 1] or param.initial
    return '"' .. table.concat(param.choices, '", "') .. '"', initial and '"' .. initial .. '"'
  elseif param.kind == "flag" then
    return "true or false", tostring(param.initial == true or param.initial == 1)
  elseif param.kind == "samples" then
    return "samples"
  end
  local range = param.min and param.max and param.min ~= param.max and shown(param.min) .. " to " .. shown(param.max)
  local takes = (range or "a number") .. (param.unit and " " .. param.unit or "")
  return takes .. (param.kind == "fixed" and ", no signal" or ""), param.initial and shown(param.initial)
end

---@param params fermata.Param[]
---@return table[]
function catalogue.rows(params)
  local rows = {}
  for index, param in ipairs(params) do
    local takes, default = range_of(param)
    rows[index] = { name = param.name, takes = takes, default = default, doc = param.doc or "" }
  end
  return rows
end

---@param items { name: string }[]
---@return string
function catalogue.names(items)
  local names = {}
  for index, item in ipairs(items) do
    names[index] = item.name
  end
  return table.concat(names, ", ")
end

---@param name string
---@param descriptor table
---@return table
local function from_descriptor(name, descriptor)
  local params = descriptor.params
  local positions = #params > 6 and catalogue.names(table.move(params, 1, 4, 1, {})) .. ", ..."
  return {
    doc = (descriptor.doc or "") .. (descriptor.voice and "\n\n" .. PLAYED or ""),
    usage = ("%s%s(%s)"):format(
      descriptor.takes_input and "input >> " or "",
      name,
      positions or catalogue.names(params)
    ),
    rows = catalogue.rows(params),
    example = descriptor.example,
    descriptor = descriptor,
  }
end

---@param rows table[]
---@param typed fermata.Typed
---@param prefix string
local function add_row(rows, typed, prefix)
  local takes = typed.type:gsub("fermata%.", ""):gsub("%s*|%s*", " or ")
  rows[#rows + 1] = { name = prefix .. typed.name, takes = takes, doc = typed.doc }
end

---@param name string
---@param comment fermata.Comment
---@param fallback? string For a comment without prose.
---@return table
local function from_comment(name, comment, fallback)
  local rows = {}
  for _, param in ipairs(comment.params) do
    -- A table of options shows its fields.
    local first = param.type:match "^[%w_.]*"
    local class = (first:find "Options$" or first:find "Fields$") and annotations.type(first)
    if not class or #comment.params > 1 or param.doc ~= "" then
      add_row(rows, param, "")
    end
    while class do
      for _, field in ipairs(class.fields) do
        add_row(rows, field, #comment.params > 1 and param.name .. "." or "")
      end
      class = class.parent and annotations.type(class.parent)
    end
  end
  local made = name:find "^%u" and comment.returns[1] and annotations.type(comment.returns[1])
  for _, method in ipairs(made and made.methods or {}) do
    rows[#rows + 1] = { name = ":" .. method.name, takes = "a method", doc = method.doc }
  end
  local is_function = #comment.params > 0 or #comment.returns > 0 or comment.code:find "function"
  return {
    doc = comment.doc ~= "" and comment.doc or fallback or "",
    usage = is_function and ("%s(%s)"):format(name, catalogue.names(comment.params)) or name,
    rows = rows,
    comment = comment,
  }
end

--- The comment above the line of a file that defines a public name.
---@param path string
---@param name string
---@return fermata.Comment?
local function comment_in(path, name)
  for _, comment in ipairs(annotations.of(path)) do
    if comment.code:find("public%." .. name .. "%s*[=(]") then
      return comment
    end
  end
end

---@param name string
---@param module_name string
---@return table
local function describe(name, module_name)
  local module = require(module_name)
  local descriptor = module == units and units.get(name) or (rawget(module, "descriptors") or {})[name]
  if descriptor then
    return from_descriptor(name, descriptor)
  end
  local base = modules.ROOT .. module_name:gsub("^fermata%.?", ""):gsub("%.", "/")
  local path = core.file_identity(base .. ".lua") and base .. ".lua" or base .. "/init.lua"
  local value = (rawget(module, "public") or module)[name]
  local own = comment_in(path, name) or annotations.of_function(value)
  local declared = comment_in(DECLARED, name)
  local header = annotations.of(path)[1]
  local bare = { doc = "", lines = {}, params = {}, returns = {}, code = type(value) }
  return from_comment(name, declared or own or bare, header and header.doc)
end

--- Each name's module and topic.
---@return table<string, { module: string, topic: string }>
local function find_homes()
  local homes = {}
  for name in pairs(require "fermata") do
    homes[name] = { module = "fermata", topic = "running" }
  end
  for _, topic in ipairs(modules.names_in "vocabulary") do
    for _, entry in ipairs(require("fermata.vocabulary." .. topic)) do
      local lazy = type(entry) == "table"
      local module = lazy and entry[1] or entry
      for _, name in ipairs(lazy and table.move(entry, 2, #entry, 1, {}) or check.keys(require(module).public or {})) do
        homes[name] = { module = module, topic = topic }
      end
    end
  end
  return homes
end

local homes = find_homes()

--- The methods of signals, under names such as ":cut".
local methods = {}
for _, comment in ipairs(annotations.of(DECLARED)) do
  local name = comment.code:match "^function Signal(:[%w_]+)"
  if name then
    methods[name] = comment
  end
end

--- Every name, in order.
---@return string[]
function catalogue.all()
  return check.keys(check.set(homes, methods))
end

---@param name string
---@return fermata.Entry?
function catalogue.entry(name)
  local entry = homes[name] and describe(name, homes[name].module)
    or methods[name] and from_comment("signal" .. name, methods[name])
  if entry then
    entry.name, entry.topic = name, homes[name] and homes[name].topic or "methods"
  end
  return entry
end

--- The topics in order, each with its names.
---@return { topic: string, [integer]: string }[]
function catalogue.topics()
  local by_topic, topics = {}, {}
  for _, name in ipairs(catalogue.all()) do
    local topic = homes[name] and homes[name].topic or "methods"
    by_topic[topic] = by_topic[topic] or { topic = topic }
    table.insert(by_topic[topic], name)
  end
  for index, topic in ipairs(check.keys(by_topic)) do
    topics[index] = by_topic[topic]
  end
  return topics
end

return catalogue
