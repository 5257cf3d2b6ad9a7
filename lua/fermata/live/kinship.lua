--- Finds, for the descriptions of a script that has been run again, their counterparts from the run
--- before: by name, then by being built alike, then by standing in the same place.
local check = require "fermata.check"
local core = require "fermata.native"
local passage = require "fermata.score.passage"

---@class fermata.Kinship
---@field heirs table<fermata.Signal, fermata.Signal> The new one for each old one.
---@field elders table<fermata.Signal, fermata.Signal> The reverse.
---@field private prints table<fermata.Signal, integer>
---@field private numbers table<string, integer>
local Kinship = {}
Kinship.__index = Kinship

local kinship = {}

--- The operands that lead to other descriptions without going round in a circle.
---@param signal fermata.Signal
---@return integer first
---@return integer last
function kinship.operands(signal)
  local _, kind = core.identity(signal)
  return 1, (kind == "mixed" or kind == "field") and 0 or kind == "out" and 1 or #core.props(signal)
end

---@param value any
---@param depth integer
---@return string
local function text_of(value, depth)
  if core.props(value) then
    return core.props(value).name or core.props(value).label
  elseif type(value) ~= "table" or depth > 4 then
    return (type(value) == "table" or type(value) == "function") and "" or tostring(value)
  end
  local parts = {}
  for index, item in ipairs(value) do
    parts[index] = text_of(item, depth + 1)
  end
  for _, key in ipairs(check.keys(value)) do
    parts[#parts + 1] = key ~= "line" and key ~= "param" and key .. "=" .. text_of(value[key], depth + 1) or nil
  end
  return "{" .. table.concat(parts, ",") .. "}"
end

--- What two descriptions must share to be the same thing, changed.
---@param signal fermata.Signal
---@return string
local function species_of(signal)
  local props = core.props(signal)
  local form = props.passage and (props.passage.form or "parallel")
  -- A task closes over the objects of its own run, so it starts again and catches up.
  local own = (form == "task" or props.is_control) and tostring(core.identity(signal))
    or props.samples and tostring(props.samples)
    or ""
  return table.concat({ select(2, core.identity(signal)), props.label, props.name or "", form or "", own }, " ")
end

--- A number that is the same for descriptions that are built alike. Also lists them, operands first.
---@private
---@param signal fermata.Signal
---@param list fermata.Signal[]
---@return integer
function Kinship:print_of(signal, list)
  if not self.prints[signal] then
    self.prints[signal] = 0 -- inside a Feedback cycle
    local props = core.props(signal)
    local parts = { species_of(signal), text_of(props.passage, 0) }
    local first, last = kinship.operands(signal)
    for index = first, last do
      local operand = not (props.instrument and index == 3) and props[index]
      parts[#parts + 1] = core.props(operand) and "#" .. self:print_of(operand, list) or text_of(operand, 0)
    end
    local text = table.concat(parts, " ")
    self.count = self.count + 1
    self.numbers[text] = self.numbers[text] or self.count
    self.prints[signal], list[#list + 1] = self.numbers[text], signal
  end
  return self.prints[signal]
end

---@param old fermata.Signal
---@param new fermata.Signal
---@return boolean paired
function Kinship:pair(old, new)
  if self.heirs[old] or self.elders[new] or species_of(old) ~= species_of(new) then
    return self.heirs[old] == new
  elseif select(2, core.identity(old)) == "mixed" and self.heirs[core.props(old)[1]] ~= core.props(new)[1] then
    return false -- all mixes are built alike, but each stands for its own interval's content
  end
  self.heirs[old], self.elders[new] = new, old
  self.order[#self.order + 1] = new
  return true
end

--- Pairs the operands of a pair, as far as they stand in the same places.
---@private
---@param new fermata.Signal
function Kinship:descend(new)
  local before, after = core.props(self.elders[new]), core.props(new)
  local first, last = kinship.operands(new)
  local is_list = after.passage or after.label == "Mix"
  local fixed, waiting = not is_list and last or after.passage and passage.FIRST_CHILD - 1 or 0, {}
  for index = first, fixed do
    if core.props(before[index]) and core.props(after[index]) then
      self:pair(before[index], after[index])
    end
  end
  for index = #before, is_list and fixed + 1 or #before + 1, -1 do
    local old = core.props(before[index]) and not self.heirs[before[index]] and before[index]
    for _, key in ipairs(old and { self.prints[old], species_of(old) } or {}) do
      waiting[key] = waiting[key] or {}
      table.insert(waiting[key], old)
    end
  end
  for _, key_of in ipairs {
    function(child)
      return self.prints[child]
    end,
    species_of,
  } do
    for index = fixed + 1, last do
      local candidates = core.props(after[index]) and not self.elders[after[index]] and waiting[key_of(after[index])]
        or {}
      repeat
        local old = table.remove(candidates)
      until not old or self:pair(old, after[index])
    end
  end
end

--- `old` and `new` are lists of whole parts, of which those at the same index belong together.
---@param old fermata.Signal[]
---@param new fermata.Signal[]
---@return fermata.Kinship
function kinship.find(old, new)
  local self = setmetatable({ heirs = {}, elders = {}, order = {}, prints = {}, numbers = {}, count = 0 }, Kinship)
  local olds, news, named, alike = {}, {}, {}, {}
  for _, signal in ipairs(old) do
    self:print_of(signal, olds)
  end
  for _, signal in ipairs(new) do
    self:print_of(signal, news)
  end
  local counts = {}
  for _, signal in ipairs(olds) do
    named[core.props(signal).name or false], alike[self.prints[signal]] = signal, signal
    counts[self.prints[signal]] = (counts[self.prints[signal]] or 0) + 1
  end
  local descended = 0
  local function descend_all()
    while self.order[descended + 1] do
      descended = descended + 1
      self:descend(self.order[descended])
    end
  end
  for position = #news, 1, -1 do -- the largest first, and only where there is no doubt
    local signal, name = news[position], core.props(news[position]).name
    local match = name and named[name] or counts[self.prints[signal]] == 1 and alike[self.prints[signal]]
    if match then
      self:pair(match, signal)
    end
  end
  descend_all()
  for index, signal in ipairs(new) do
    if old[index] then
      self:pair(old[index], signal)
    end
  end
  descend_all()
  return self
end

return kinship
