--- Sounds whose timing can be measured, and long files, for the specs of streaming and stretching.
local F = require "fermata"
local core = require "fermata.native"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local recordings = {}

--- `count` short bursts, one every `period` seconds from the start, each loudest 30 frames in.
function recordings.clicks(period, count)
  local buffer = F.Buffer { frames = math.floor(period * count * sound.RATE + 0.5), rate = sound.RATE }
  for click = 0, count - 1 do
    for frame = -30, 30 do
      local value = math.exp(-frame ^ 2 / 200) * math.cos(0.3 * frame)
      buffer:set(math.floor(click * period * sound.RATE + 0.5) + frame + 31, 1, value)
    end
  end
  return buffer
end

--- Frames by which the burst within 60 ms of `seconds` is late.
function recordings.lateness(list, seconds)
  local centre, moment, energy = math.floor(seconds * sound.RATE + 0.5) + 30, 0, 0
  for frame = math.max(centre - 2880, 0), math.min(centre + 2880, #list - 1) do
    moment, energy = moment + list[frame + 1] ^ 2 * (frame - centre), energy + list[frame + 1] ^ 2
  end
  assert(energy > 0.1, ("there is no click near %g s"):format(seconds))
  return moment / energy
end

--- Writes 46 s of stereo tones that never repeat, which is just long enough to be streamed.
function recordings.long(path, rate)
  local tones = F.Sine(441.3, 0.4) + F.Sine(5003.7, 0.1) | F.Sine(97.1, 0.5)
  F.render(tones, { path = path, rate = rate, duration = 46 * sound.RATE / (rate or sound.RATE), bits = 16 })
  return path
end

--- The report of playing a score on a null device whose clock runs at `speed` times the true one.
function recordings.at_speed(speed, score, options, record)
  local open_device = core.open_device
  local function restore()
    core.open_device = open_device
  end
  local _ <close> = setmetatable({}, { __close = restore })
  function core.open_device(wanted)
    restore()
    local rate = wanted.rate
    wanted.rate = math.ceil(rate * speed)
    local device, granted = open_device(wanted)
    granted.rate = rate
    return device, granted
  end
  local settings = { device = "null", record = record, on_problem = function() end }
  for key, value in pairs(options or {}) do
    settings[key] = value
  end
  return F.play(score, settings)
end

--- What `play` records of a score, and its report. A busy machine can starve a stream: a take that reports it is
--- made again on a slower clock, and a gap that no clock cures fails. A function gives the score of each take.
function recordings.live(score, options)
  local folder <close> = shell.folder()
  local path, faults = folder:file "live.wav", nil
  for _, speed in ipairs { 1, 1 / 2, 1 / 4, 1 / 16, 1 / 64 } do
    local report = recordings.at_speed(speed, type(score) == "function" and score() or score, options, path)
    faults = table.concat(report.faults, "\n")
    if not faults:find "had a gap" then
      return F.Buffer(path), report
    end
  end
  error(faults, 2)
end

return recordings
