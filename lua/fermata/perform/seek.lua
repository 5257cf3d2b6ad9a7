--- Starting part of the way in, by running the same scheduler silently from the start.
local check = require "fermata.check"
local duration = require "fermata.duration"

--- How far a name is looked for, in seconds of the score.
local FURTHEST = 24 * 3600

local seek = {}

--- Keeps the last message to each address, in the order of those last messages, and all events of
--- `frame`, which may be the one that is sought.
---@param events fermata.Event[]
---@param frame integer
---@return fermata.Event[]
local function condensed(events, frame)
  local kept, last = {}, {}
  for _, event in ipairs(events) do
    if event.address and event.frame < frame then
      last[event.address] = event
    end
  end
  for _, event in ipairs(events) do
    local is_state = last[event.address or false] == event and #event.values > 0
    kept[#kept + 1] = (event.frame >= frame or is_state) and event or nil
  end
  return kept
end

---@param performance fermata.Performance
---@return integer?
local function running_until(performance)
  return performance.conductor and performance:horizon(1 << 60)
end

--- Moves a performance that has yet to be pulled to its option `from`.
---@param performance fermata.Performance
function seek.run(performance)
  local engine, options = performance.engine, performance.options
  local from, name = options.from, nil
  if type(from) == "string" then
    local named, nearest = engine:is_named(from)
    name = named and from or nil
    if not named and not duration.of(from) then
      check.fail(
        "from: '%s' is neither a time nor the name of an interval%s",
        from,
        nearest and check.hint(from, { nearest }) or ""
      )
    end
  end
  local target = name and FURTHEST * options.rate or performance:frames(duration.check("from", from))

  performance.past = {}
  local arrived, missed, frame
  repeat
    arrived, missed = engine:seek(target, name, not options.cues or options.assumes, running_until(performance))
    performance:listen()
    frame = engine:progress().position
    performance.past = condensed(performance.past, frame)
  until arrived
  if missed then
    local why = options.cues and "with these cues"
      or "when triggers fire at their nominal dates and controls keep their defaults; give --cues"
    check.fail("from: the interval '%s' never starts %s", name, why)
  end

  local past = performance.past
  performance.past, performance.first_frame = nil, frame
  for _, event in ipairs(past) do
    event.frame = frame
    performance:emit(event)
  end
  performance:serve("arrived", frame)
end

return seek
