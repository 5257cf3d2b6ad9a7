--- The journal's format: a cue file with a header of settings, whose values are written as in JSON.
local duration = require "fermata.duration"
local json = require "fermata.io.json"

local journal = { VERSION = 1 }

local ESCAPES = { n = "\n", t = "\t", r = "\r" }

--- A line's words: quoted strings, numbers, and bare words.
---@param line string
---@return any[]? words Nil if a quote is left open.
local function words_of(line)
  local words, position = {}, line:find "%S"
  while position do
    local after
    if line:sub(position, position) == '"' then
      after = position
      repeat
        after = line:find('["\\]', after + 1)
        local escaped = after and line:sub(after, after) == "\\"
        after = after and after + 1
      until not escaped
      if not after then
        return nil
      end
      words[#words + 1] = line:sub(position + 1, after - 2):gsub("\\(.)(%x?%x?%x?%x?)", function(mark, digits)
        return mark == "u" and #digits == 4 and string.char(tonumber(digits, 16) & 255)
          or (ESCAPES[mark] or mark) .. digits
      end)
    else
      after = line:find("%s", position) or #line + 1
      local word = line:sub(position, after - 1)
      words[#words + 1] = word == "true" or word ~= "false" and (word == "null" and 0 / 0 or tonumber(word) or word)
    end
    position = line:find("%S", after)
  end
  return words
end

---@param first string
---@param values any[]
---@return string
local function line_of(first, values)
  local words = { first }
  for index, value in ipairs(values) do
    local word = json.scalar(value)
    words[index + 1] = math.type(value) == "float" and word:find "^%-?%d+$" and word .. ".0" or word
  end
  return table.concat(words, " ") .. "\n"
end

---@param name string
---@param ... any
---@return string
function journal.setting(name, ...)
  return line_of("# " .. name, { ... })
end

---@param frame integer
---@param address string
---@param values any[]
---@return string
function journal.entry(frame, address, values)
  return line_of(("%dsmp %s"):format(frame, address:find '[%s"]' and json.scalar(address) or address), values)
end

---@class fermata.Journal
---@field settings table<string, any[]> The last of each name.
---@field cues fermata.Cue[]

--- Whether a last line without its line feed is the count of frames, and has not lost digits in a crash.
---@param words any[]
---@param found fermata.Journal
---@return boolean
local function is_whole(words, found)
  local before = (found.settings.frames or {})[1]
  return words[2] == "frames" and math.type(words[3]) == "integer" and words[3] >= (tonumber(before) or 0)
end

--- Nil if the text is no journal.
---@param content string
---@param name string The file's, for messages.
---@return fermata.Journal?
function journal.parse(content, name)
  local version = tonumber(content:match "^# fermata%-journal (%d+)")
  if not version then
    return nil
  elseif version > journal.VERSION then
    error(
      ("%s: this journal is of format %s, from a later fermata; this one reads up to %d"):format(
        name,
        version,
        journal.VERSION
      ),
      0
    )
  end
  local found, number = { settings = {}, cues = {} }, 0
  for line, ending in content:gmatch "([^\n]*)(\n?)" do
    number = number + 1
    local words, place = words_of(line), ("%s:%d: "):format(name, number)
    local time = words and words[1] and duration.of(words[1])
    if line:find "^%s*#" then
      if words and words[2] and (ending ~= "" or is_whole(words, found)) then
        found.settings[words[2]] = table.move(words, 3, #words, 1, {})
      end
    elseif time and time.seconds >= 0 and type(words[2]) == "string" and words[2]:find "^/" then
      found.cues[#found.cues + 1] =
        { time = time, address = words[2], values = table.move(words, 3, #words, 1, {}), place = place }
    elseif line:find "%S" and ending ~= "" then -- a last line may have been cut short by a crash
      error(place .. "a line of a journal is TIME ADDRESS [VALUE...], as in 120000smp /pedal 1", 0)
    end
  end
  return found
end

return journal
