--- Seeded chance, and ways to damage a text. It leaves `math.random` to the scores that are run.
local Dice = {}
Dice.__index = Dice

local NUMBERS = { "0", "1", "-1", "255", "4096", "65536", "2147483648", "9223372036854775807", "1e308", "1e999" }
table.move({ "1e-320", "0.000000001", ("9"):rep(400), "nan", "inf", "0x10", "1,5", "1/0", "0/0" }, 1, 9, 11, NUMBERS)
local BYTES = { "\0", "\xFF", "\x80", "\x7F", "\n", "\r", "\t", " ", '"', "'", "\\", "%", "é", "\u{FEFF}", "\xFF\xFE" }

--- From `low` to `high`.
function Dice:between(low, high)
  self.state = self.state + 0x9E3779B97F4A7C15
  local bits = (self.state ~ self.state >> 30) * 0xBF58476D1CE4E5B9
  bits = (bits ~ bits >> 27) * 0x94D049BB133111EB
  return low + ((bits ~ bits >> 31) >> 1) % (high - low + 1)
end

function Dice:one_in(count)
  return self:between(1, count) == 1
end

function Dice:pick(list)
  return list[self:between(1, #list)]
end

--- Replaces one match of a pattern with what `change` makes of it.
function Dice:replace(text, pattern, change)
  local spans = {}
  for from, after in text:gmatch("()" .. pattern .. "()") do
    spans[#spans + 1] = { from, after }
  end
  local from, after = table.unpack(spans[1] and self:pick(spans) or {})
  return from and text:sub(1, from - 1) .. change(text:sub(from, after - 1)) .. text:sub(after) or text
end

--- One of the samples, with a few changes. `words` are pieces of its grammar.
function Dice:damage(samples, words)
  local text = self:pick(samples)
  for _ = 1, self:pick { 1, 1, 1, 2, 2, 3, 8 } do
    local from = self:between(1, #text + 1)
    local to = math.min(from + self:between(0, 8), #text)
    local before, part, after = text:sub(1, from - 1), text:sub(from, to), text:sub(to + 1)
    local other = self:pick(samples)
    local function word()
      return self:pick(words)
    end
    text = self:pick {
      self:replace(text:sub(1, 20000), "%f[%A]", word), -- between words, where it may well be right
      self:replace(text:sub(1, 20000), "%f[%W]", word),
      self:replace(text:sub(1, 20000), "%f[%w]%w+", word),
      before .. after,
      before .. word() .. after,
      before .. word() .. part .. after,
      before .. self:pick(BYTES) .. part .. after,
      before .. string.char(self:between(0, 255)) .. text:sub(from + 1),
      before .. other:sub(self:between(1, #other + 1)),
      before .. part:rep(self:pick { 2, 2, 2, 3, 3, 20, 300, 5000 }) .. after,
      self:replace(text:sub(1, 20000), "%d+", function()
        return self:pick(NUMBERS)
      end),
    }
  end
  return text
end

return function(seed)
  return setmetatable({ state = seed * 0x2545F4914F6CDD1D }, Dice)
end
