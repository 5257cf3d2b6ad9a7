--- Warns of a Sync that counts its Timeline's beats, though an input plays to others.
local core = require "fermata.native"
local duration = require "fermata.duration"
local outline = require "fermata.review.outline"
local passage = require "fermata.score.passage"

local grids = {}

--- What sets a part's beats apart from its parent's, if anything does.
---@param self fermata.Study
---@param part fermata.Node
---@param starts_later boolean Than the Timeline. A tempo or a meter counts from where it is stated.
---@return string?
local function own_clock(self, part, starts_later)
  local props, parent = part.props, part.parent --[[@as fermata.Node]]
  local may_differ = starts_later or self.bent[parent]
  return props[passage.TEMPO] and (may_differ or part.tempo ~= parent.tempo) and "tempo"
    or props[passage.METER] and (may_differ or part.bar ~= parent.bar) and "meter"
    or part.speed ~= 1 and "speed"
    or self.bent[part] and "clock"
    or nil
end

--- The input, or the part that is all that it holds, if that has a clock of its own.
---@param self fermata.Study
---@param input fermata.Node
---@return fermata.Node?
---@return string? what
local function find_clock(self, input)
  local place = outline.place(input) --[[@as table]]
  local part, starts_later = input, place.from ~= nil or place.after[1] ~= nil
  while part do
    starts_later = starts_later or part.timing.at ~= nil
    local what = own_clock(self, part, starts_later)
    if what then
      return part, what
    end
    part = #part.props == passage.FIRST_CHILD and #part.children == 1 and part.children[1]
  end
  return nil
end

---@param self fermata.Study
function grids.check(self)
  for _, input in ipairs(self.parts) do
    local _, sync = outline.place(input)
    local timing = input.timing
    local can_be_cut = not timing.duration or timing.min or timing.max
    if sync and sync.quantize and duration.is_musical(sync.quantize) and not sync.clock and can_be_cut then
      local part, what = find_clock(self, input)
      if part then
        local name, file, line = input.props.name, core.origin(input.signal)
        self:warn(
          { file = file, line = sync.line },
          "this Sync can cut %s in mid-bar: quantize counts the Timeline's beats, but %s has its own %s. %s",
          name and outline.title(input) or ("the input on line %d"):format(line),
          part == input and "that interval" or "what that interval holds",
          what,
          (part == input and "Give" or ("Move the %s up to that interval, and give"):format(what))
            .. (name and (' the Sync clock = "%s"'):format(name) or ' it a name, and the Sync clock = "that name"')
        )
      end
    end
  end
end

return grids
