--- Text that is safe to show on a terminal, and names for the characters that look like others or like nothing.
local printable = {}

---@type table<integer, [string, string?]> By code point: its name, and what was probably meant.
local LOOKALIKES = {
  [0xA0] = { "a no-break space", "a space" },
  [0xAD] = { "a soft hyphen" },
  [0xB4] = { "an acute accent", "'" },
  [0xD7] = { "a multiplication sign", "*" },
  [0x2026] = { "an ellipsis", "..." },
  [0x202F] = { "a narrow no-break space", "a space" },
  [0x2212] = { "a minus sign", "-" },
}
for _, range in ipairs {
  { 0x2000, 0x200A, "a typographic space", "a space" },
  { 0x205F, 0x205F, "a typographic space", "a space" },
  { 0x3000, 0x3000, "an ideographic space", "a space" },
  { 0x2028, 0x2029, "a line separator", "a line break" },
  { 0x200B, 0x200B, "a zero-width space" },
  { 0x200C, 0x200D, "a zero-width joiner or non-joiner" },
  { 0x2060, 0x2064, "a zero-width character" },
  { 0xFEFF, 0xFEFF, "a zero-width no-break space" },
  { 0x200E, 0x200F, "an invisible mark of direction" },
  { 0x202A, 0x202E, "an invisible mark of direction" },
  { 0x2066, 0x2069, "an invisible mark of direction" },
  { 0x2010, 0x2015, "a typographic dash", "-" },
  { 0x2018, 0x201B, "a curly quote", "'" },
  { 0x201C, 0x201F, "a curly quote", '"' },
  { 0xAB, 0xAB, "an angle quote", '"' },
  { 0xBB, 0xBB, "an angle quote", '"' },
} do
  for code = range[1], range[2] do
    LOOKALIKES[code] = { range[3], range[4] }
  end
end

--- Whether it would act on a terminal, or could not be seen there.
---@param code integer
---@return boolean
local function is_hidden(code)
  local known = LOOKALIKES[code]
  return code < 0xA0 or known ~= nil and code ~= 0x200C and code ~= 0x200D and (not known[2] or code == 0xA0)
end

---@param bytes string
---@return string
local function escaped(bytes)
  return (bytes:gsub(".", function(byte)
    return ("\\x%02X"):format(byte:byte())
  end))
end

--- Writes as in a Lua string each control or invisible character, and each byte that is not UTF-8.
---@param text string
---@param keeps_lines? boolean Line breaks and tabs stay.
---@return string
function printable.text(text, keeps_lines)
  text = text:gsub(keeps_lines and "[\0-\8\11-\31\127]" or "[\0-\31\127]", escaped)
  return (
    text:gsub("[\x80-\xFF][\x80-\xBF]*", function(character)
      if not utf8.len(character) then
        return escaped(character)
      end
      return is_hidden(utf8.codepoint(character)) and ("\\u{%X}"):format(utf8.codepoint(character)) or nil
    end)
  )
end

--- Writes a message on standard error.
---@param message string
function printable.complain(message)
  io.stderr:write("fermata: ", printable.text(message, true), "\n")
end

--- What the character at a byte is and what to do about it, if it is not ASCII.
---@param text string
---@param at integer
---@return string? description
---@return boolean? is_lookalike
function printable.describe(text, at)
  local character = text:match("^[\xC2-\xF4][\x80-\xBF]*", at)
  if not character or utf8.len(character) ~= 1 then
    return nil
  end
  local code = utf8.codepoint(character)
  local known = LOOKALIKES[code]
  if not known then
    return ("'%s' (U+%04X), which only a string or a comment may hold"):format(character, code), false
  end
  return ("%s (U+%04X); %s"):format(known[1], code, known[2] and "type " .. known[2] .. " in its place" or "delete it"),
    true
end

--- Lua's message for a syntax error, with the character named if the cause is one that is not ASCII.
---@param problem string
---@param source string
---@return string
function printable.syntax_error(problem, source)
  local place, number = problem:match "^(.-:(%d+): )"
  local is_stray, is_unfinished = problem:find "near '<\\[12]%d%d>'$", problem:find ": unfinished string near"
  if not place or not (is_stray or is_unfinished) then
    return problem
  end
  local start = 1
  for _ = 2, tonumber(number) do
    start = source:match("\n()", start) or start
  end
  local line = source:match("[^\n]*", start)
  for at in line:gmatch "()[\xC2-\xF4]" do
    local description = printable.describe(line, at)
    local _, shorter = load(source:sub(1, start + at - 1), "=", "t") -- it fails alike once it holds the character
    if is_stray and description and shorter and shorter:find "near '<\\[12]%d%d>'$" then
      return ("%scolumn %d holds %s"):format(place, utf8.len(line, 1, at) or at, description)
    elseif
      is_unfinished
      and description
      and description:find "quote"
      and shorter
      and shorter:find "unfinished string"
    then
      problem = ("%sunfinished string: column %d holds %s"):format(place, utf8.len(line, 1, at) or at, description)
    end
  end
  return problem
end

return printable
