--- What travels over the WebSocket. A page sends a JSON list of strings and numbers, and gets JSON objects.
local check = require "fermata.check"
local json = require "fermata.io.json"
local lpeg = require "lpeg"

local P, R, S = lpeg.P, lpeg.R, lpeg.S
local ESCAPES = { b = "\b", f = "\f", n = "\n", r = "\r", t = "\t", ['"'] = '"', ["\\"] = "\\", ["/"] = "/" }

local space, digits, hex = S " \t\r\n" ^ 0, R "09" ^ 1, R("09", "af", "AF")
local unit = P "\\u" * (lpeg.C(hex * hex * hex * hex) / function(code)
  return tonumber(code, 16)
end)
local surrogates = lpeg.Cmt(unit * unit, function(_, _, high, low)
  return high >> 10 == 0x36 and low >> 10 == 0x37, utf8.char(0x10000 + ((high & 0x3FF) << 10) + (low & 0x3FF))
end)
local escape = surrogates + lpeg.Cg(unit) / utf8.char + P "\\" * lpeg.C(S 'bfnrt"\\/') / ESCAPES
local text = P '"' * lpeg.Cs((escape + (1 - S '"\\')) ^ 0) * P '"'
local number = (P "-" ^ -1 * digits * (P "." * digits) ^ -1 * (S "eE" * S "+-" ^ -1 * digits) ^ -1) / tonumber
local item = space * (text + number) * space
local LIST = space * P "[" * lpeg.Ct(item * (P "," * item) ^ 0) * P "]" * space * -1

local wire = {}

--- Nil unless it is a list of finite numbers and single lines of UTF-8.
---@param message string
---@return (string|number)[]?
function wire.read(message)
  local list = LIST:match(message)
  for _, value in ipairs(list or {}) do
    if not (check.is_finite(value) or type(value) == "string" and utf8.len(value) and not value:find "%c") then
      return nil
    end
  end
  return list
end

--- A table with no named field is a list.
---@param value any
---@return string
function wire.write(value)
  if type(value) ~= "table" then
    return json.scalar(value)
  end
  local items, keys = {}, value[1] == nil and check.keys(value) or {}
  for index, each in ipairs(value) do
    items[index] = wire.write(each)
  end
  for index, key in ipairs(keys) do
    items[index] = json.scalar(key) .. ":" .. wire.write(value[key])
  end
  return (keys[1] and "{%s}" or "[%s]"):format(table.concat(items, ","))
end

return wire
