--- Tunings: Scala's scales (.scl) and key maps (.kbm).
local check = require "fermata.check"
local core = require "fermata.native"
local harmony = require "fermata.music.harmony"
local pitch = require "fermata.music.pitch"
local session = require "fermata.session"
local text = require "fermata.io.text"

local MOST_NOTES, WIDEST = 100000, 120000 -- the second in cents

---@class fermata.KeyMap
---@field size integer Keys in one repeat; 0 gives each key the next degree.
---@field first integer The keys that sound.
---@field last integer
---@field root integer The key of degree 0.
---@field reference integer
---@field frequency number The reference key's.
---@field period integer The degrees that one repeat rises by.
---@field [integer] integer|false The degree of each key in a repeat.

---@class fermata.Tuning
---@field description string
---@field cents number[] Each degree above the root; the last is the period.
---@field package map fermata.KeyMap
local Tuning = { __name = "fermata.Tuning" }
Tuning.__index = Tuning

--- The lines of a file that are not comments, each as `{ text, place }`.
---@param path string
---@return { text: string, place: string }[]
local function lines_of(path)
  path = session.resolve(path)
  local content, problem = text.read(path)
  if not content then
    check.fail("Tuning: %s", problem)
  end
  session.reads(path)
  local lines, number = {}, 0
  content = content:gsub("\u{A0}", " "):gsub("\u{202F}", " "):gsub("\u{2212}", "-"):gsub("\u{FEFF}", "")
  for line in content:gmatch "([^\n]*)\n?" do
    number = number + 1
    if not line:find "^%s*!" then
      lines[#lines + 1] = { text = line:match "^%s*(.*%S)" or "", place = "Tuning: " .. check.place(path, number) }
    end
  end
  return lines
end

--- Those from `first` on that are not blank.
---@param lines { text: string }[]
---@param first integer
---@return { text: string, place: string }[]
local function filled(lines, first)
  local kept = {}
  for index = first, #lines do
    kept[#kept + 1] = lines[index].text ~= "" and lines[index] or nil
  end
  return kept
end

--- The number that starts a line. Words may follow it, but nothing that might be more of the number.
---@param line { text: string, place: string }
---@return string
local function value_of(line)
  local value = line.text:gsub("^(%d+)%s*/%s*", "%1/"):match "^[^%s!;]*"
  if value:find "^[-+]?%d+,%d" then
    check.fail("%s'%s' has a comma; write decimals with a point, as in %s", line.place, value, (value:gsub(",", ".")))
  end
  return value:find "%d[eE][-+]?%d" and value or value:match "^([-+]?[%d./]+)[%a,(]*$" or value
end

---@param line { text: string, place: string }
---@return number
local function cents_of(line)
  local value = value_of(line)
  local top, bottom = (value:find "/" and value or value .. "/1"):match "^%+?(%d+)/(%d+)$"
  local cents = top and 1200 * math.log(tonumber(top .. ".") / tonumber(bottom .. "."), 2)
    or value:find "^[-+]?%d*%." and tonumber(value)
  if not (cents and math.abs(cents) <= WIDEST) then
    local rule = "a pitch is cents with a point (701.955) or a ratio above 0 (3/2)"
    check.fail("%s%s, got %s%s", line.place, rule, check.show(line.text), top and "; for cents, add a point" or "")
  end
  return cents
end

---@param line { text: string, place: string }
---@param what string
---@param low integer
---@param high integer
---@return integer
local function whole_of(line, what, low, high)
  local value = value_of(line)
  return check.integer(line.place .. what, not value:find "[xX]" and tonumber(value) or line.text, low, high)
end

---@param path string
---@return number[] cents
---@return string description
local function read_scale(path)
  local lines, cents = lines_of(path), {}
  local described = 1
  while lines[described + 1] and lines[described].text == "" and not lines[described + 1].text:find "^%d+%s*$" do
    described = described + 1
  end
  local rest = filled(lines, described + 1)
  if not rest[1] then
    check.fail("Tuning: '%s' is not a Scala scale: a description, the number of notes, and a pitch a line", path)
  end
  local count = whole_of(rest[1], "the number of notes, after one line of description,", 1, MOST_NOTES)
  if #rest - 1 < count or rest[count + 2] and rest[count + 2].text:find "^[-+]?[%d./]+$" then
    check.fail("%sit announces %d notes, and %d lines follow", rest[1].place, count, #rest - 1)
  end
  for index = 1, count do
    cents[index] = cents_of(rest[index + 1])
  end
  return cents, lines[described].text
end

---@param path string
---@return fermata.KeyMap
local function read_map(path)
  local lines = filled(lines_of(path), 1)
  if #lines < 7 then
    check.fail("Tuning: '%s' is not a Scala key map, which starts with 7 numbers; it has %d lines", path, #lines)
  end
  local map = {
    size = whole_of(lines[1], "the size of the map", 0, MOST_NOTES),
    first = whole_of(lines[2], "the first key", -1000, 1000),
    last = whole_of(lines[3], "the last key", -1000, 1000),
    root = whole_of(lines[4], "the middle key", -1000, 1000),
    reference = whole_of(lines[5], "the reference key", -1000, 1000),
    frequency = check.number(lines[6].place .. "the frequency", tonumber(value_of(lines[6])) or lines[6].text, 0.001),
    period = whole_of(lines[7], "the degree of the octave", 0, MOST_NOTES),
  }
  for index = 1, map.size do
    local line = lines[7 + index]
    map[index] = line and not line.text:find "^[xX]" and whole_of(line, "a degree", -MOST_NOTES, MOST_NOTES) or false
  end
  return map
end

--- Cents above the root, of any degree.
---@param cents number[]
---@param degree integer
---@return number
local function height(cents, degree)
  return degree // #cents * cents[#cents] + (cents[degree % #cents] or 0)
end

--- Cents above the root; nil for a key that the map leaves out.
---@param self fermata.Tuning
---@param key integer
---@return number?
local function cents_at(self, key)
  local map, cents = self.map, self.cents
  if map.size == 0 then
    return height(cents, key - map.root)
  end
  local degree, period = map[(key - map.root) % map.size + 1], map.period > 0 and map.period or #cents
  return degree and (key - map.root) // map.size * height(cents, period) + height(cents, degree) or nil
end

--- In Hz; nil for a key that the map leaves silent. A fraction lies between its two keys.
---@param note number|string
---@return number?
function Tuning:frequency(note)
  if getmetatable(self) ~= Tuning then
    check.fail "frequency is a method; call it with a colon, as in tuning:frequency(60)"
  end
  note = check.number("frequency: the note", harmony.check_note("frequency: the note", note), -1e6, 1e6)
  local below, above = cents_at(self, math.floor(note)), cents_at(self, math.ceil(note))
  if below and above and note >= self.map.first and note <= self.map.last then
    return self.map.frequency * 2 ^ ((below + note % 1 * (above - below) - cents_at(self, self.map.reference)) / 1200)
  end
end
Tuning.frequency = core.public(Tuning.frequency)

function Tuning:__tostring()
  return ("Tuning of %d notes: %s"):format(#self.cents, self.description)
end

--- `{ "3/2", 701.955, ... }`: strings as in a file, and numbers as cents.
---@param pitches table
---@return number[]
local function scale_of_list(pitches)
  local cents = {}
  for index = 1, math.max(check.fields("Tuning", pitches, {}), 1) do
    local what, given = ("Tuning: pitch %d"):format(index), pitches[index]
    cents[index] = type(given) == "string" and cents_of { text = given, place = what .. ": " }
      or check.number(what, given, -WIDEST, WIDEST)
  end
  return cents
end

local public = {}

--- Without a key map, neighbouring keys play neighbouring degrees, and `root` (c4) keeps its usual frequency.
---@param scale string|integer|(string|number)[] A .scl file, a number of equal steps an octave, or a list of pitches.
---@param keys? string|{ root?: number|string, frequency?: number } A .kbm file, or the root and its frequency.
---@return fermata.Tuning
function public.Tuning(scale, keys)
  local self = setmetatable({ cents = {}, description = "from a list" }, Tuning)
  if type(scale) == "table" then
    self.cents = scale_of_list(scale)
  elseif type(scale) == "number" then
    for step = 1, check.integer("Tuning: the number of steps", scale, 1, MOST_NOTES) do
      self.cents[step], self.description = 1200 * step / scale, "equal steps"
    end
  else
    self.cents, self.description = read_scale(check.text("Tuning: the path", scale))
  end
  if type(keys) == "string" then
    self.map = read_map(keys)
    if not cents_at(self, self.map.reference) then
      check.fail("Tuning: '%s' gives the frequency of key %d, which it does not map", keys, self.map.reference)
    end
    return self
  end
  keys = keys or {}
  check.fields("Tuning", keys, check.set("root", "frequency"), "option")
  local root = check.integer("Tuning: root", harmony.check_note("Tuning: root", keys.root or 60), 0, 127)
  local frequency = check.number("Tuning: frequency", keys.frequency or pitch.frequency(root), 0.001)
  self.map =
    { size = 0, first = -math.huge, last = math.huge, root = root, reference = root, frequency = frequency, period = 0 }
  return self
end

return { public = public }
