--- Text files as people save them. Every reader of text starts here.
local text = {}

--- Windows-1252 from 0x80 to 0x9F; the rest of it is Latin-1.
local WINDOWS = {
  utf8.codepoint(
    "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ",
    1,
    -1
  ),
}

---@param bytes string
---@param unit string The format of one code unit, for string.unpack.
---@return string
local function from_wide(bytes, unit)
  local size, characters, high = string.packsize(unit), {}, nil
  for position = 1, #bytes - size + 1, size do
    local code = unit:unpack(bytes, position)
    if code >= 0xD800 and code < 0xDC00 then
      high = code
    else
      code = high and code >= 0xDC00 and code < 0xE000 and 0x10000 + (high - 0xD800 << 10) + code - 0xDC00 or code
      characters[#characters + 1], high = utf8.char(code <= 0x10FFFF and code or 0xFFFD), nil
    end
  end
  return table.concat(characters)
end

--- A run of bytes above 127: what is UTF-8 stays, and the rest is taken as Windows-1252.
---@param run string
---@return string
local function from_windows(run)
  return utf8.len(run) and run
    or (run:gsub(".", function(byte)
      return utf8.char(WINDOWS[byte:byte() - 0x7F] or byte:byte())
    end))
end

--- UTF-8 with line feeds, from UTF-8, UTF-16, UTF-32 or Windows-1252, with any line endings.
---@param bytes string
---@return string
function text.decode(bytes)
  if bytes:find "^\xFF\xFE\0\0" or bytes:find "^\0\0\xFE\xFF" then
    bytes = from_wide(bytes, bytes:byte() == 0 and ">I4" or "<I4")
  elseif bytes:find "^\xFF\xFE" or bytes:find "^[^\0]\0[^\0]\0" then
    bytes = from_wide(bytes, "<I2")
  elseif bytes:find "^\xFE\xFF" or bytes:find "^\0[^\0]\0[^\0]" then
    bytes = from_wide(bytes, ">I2")
  elseif not utf8.len(bytes) then
    bytes = bytes:gsub("^\xEF\xBB\xBF", ""):gsub("[\x80-\xFF]+", from_windows)
  end
  return (bytes:gsub("^\u{FEFF}", ""):gsub("\r+\n", "\n"):gsub("\r", "\n"):gsub("\x1A$", ""))
end

--- The file's text; or nil, and why not.
---@param path string
---@return string?
---@return string?
---@return boolean? guessed It is no Unicode, and so was taken as Windows-1252.
function text.read(path)
  local file <close>, problem = io.open(path, "rb")
  local bytes
  if file then
    bytes, problem = file:read "a"
  end
  if not bytes then
    return nil, ("cannot read '%s': %s"):format(path, (tostring(problem):gsub("^.*: ", "")))
  end
  return text.decode(bytes), nil, not utf8.len(bytes) and not bytes:find "\0"
end

return text
