--- The operators' descriptors, as entries for help and as a page of the manual.
local check = require "fermata.check"
local operators = require "fermata.analysis.operators"
local setting = require "fermata.analysis.setting"

local TAKES = { audio = "sound", slices = "slices", spectra = "spectra" }
local KINDS = {
  flag = "true or false",
  integer = "a whole number",
  number = "a number",
  text = "text",
  numbers = "a list of numbers",
  words = "a list",
}

local reference = {}

---@param param fermata.OperatorParam
---@return { name: string, takes: string, default?: string, doc: string }
local function row_of(param)
  local takes, default = param.choices and table.concat(param.choices, ", ") or KINDS[param.kind], nil
  if param.max and param.max < 1e5 and param.min > -1e5 then
    takes = ("%s from %g to %g"):format(takes, param.min, param.max)
  end
  if type(param.initial) == "number" then
    default = setting.shown(param, nil)
    default = type(default) == "number" and ("%g"):format(default) or tostring(default)
  end
  takes = takes .. (param.unit and ", in " .. param.unit or "") .. (param.immediate and "; applies at once" or "")
  return { name = param.name, takes = takes, default = default, doc = param.doc or "" }
end

--- An operator's entry; for "operators", one that lists them.
---@param name string
---@return fermata.Entry?
function reference.entry(name)
  local operator, rows = operators.find(name), {}
  if name == "operators" then
    local doc = table.concat(operators.names(), " ") .. "\n\n`fermata help NAME` describes one."
    return { name = name, topic = "analysis", usage = "The operators of Analysis", doc = doc, rows = rows }
  elseif not operator then
    return nil
  end
  for index, param in ipairs(operator.params) do
    rows[index] = row_of(param)
  end
  local doc = (operator.doc or "") .. (TAKES[operator.takes] and (" It takes %s."):format(TAKES[operator.takes]) or "")
  return { name = name, topic = "analysis", usage = ('Analysis "%s"'):format(name), doc = doc, rows = rows }
end

--- The text of docs/analysis-operators.md.
---@return string
function reference.page()
  local lower, upper = {}, {}
  for _, name in ipairs(check.keys(operators.built_in)) do
    table.insert(name:find "^%u" and upper or lower, name)
  end
  local lines = {
    "<!-- Written by `make reference` from the operators' descriptors. -->\n\n# Analysis operators\n",
    "[Analysis](analysis.md) shows how to use them. Lower-case names are PiPo's, apart from `markers`, `onsets` and",
    "`pitch`; capitalised ones are waves-lfo's. Changing a parameter that does not apply at once sets up its operator,",
    "and all after it, again.",
  }
  for _, name in ipairs(table.move(upper, 1, #upper, #lower + 1, lower)) do
    local entry = reference.entry(name) --[[@as fermata.Entry]]
    lines[#lines + 1] = ("\n## `%s`\n\n%s"):format(name, entry.doc)
    lines[#lines + 1] = entry.rows[1] and "\n| Name | Takes | Default | Means |\n|---|---|---|---|"
    for _, row in ipairs(entry.rows) do
      lines[#lines + 1] = ("| `%s` | %s | %s | %s |"):format(row.name, row.takes, row.default or "", row.doc)
    end
  end
  return table.concat(lines, "\n") .. "\n"
end

return reference
