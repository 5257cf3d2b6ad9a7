--- Durations. Seconds, samples, beats and bars stay apart until the engine knows the rate and tempo.
local check = require "fermata.check"
local core = require "fermata.native"
local grammar = require "fermata.grammar.duration"

local PARTS = { "bars", "beats", "seconds", "samples" }
local SUFFIXES = { bars = " bars", beats = " beats", seconds = "s", samples = "smp" }
local LONGEST = 1e9 -- seconds; some 30 years

---@class fermata.Duration
---@field seconds number
---@field samples number
---@field beats number
---@field bars number
---@operator add(fermata.Time): fermata.Duration
---@operator sub(fermata.Time): fermata.Duration
---@operator mul(number): fermata.Duration
---@operator div(number): fermata.Duration
local Duration = { __name = "fermata.Duration" }
Duration.__index = { seconds = 0, samples = 0, beats = 0, bars = 0 }

---@alias fermata.Time number|string|fermata.Duration

local duration = { Duration = Duration }

---@param value any
---@return boolean
function duration.is(value)
  return getmetatable(value) == Duration
end

--- The length at a rate, a tempo and so many beats a bar; by default 48 kHz, 120 and 4.
---@param time fermata.Duration
---@param rate? number
---@param tempo? number
---@param bar? number
---@return number
function duration.seconds(time, rate, tempo, bar)
  return time.seconds + time.samples / (rate or 48000) + (time.beats + time.bars * (bar or 4)) * 60 / (tempo or 120)
end

--- The nearest whole number of frames.
---@param time fermata.Duration
---@param rate integer
---@param tempo? number
---@param bar? number
---@return integer
function duration.frames(time, rate, tempo, bar)
  local musical = (time.beats + time.bars * (bar or 4)) * 60 * rate / (tempo or 120)
  return math.floor(time.seconds * rate + time.samples + musical + 0.5 + 1e-7)
end

---@param time fermata.Duration
---@return boolean
function duration.is_musical(time)
  return time.beats ~= 0 or time.bars ~= 0
end

--- Seconds as a clock shows them, such as 1:02.5.
---@param seconds number
---@param decimals? integer
---@return string
function duration.clock(seconds, decimals)
  local scale = 10 ^ (decimals or 1)
  seconds = math.floor(seconds * scale + 0.5) / scale
  local rest = ("%0" .. 3 + (decimals or 1) .. "." .. (decimals or 1) .. "f"):format(seconds % 60)
  if seconds >= 3600 then
    return ("%d:%02d:%s"):format(seconds // 3600, seconds // 60 % 60, rest)
  end
  return ("%d:%s"):format(seconds // 60, rest)
end

--- A duration of any sign; nil if the value is none.
---@param value any
---@return fermata.Duration?
function duration.of(value)
  if type(value) == "number" then
    return setmetatable({ seconds = value }, Duration)
  elseif type(value) == "string" then
    local parts = grammar.parse(value)
    return parts and setmetatable(parts, Duration)
  end
  return duration.is(value) and value or nil
end

--- A finite time that is not negative.
---@param what string Such as "Interval: min".
---@param value any
---@return fermata.Duration
function duration.check(what, value)
  local time = duration.of(value)
  if not time then
    check.fail('%s must be a time, such as 1.5, "250ms", "1:30" or beats(2), got %s', what, check.show(value))
  end
  ---@cast time -nil
  local seconds = duration.seconds(time)
  if not (seconds >= 0 and seconds <= LONGEST) then
    check.fail(
      "%s must be a finite time of 0 or more, got %s",
      what,
      check.show(seconds ~= seconds and seconds or value)
    )
  end
  return time
end

--- A time above 0.
---@param what string
---@param value any
---@return fermata.Duration
function duration.check_positive(what, value)
  local time = duration.check(what, value)
  if duration.seconds(time) < 1e-9 then
    check.fail("%s must be a time above 0, got %s", what, check.show(value))
  end
  return time
end

--- Whether `a` is longer than `b`: at the tempo and meter given, or else at any.
---@param a fermata.Duration
---@param b fermata.Duration
---@param tempo? number
---@param bar? number
---@return boolean
function duration.exceeds(a, b, tempo, bar)
  local difference = a - b
  for _, some_tempo in ipairs(tempo and { tempo } or { 1, 10000 }) do
    for _, some_bar in ipairs(bar and { bar } or { 1, 16 }) do
      if duration.seconds(difference, nil, some_tempo, some_bar) <= 1e-12 then
        return false
      end
    end
  end
  return true
end

---@param a any
---@param b any
---@param sign number
---@return fermata.Duration
local function combine(a, b, sign)
  local first, second, sum = duration.of(a), duration.of(b), {}
  if not first or not second then
    check.fail("only a time can be added to a duration, got %s", check.show(first and b or a))
  end
  for _, part in ipairs(PARTS) do
    sum[part] = first[part] + sign * second[part]
  end
  return setmetatable(sum, Duration)
end

---@param time any
---@param top any
---@param bottom any
---@return fermata.Duration
local function scale(time, top, bottom)
  if not duration.is(time) or type(top) ~= "number" or type(bottom) ~= "number" then
    check.fail "a duration can be multiplied or divided only by a number"
  end
  local scaled = {}
  for _, part in ipairs(PARTS) do
    scaled[part] = time[part] * 1.0 * top / bottom
  end
  return setmetatable(scaled, Duration)
end

function Duration.__add(a, b)
  return combine(a, b, 1.0)
end

function Duration.__sub(a, b)
  return combine(a, b, -1.0)
end

function Duration.__mul(a, b)
  return duration.is(a) and scale(a, b, 1) or scale(b, a, 1)
end

function Duration.__div(a, b)
  return scale(a, 1, b)
end

function Duration.__unm(a)
  return scale(a, -1, 1)
end

function Duration.__eq(a, b)
  return a.seconds == b.seconds and a.samples == b.samples and a.beats == b.beats and a.bars == b.bars
end

function Duration.__lt(a, b)
  return duration.seconds(combine(a, b, -1.0)) < 0
end

function Duration.__le(a, b)
  return duration.seconds(combine(a, b, -1.0)) <= 0
end

function Duration:__tostring()
  local words = {}
  for _, part in ipairs(PARTS) do
    words[#words + 1] = self[part] ~= 0 and ("%.14g%s"):format(self[part], SUFFIXES[part]) or nil
  end
  return #words > 0 and table.concat(words, " + ") or "0s"
end

---@param part string
---@return fun(count: number): fermata.Duration
local function counter(part)
  return function(count)
    local whole = math.type(count) == "integer"
    return setmetatable({ [part] = whole and count or check.number(part .. ": the count", count) }, Duration)
  end
end

duration.public = { beats = counter "beats", bars = counter "bars", samples = counter "samples" }

---@param text fermata.Time
---@return fermata.Duration
function duration.public.duration(text)
  return duration.check("duration: the argument", text)
end

for _, name in ipairs { "__add", "__sub", "__mul", "__div" } do
  Duration[name] = core.public(Duration[name])
end

return duration
