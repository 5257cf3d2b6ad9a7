--- Help, as text for a terminal.
local catalogue = require "fermata.reference.catalogue"
local check = require "fermata.check"
local core = require "fermata.native"

local COLUMNS = 96

local reference = {}

--- Fills lines, the first after `lead` and the others after `indent`.
---@param text string
---@param lead string
---@param indent string
---@return string
local function wrap(text, lead, indent)
  local lines, line, gap = {}, lead, ""
  for word in text:gmatch "%S+" do
    if gap ~= "" and #line + 1 + #word > COLUMNS then
      lines[#lines + 1], line, gap = line, indent, ""
    end
    line, gap = line .. gap .. word, " "
  end
  lines[#lines + 1] = line:gsub("%s+$", "")
  return table.concat(lines, "\n")
end

---@param rows table[]
---@return string?
local function rows_text(rows)
  local lines, widest = {}, 0
  for _, row in ipairs(rows) do
    widest = math.max(widest, #row.name)
  end
  for index, row in ipairs(rows) do
    local takes = row.takes .. (row.default and "; default " .. row.default or "")
    local text = row.doc == "" and takes or ("%s (%s)"):format(row.doc, takes)
    lines[index] = wrap(text, "  " .. row.name .. (" "):rep(widest + 2 - #row.name), (" "):rep(widest + 4))
  end
  return #lines > 0 and table.concat(lines, "\n") or nil
end

---@param entry fermata.Entry
---@return string
local function entry_text(entry)
  local parts = { entry.usage }
  for paragraph in (entry.doc .. "\n\n"):gmatch "(.-)\n\n" do
    local is_code = ("\n" .. paragraph):find "\n  "
    parts[#parts + 1] = is_code and "  " .. paragraph:gsub("\n", "\n  ") or wrap(paragraph, "  ", "  ")
  end
  parts[#parts + 1] = rows_text(entry.rows)
  parts[#parts + 1] = entry.example and "  Example: " .. entry.example:gsub("\n", "\n           ")
  return table.concat(parts, "\n\n")
end

---@return string
local function index_text()
  local parts = {}
  for index, names in ipairs(catalogue.topics()) do
    parts[index] = names.topic:gsub("^%l", string.upper) .. "\n" .. wrap(table.concat(names, " "), "  ", "  ")
  end
  return table.concat(parts, "\n\n")
    .. "\n\n`fermata help NAME` describes one, and `fermata help operators` lists those of Analysis."
end

---@param signal fermata.Signal
---@return string
local function signal_text(signal)
  local props, params = core.props(signal), {}
  local entry = catalogue.entry(props.label) or catalogue.entry(":" .. props.label)
  local parts = { tostring(signal), entry and entry_text(entry) or nil }
  if not (entry and entry.descriptor) then
    for index, name in ipairs(check.keys(props.schema or {})) do
      params[index] = props.schema[name]
    end
    parts[#parts + 1] = #params > 0 and "Parameters\n" .. rows_text(catalogue.rows(params)) or nil
  end
  local own = table.concat(check.keys(props.methods or {}), " :")
  parts[#parts + 1] = own ~= "" and wrap(":" .. own, "Methods of its own: ", "  ") or nil
  return table.concat(parts, "\n\n")
end

--- Where a word is a field or a parameter, with what it means to an interval.
---@param word string
---@param names string[]
---@return string?
local function field_text(word, names)
  local owners, meaning = {}, nil
  for _, name in ipairs(names) do
    for _, row in ipairs(catalogue.entry(name).rows) do
      if row.name == word then
        owners[#owners + 1], meaning = name, name == "Loop" and rows_text { row } or meaning
      end
    end
  end
  local text = ("`%s` is taken by: %s"):format(word, table.concat(owners, " "))
  return owners[1] and wrap(text, "", "  ") .. (meaning and "\n\n" .. meaning or "") or nil
end

--- The help for a name, a public function or a signal; without any, the list of names.
---@param subject? any
---@return string? text
---@return string? problem
function reference.text(subject)
  if subject == nil then
    return index_text()
  elseif core.props(subject) then
    return signal_text(subject)
  end
  local language, names = require "fermata", catalogue.all()
  for _, name in ipairs(type(subject) ~= "string" and names or {}) do
    subject = rawequal(language[name], subject) and name or subject
  end
  if type(subject) ~= "string" then
    return nil, ("there is no help for %s; give a name or a signal"):format(check.show(subject))
  end
  local texts = {}
  for _, entry in ipairs {
    catalogue.entry(subject) or false,
    catalogue.entry(":" .. subject) or false,
    require("fermata.analysis.reference").entry(subject) or false,
  } do
    texts[#texts + 1] = entry and entry_text(entry) or nil
  end
  texts[1] = texts[1] or field_text(subject, names)
  if texts[1] then
    return table.concat(texts, "\n\n")
  end
  local nearest = core.nearest(subject, names) or core.nearest(":" .. subject, names)
  local hint = nearest and ("did you mean '%s'?"):format(nearest) or "`fermata help` lists the names"
  return nil, ("there is no help for %s; %s"):format(check.show(subject), hint)
end

return reference
