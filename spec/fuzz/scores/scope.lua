--- Where a random phrase stands, which decides what it may hold. Inner scopes inherit from outer ones.
---
--- | Field | Says |
--- |---|---|
--- | `depth`, `level` | How many more levels it may have; how many intervals are around it |
--- | `rank` | It may hear the buses up to this number, and send to those above: so there is no cycle |
--- | `memoryless` | Its sound depends on the date alone, so that a seek gives the same samples |
--- | `paced` | Speeds may change. That stretches sounds, which a memoryless score then does without |
--- | `listens` | Its timing may depend on a signal. `check` then computes all the sound, so the score must end |
--- | `bounded` | It adds nothing to the score that has no end |
--- | `closed` | It is rendered apart, as under `:stretch`, and sees nothing of the score |
--- | `unnamed` | It may stand in the score twice |
--- | `quiet` | It presses no trigger: a loop that did could go round without time passing |
local Scope = {}

--- Few and round, so that ends, notes and presses often fall on one frame.
local TIMES = { "0.05", "0.1", "0.1", "0.2", "0.25", "0.3", "0.5", "0.131", "samples(333)" }
local BEATS = { "beats(0.25)", "beats(0.5)", "beats(1 / 3)", "beats(1)", "bars(0.125)" }

function Scope:with(fields)
  fields.__index = fields
  return setmetatable(fields, self)
end

function Scope:deeper(fields)
  fields = fields or {}
  fields.depth = self.depth - 1
  return self:with(fields)
end

function Scope:pick(list)
  return self.dice:pick(list)
end

--- One of some values that decide timing. Those that are signals start with a capital, or add one.
function Scope:timing(list)
  local value = self:pick(list)
  return (self.listens or not (tostring(value):find "^%u" or tostring(value):find " %+ ")) and value or list[1]
end

function Scope:one_in(count)
  return self.dice:one_in(count)
end

function Scope:between(low, high)
  return self.dice:between(low, high)
end

function Scope:seconds()
  return self:pick(TIMES)
end

function Scope:time()
  return self:one_in(3) and self:pick(BEATS) or self:seconds()
end

--- A name that the score does not have yet.
function Scope:name(prefix)
  self.counter[1] = self.counter[1] + 1
  return prefix .. self.counter[1]
end

--- Makes a phrase by one of the rules `{ weight, function }`. A rule gives nothing where it does not fit.
function Scope:choose(rules)
  local total = 0
  for _, rule in ipairs(rules) do
    total = total + rule[1]
  end
  while true do
    local left = self:between(1, total)
    for _, rule in ipairs(rules) do
      left = left - rule[1]
      if left <= 0 then
        local made = rule[2](self)
        if made then
          return made
        end
        break
      end
    end
  end
end

--- From `least` to `most` phrases that `make(index)` gives.
function Scope:some(least, most, make)
  local list = {}
  for index = 1, self:between(least, most) do
    list[index] = make(index)
  end
  return list
end

Scope.__index = Scope

return function(dice, fields)
  fields.dice, fields.counter = dice, { 0 }
  return Scope:with(fields)
end
