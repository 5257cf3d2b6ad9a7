--- JSON scalars, written so that numbers read back exactly.
local json = {}

local ESCAPES = { ['"'] = '\\"', ["\\"] = "\\\\", ["\n"] = "\\n", ["\t"] = "\\t" }

--- The shortest text that reads back as the same number.
---@param number number
---@return string
function json.number(number)
  if math.type(number) == "integer" then
    return ("%d"):format(number)
  end
  local text = ("%.15g"):format(number)
  return tonumber(text) == number and text or ("%.17g"):format(number)
end

---@param value string|number|boolean|nil
---@return string
function json.scalar(value)
  if type(value) == "string" then
    local escaped = value:gsub(utf8.len(value) and '[%c"\\]' or '[%c"\\\x80-\xFF]', function(character)
      return ESCAPES[character] or ("\\u%04x"):format(character:byte())
    end)
    escaped = escaped:gsub("\xC2([\x80-\x9F])", function(control) -- the C1 set, which terminals obey too
      return ("\\u%04x"):format(control:byte())
    end)
    return '"' .. escaped .. '"'
  elseif type(value) == "number" and value > -math.huge and value < math.huge then
    return json.number(value)
  end
  return type(value) == "boolean" and tostring(value) or "null"
end

---@param values (string|number|boolean)[]
---@return string
function json.list(values)
  local items = {}
  for index, value in ipairs(values) do
    items[index] = json.scalar(value)
  end
  return "[" .. table.concat(items, ",") .. "]"
end

return json
