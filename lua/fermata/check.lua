--- Checks of what users give. A failure names the call, the rule and the value, at the user's line.
local core = require "fermata.native"

local FURTHEST_GAP = 1 << 24 -- callers walk every position up to the last

local check = {}

---@param format string
---@param ... any
function check.fail(format, ...)
  core.fail(format:format(...))
end

--- The name of each capitalised function of the language.
---@type table<function, string>
check.constructors = {}

--- Refuses a constructor whose parentheses were forgotten, where any other function would do.
---@param what string
---@param value any
function check.called(what, value)
  local name = check.constructors[value]
  if name then
    check.fail("%s is %s itself; call it, as in %s()", what, name, name)
  end
end

--- A value as a message shows it.
---@param value any
---@return string
function check.show(value)
  local props = core.props(value)
  if props then
    return "a signal (" .. props.label .. ")"
  elseif type(value) == "string" then
    return '"' .. (#value > 60 and value:sub(1, 57) .. "..." or value) .. '"'
  elseif value ~= value then
    return "NaN"
  elseif type(value) == "function" or (type(value) == "table" and not getmetatable(value)) then
    return "a " .. type(value)
  end
  return tostring(value)
end

--- A table's keys in an order that is the same in every run.
---@param map table<string, any>
---@return string[]
function check.keys(map)
  local keys = {}
  for key in pairs(map) do
    keys[#keys + 1] = type(key) == "string" and key or nil
  end
  table.sort(keys)
  return keys
end

--- The end of a message about an unknown word: the nearest spelling, or else what there is.
---@param word any
---@param known string[]
---@return string
function check.hint(word, known)
  local nearest = core.nearest(tostring(word), known)
  if nearest then
    return ("; did you mean '%s'?"):format(nearest)
  end
  return #known > 0 and #known <= 30 and "; there are: " .. table.concat(known, ", ") or ""
end

--- Refuses any named field that `known` lacks, and returns the last position that is filled.
---@param call string
---@param fields any
---@param known table<string, any>
---@param noun? string What a field is called; "field" by default.
---@return integer
function check.fields(call, fields, known, noun)
  if type(fields) ~= "table" or getmetatable(fields) then
    check.fail("%s takes a table, as in %s { ... }, got %s", call, call, check.show(fields))
  end
  local last, unknown = 0, nil
  for key in pairs(fields) do
    if math.type(key) == "integer" and key > 0 then
      last = math.max(last, key)
    elseif not known[key] and (not unknown or tostring(key) < unknown) then
      unknown = tostring(key)
    end
  end
  if unknown then
    check.fail("%s: unknown %s '%s'%s", call, noun or "field", unknown, check.hint(unknown, check.keys(known)))
  elseif last > FURTHEST_GAP and fields[last - FURTHEST_GAP] == nil then
    check.fail("%s: the list has an item at position %d, and a gap before it", call, last)
  end
  return last
end

--- The length of a list that has no gap and no named field.
---@param what string
---@param list any
---@return integer
function check.list(what, list)
  local count = check.fields(what, list, {})
  for index = 1, count do
    if list[index] == nil then
      check.fail("%s: item %d is nil; is a name misspelt?", what, index)
    end
  end
  return count
end

---@param ... string|table<string, any> Names, and other sets.
---@return table<string, boolean>
function check.set(...)
  local set = {}
  for _, part in ipairs { ... } do
    for _, name in ipairs(type(part) == "table" and check.keys(part) or { part }) do
      set[name] = true
    end
  end
  return set
end

---@param value any
---@return boolean
function check.is_finite(value)
  return type(value) == "number" and value > -math.huge and value < math.huge
end

---@param what string Such as "Loop: times".
---@param value any
---@param low? number
---@param high? number
---@return number
function check.number(what, value, low, high)
  if not check.is_finite(value) or value < (low or value) or value > (high or value) then
    local range = high and (" from %s to %s"):format(low, high) or low and (" of %s or more"):format(low)
    check.fail("%s must be a %s, got %s", what, range and "number" .. range or "finite number", check.show(value))
  end
  return value
end

---@param what string
---@param value any
---@param low integer
---@param high? integer
---@return integer
function check.integer(what, value, low, high)
  local whole = type(value) == "number" and math.tointeger(value)
  if not whole or whole < low or whole > (high or 1 << 53) then
    local range = high and ("from %d to %d"):format(low, high) or ("of %d or more"):format(low)
    check.fail("%s must be a whole number %s, got %s", what, range, check.show(value))
  end
  return whole --[[@as integer]]
end

---@param what string
---@param value any
---@return string
function check.text(what, value)
  if type(value) ~= "string" or value == "" or value:find("\0", 1, true) then
    check.fail("%s must be a string that is not empty, got %s", what, check.show(value))
  end
  return value
end

---@param what string
---@param value any
---@return string
function check.address(what, value)
  if not check.text(what, value):find "^/[^%s]*[^%s/]$" then
    check.fail('%s must start with a slash and have no spaces, as in "/pedal", got %s', what, check.show(value))
  end
  return value
end

--- Refuses a method that was called with a dot, or on something else.
---@param self any
---@param class table Its metatable.
---@param name string
---@param example string
function check.method(self, class, name, example)
  if getmetatable(self) ~= class then
    check.fail("%s is a method; call it with a colon, as in %s", name, example)
  end
end

--- "file:line: ", for a message about something that was made there.
---@param file string?
---@param line integer?
---@return string
function check.place(file, line)
  return file and ("%s:%d: "):format(file, line) or ""
end

--- A message that starts with a file and line: its own, or else `place`.
---@param message string
---@param place string As `check.place` gives it.
---@return string
function check.placed(message, place)
  return message:find "^[^\n]-:%d+:" and message or place .. message
end

return check
