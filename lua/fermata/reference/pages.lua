--- The reference pages of the manual, in Markdown.
local catalogue = require "fermata.reference.catalogue"

local GENERATED = "<!-- `make reference` writes this page from the source. -->"
local RANGES = [[
A parameter is given by position or by name. A range is the usual one, which mappings use; other values are
allowed. Numbers and times also take signals, unless it says otherwise, and all can be assigned later.]]

local pages = {}

---@param text string
---@return string
local function cell(text)
  return (text:gsub("|", "\\|"):gsub("\n", " "))
end

---@param entry fermata.Entry
---@return string
local function section(entry)
  local lines = { "## " .. entry.name:gsub("^:", ""), "", "`" .. entry.usage .. "`", "", entry.doc }
  if #entry.rows > 0 then
    lines[#lines + 1] = entry.descriptor and "\n| Name | Takes | Default | Means |\n|---|---|---|---|"
      or "\n| Name | Takes | Means |\n|---|---|---|"
  end
  for _, row in ipairs(entry.rows) do
    local takes = entry.descriptor and ("%s | %s"):format(cell(row.takes), row.default or "")
      or "`" .. cell(row.takes) .. "`"
    lines[#lines + 1] = ("| `%s` | %s | %s |"):format(row.name, takes, cell(row.doc))
  end
  lines[#lines + 1] = entry.example and "\n    " .. entry.example:gsub("\n", "\n    ")
  return table.concat(lines, "\n")
end

--- The text of each page, by its file's name.
---@return table<string, string>
function pages.all()
  local written, index = {}, {}
  for _, names in ipairs(catalogue.topics()) do
    local title, file = names.topic:gsub("^%l", string.upper), names.topic .. ".md"
    local parts, links, anchors = { GENERATED, "# " .. title }, {}, {}
    parts[3] = catalogue.entry(names[1]).descriptor and RANGES or nil
    for position, name in ipairs(names) do
      local anchor = name:gsub("^:", ""):lower()
      anchors[anchor] = (anchors[anchor] or -1) + 1
      parts[#parts + 1] = section(catalogue.entry(name) --[[@as fermata.Entry]])
      links[position] = ("[%s](%s#%s%s)"):format(name, file, anchor, anchors[anchor] > 0 and -anchors[anchor] or "")
    end
    written[file] = table.concat(parts, "\n\n") .. "\n"
    index[#index + 1] = ("| [%s](%s) | %s |"):format(title, file, table.concat(links, ", "))
  end
  written["README.md"] = table.concat({
    GENERATED,
    "# Reference",
    "`fermata help NAME` prints the same. [Help and editors](../help.md) shows how to get it as you type.",
    "| Topic | Names |\n|---|---|\n" .. table.concat(index, "\n") .. "\n",
  }, "\n\n")
  return written
end

--- Writes the pages, and the stubs for editors in `folder`/editor/. Both folders must exist.
---@param folder string
function pages.write(folder)
  local files = pages.all()
  files["editor/fermata.lua"] = require("fermata.reference.stubs").all()
  for name, text in pairs(files) do
    local file <close> = assert(io.open(folder .. "/" .. name, "w"))
    assert(file:write(text))
  end
end

return pages
