--- LuaCATS definitions of the whole language, for editors.
local annotations = require "fermata.reference.annotations"
local catalogue = require "fermata.reference.catalogue"

local TYPES = {
  number = "number|fermata.Signal",
  seconds = "fermata.Time|fermata.Signal",
  fixed = "number",
  flag = "boolean",
  samples = "fermata.Buffer|number[]|string",
}
local KEYWORDS = { ["end"] = true, ["repeat"] = true, ["until"] = true, ["in"] = true, ["function"] = true }

local stubs = {}

---@param text string
---@return string
local function prose(text)
  return "--- " .. text:gsub("\n", "\n--- ")
end

---@param entry fermata.Entry
---@return string
local function from_descriptor(entry)
  local descriptor, class = entry.descriptor or {}, "fermata.unit." .. entry.name
  local object = { ("---@class %s: fermata.Signal"):format(class) }
  local options = { ("---@class %s.Fields"):format(class), "---@field [integer] any", "---@field name? string" }
  local call, names =
    { prose(entry.doc .. (entry.example and "\n\n    " .. entry.example:gsub("\n", "\n    ") or "")) }, {}
  options[#options + 1] = descriptor.takes_input and "---@field input? " .. TYPES.number or nil
  options[#options + 1] = descriptor.voice and "---@field voices? integer\n---@field tuning? table" or nil
  for index, param in ipairs(descriptor.params) do
    local row = entry.rows[index]
    local type = param.choices and '"' .. table.concat(param.choices, '"|"') .. '"' or TYPES[param.kind] or "any"
    type = param.kind == "fixed" and param.unit == "s" and "fermata.Time" or type
    local rest = ("%s %s (%s%s)"):format(type, row.doc, row.takes, row.default and "; default " .. row.default or "")
    names[index] = param.name .. (KEYWORDS[param.name] and "_" or "")
    object[#object + 1] = ("---@field %s %s"):format(param.name, rest)
    options[#options + 1] = ("---@field %s? %s"):format(param.name, rest)
    call[#call + 1] = ("---@param %s? %s"):format(names[index], rest)
  end
  call[#call + 1] = ("---@return %s\n---@overload fun(fields: %s.Fields): %s"):format(class, class, class)
  call[#call + 1] = ("function %s(%s) end"):format(entry.name, table.concat(names, ", "))
  return table.concat({ table.concat(object, "\n"), table.concat(options, "\n"), table.concat(call, "\n") }, "\n\n")
end

---@param entry fermata.Entry
---@return string
function stubs.of(entry)
  if entry.descriptor then
    return from_descriptor(entry)
  end
  local comment = entry.comment or {}
  local lines = { comment.doc == "" and prose(entry.doc) or nil }
  for _, line in ipairs(comment.lines) do
    lines[#lines + 1] = "---" .. line
  end
  local name = entry.name:gsub("^:", "Signal:")
  local arguments = #comment.lines > 0 and catalogue.names(comment.params) or "..."
  lines[#lines + 1] = entry.usage:find "%)$" and ("function %s(%s) end"):format(name, arguments) or name .. " = nil"
  return table.concat(lines, "\n")
end

--- Adds to `parts` the classes and aliases that they mention, and those that these mention.
---@param parts string[]
local function add_types(parts)
  local seen, index = {}, 1
  while parts[index] do
    for name in parts[index]:gmatch "fermata%.[%w_.]*[%w_]" do
      local comment = annotations.type(name)
      if comment and not seen[comment] then
        seen[comment] = true
        local lines = {}
        for _, line in ipairs(comment.lines) do
          lines[#lines + 1] = not line:find "^@field private" and "---" .. line or nil
        end
        for _, method in ipairs(comment.methods) do
          lines[#lines + 1] = ("---@field %s function %s"):format(method.name, method.doc):gsub(" $", "")
        end
        parts[#parts + 1] = table.concat(lines, "\n")
      end
    end
    index = index + 1
  end
end

--- One file, which declares the names both as a script's globals and as the module's fields.
---@return string
function stubs.all()
  local parts = { "---@class fermata.Signal\nlocal Signal = {}" }
  local fields = { "local fermata = {}" }
  for _, name in ipairs(catalogue.all()) do
    parts[#parts + 1] = stubs.of(catalogue.entry(name) --[[@as fermata.Entry]])
    fields[#fields + 1] = not name:find "^:" and ("fermata.%s = %s"):format(name, name) or nil
  end
  add_types(parts)
  return ("---@meta fermata\n-- Written by `fermata help --stubs`.\n\n%s\n\n%s\nreturn fermata\n"):format(
    table.concat(parts, "\n\n"),
    table.concat(fields, "\n")
  )
end

return stubs
