--- Reading JSON. In a list `null` becomes `json.NULL`, and in an object nil.
local lpeg = require "lpeg"

local P, R, S, V, Cc, Cs, Ct = lpeg.P, lpeg.R, lpeg.S, lpeg.V, lpeg.Cc, lpeg.Cs, lpeg.Ct

local NULL = setmetatable({}, {
  __tostring = function()
    return "null"
  end,
})
local ESCAPES = { b = "\b", f = "\f", n = "\n", r = "\r", t = "\t" }

---@param expected string
---@return any pattern It ends the match.
local function mistake(expected)
  return P(function(_, position)
    error({ expected = expected, position = position }, 0)
  end)
end

local space = S " \t\r\n" ^ 0
local digits, hex = R "09" ^ 1, R("09", "af", "AF")
local number = P "-" ^ -1 * digits * ("." * digits) ^ -1 * (S "eE" * S "+-" ^ -1 * digits) ^ -1 / tonumber

---@param first any The pattern of its first two digits.
---@return any
local function code_unit(first)
  return "\\u" * (first * hex * hex / function(text)
    return tonumber(text, 16)
  end)
end

local surrogates = code_unit(S "dD" * S "89abAB")
  * code_unit(S "dD" * R("cf", "CF"))
  / function(high, low)
    return utf8.char(0x10000 + (high - 0xD800 << 10) + low - 0xDC00)
  end
local escape = surrogates
  + code_unit(hex * hex) / utf8.char
  + "\\" * lpeg.C(1) / function(character)
    return ESCAPES[character] or character
  end
local text = '"' * Cs((lpeg.Cg(escape) + (1 - S '"\\')) ^ 0) * ('"' + mistake "a closing quote")

--- An object's keys also go in order under the key 0, which no member can have.
---@param members any[] Keys and values in turn.
---@return table
local function object_of(members)
  local object = { [0] = {} }
  for index = 1, #members, 2 do
    if members[index + 1] ~= NULL then
      object[members[index]] = members[index + 1]
    end
    table.insert(object[0], members[index])
  end
  return object
end

---@param open string
---@param item any
---@param close string
---@return any
local function list(open, item, close)
  return open * space * Ct(close + item * ("," * space * item) ^ 0 * (close + mistake("',' or '" .. close .. "'")))
end

local DOCUMENT = P {
  space * V "value" * (-P(1) + mistake "the end"),
  value = (
    number
    + text
    + list("[", V "value", "]")
    + list("{", V "member", "}") / object_of
    + "true" * Cc(true)
    + "false" * Cc(false)
    + "null" * Cc(NULL)
    + mistake "a value"
  ) * space,
  member = (text + mistake "a name in quotes") * space * (":" + mistake "':'") * space * V "value",
}

local json = { NULL = NULL }

--- The value; or nil, what is wrong, and on which line.
---@param source string
---@return any
---@return string?
---@return integer?
function json.parse(source)
  local parsed, result = pcall(DOCUMENT.match, DOCUMENT, source)
  if parsed then
    return result
  elseif type(result) ~= "table" then
    return nil, "it is nested too deeply", 1
  end
  local found = source:match("^[^\n]?[%w.\x80-\xBF]*", result.position):sub(1, 20)
  local problem = ("expected %s, got %s"):format(result.expected, found == "" and "the end" or "'" .. found .. "'")
  return nil, problem, select(2, source:sub(1, result.position - 1):gsub("\n", "")) + 1
end

return json
