--- Text files as people save them. Every reader of text starts here.
local core = require "fermata.native"

local CHUNK, LARGEST = 1 << 20, 256 << 20 -- bytes

local text = {}

--- What came through each pipe, as that can be read only once.
---@type table<string, string>
local piped = {}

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
  local last = #bytes
  while bytes:byte(last) == 0 or bytes:byte(last) == 0x1A do -- what a power cut, or DOS, leaves at the end
    last = last - 1
  end
  bytes = bytes:sub(bytes:find "^\u{FEFF}" and 4 or 1, last)
  return bytes:find("\r", 1, true) and (bytes:gsub("\r\r?\n", "\n"):gsub("\r", "\n")) or bytes
end

--- Why what was decoded is no plain text; nil if it is.
---@param content string
---@param lines_before? integer
---@return string?
function text.objection(content, lines_before)
  if content:find "^PK\3\4" then
    return "it is not text, but a spreadsheet, a document or a zip file; save it as CSV or plain text"
  elseif content:find "^{\\rtf" then
    return "it is not text, but rich text (RTF); save it as plain text"
  end
  local zero = content:find("\0", 1, true)
  local line = zero and select(2, content:sub(1, zero):gsub("\n", "")) + 1 + (lines_before or 0)
  return line and ("it is not text, or is damaged: line %d holds a zero byte"):format(line) or nil
end

--- The file's bytes; or nil, and why not.
---@param path string
---@return string?
---@return string?
function text.bytes(path)
  local file <close>, problem = io.open(path, "rb")
  local chunks = {}
  while file do
    chunks[#chunks + 1], problem = file:read(CHUNK)
    if #chunks > LARGEST // CHUNK then
      return nil, "it is larger than 256 MB"
    elseif not problem and not file:read(0) then
      return table.concat(chunks)
    elseif problem then
      break
    end
  end
  return nil, (tostring(problem):gsub("^.*: ", ""))
end

--- The file's text; or nil, and why not.
---@param path string
---@return string?
---@return string?
---@return boolean? guessed It is no Unicode, and so was taken as Windows-1252.
function text.read(path)
  local identity, is_file = core.file_identity(path)
  local bytes, problem = piped[identity], nil
  if not bytes then
    bytes, problem = text.bytes(path)
  end
  if identity and not is_file then
    piped[identity] = bytes
  end
  local content = bytes and text.decode(bytes)
  problem = problem or text.objection(content)
  if problem then
    return nil, ("cannot read '%s': %s"):format(path, problem)
  end
  return content, nil, not utf8.len(bytes) and not bytes:find "\0"
end

return text
