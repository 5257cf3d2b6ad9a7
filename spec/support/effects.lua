--- Measures that the specs of effects share.
local F = require "fermata"
local sound = require "spec.support.sound"

local effects = {}

--- A single frame of 1.
function effects.click()
  return F.Constant(1, F.samples(1))
end

--- The largest step between neighbouring samples: a click shows as one that a tone cannot make.
function effects.steepest(list)
  local steepest = 0
  for index = 2, #list do
    steepest = math.max(steepest, math.abs(list[index] - list[index - 1]))
  end
  return steepest
end

--- The largest step of a sine of amplitude 1.
function effects.slope(frequency)
  return 2 * math.pi * frequency / sound.RATE
end

--- A tone of 220 Hz through an effect named "fx", whose parameter is set while it plays.
function effects.while_set(effect, param, value)
  local change = F.Interval { at = 0.5011, F.Message("/fx/" .. param, value) }
  return sound.samples(F.Timeline { F.Sine(220):fade(0.05, 0) >> effect, change }, 48000)
end

--- A signal whose samples count the frames, over 2^16: a delay shows as a difference.
function effects.ramp(frames)
  local values = {}
  for frame = 1, frames do
    values[frame] = (frame - 1) / 65536
  end
  return F.Buffer(values)
end

--- The strongest alias of a tone's first harmonics that falls below 20 kHz, in dB under the tone.
function effects.worst_alias(list, frequency)
  local worst = 0
  for harmonic = sound.RATE // 2 // frequency + 1, 90 do
    local folded = math.abs((harmonic * frequency + sound.RATE // 2) % sound.RATE - sound.RATE // 2)
    worst = math.max(worst, folded < 20000 and sound.component(list, folded, 480) or 0)
  end
  return sound.db(worst / sound.component(list, frequency, 480))
end

return effects
