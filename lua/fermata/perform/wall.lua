--- Frames and wall times, for a performance that a device pulls. csrc/engine/timekeeper.c tracks the drift.
local wall = {}

local GRAIN = 2e-6 -- seconds; a float holds the time since 1900 to half a microsecond

--- Seconds from computing a frame to hearing it.
---@param running fermata.Performance
---@return number
function wall.delay(running)
  return running.device.latency + running.engine:facts().latency / running.options.rate
end

--- The frame that is computed at a wall time. The device must have begun.
---@param running fermata.Performance
---@param time number
---@return integer
function wall.frame(running, time)
  return math.floor((time - running.engine:origin(running.desk)) * running.options.rate + 0.5)
end

--- Returns a function like `wall.frame`, for time tags. Those a whole number of frames apart land so, even where
--- they fall halfway between frames and their last digits would round some up and some down.
---@param running fermata.Performance
---@return fun(time: number): integer
function wall.tag_rounder(running)
  local shift = 0 -- frames that rounding adds, to all tags in step with one another
  return function(time)
    local exact = (time - running.engine:origin(running.desk)) * running.options.rate
    local frame = math.floor(exact + shift + 0.5)
    if math.abs(frame - exact - shift) < GRAIN * running.options.rate then
      return frame
    end
    frame = wall.frame(running, time)
    shift = frame - exact
    return frame
  end
end

--- The wall time at which a frame is heard; nil until the device has begun.
---@param running fermata.Performance
---@param frame integer
---@return number?
function wall.time(running, frame)
  local _, origin = running.engine:origin(running.desk)
  return origin and origin + frame / running.options.rate + wall.delay(running)
end

--- Under `--latency`, the frame for what arrived at a wall time; otherwise nil, for as soon as can be.
---@param running fermata.Performance
---@param arrived number
---@return integer?
function wall.stamp(running, arrived)
  local latency = running.options.latency
  local frame = latency and wall.frame(running, arrived) + running:frames(latency)
  if frame and frame < running.engine:position() then
    running:report "a message could not be acted on within --latency, so it lost its spacing; give it more than a block"
    return nil
  end
  return frame
end

return wall
