--- Rendering and measuring, for specs. Frames count from 0 here, as in a trace.
local F = require "fermata"
local assert = require "luassert"

local sound = { RATE = 48000, SAMPLES = "/usr/share/sonic-pi/samples/", BLOCKS = { 1, 37, 64, 4096 } }

--- One channel of a buffer, as a list.
function sound.list(buffer, channel)
  local list = {}
  for frame = 1, #buffer do
    list[frame] = buffer:get(frame, channel or 1)
  end
  return list
end

--- Renders; returns the buffer, the events as "frame event name" and the report.
function sound.perform(score, options)
  local events, settings = {}, { on_problem = function() end }
  function settings.on_event(event)
    local rest = event.name or event.address .. " " .. table.concat(event.values, " ")
    events[#events + 1] = ("%d %s %s"):format(event.frame, event.event, rest)
  end
  for key, value in pairs(options or {}) do
    settings[key] = value
  end
  local buffer, report = F.render(score, settings)
  return buffer, events, report
end

function sound.events(score, options)
  return (select(2, sound.perform(score, options)))
end

--- The first channel, for `frames` frames or to its end.
function sound.samples(score, frames, options)
  local settings = { duration = frames and F.samples(frames) }
  for key, value in pairs(options or {}) do
    settings[key] = value
  end
  return sound.list((sound.perform(score, settings)))
end

--- The largest difference between two buffers of one shape.
function sound.difference(a, b)
  assert.are.equal(#a, #b)
  assert.are.equal(a.width, b.width)
  local _, report = F.render(a - b, { rate = a.rate })
  return report.peak
end

--- Asserts the same samples and events at every block size; returns them.
function sound.at_any_block(score, options)
  local first, first_events
  for _, block in ipairs(sound.BLOCKS) do
    local settings = { block = block }
    for key, value in pairs(options or {}) do
      settings[key] = value
    end
    local buffer, events = sound.perform(score, settings)
    first, first_events = first or buffer, first_events or events
    assert.are.same(first_events, events)
    assert.are.equal(0, sound.difference(first, buffer), "samples differ at block " .. block)
  end
  return first, first_events
end

--- Asserts that each sample is `formula(frame)`.
function sound.follows(list, formula, tolerance)
  assert.is_true(#list > 0)
  for index, sample in ipairs(list) do
    local expected = formula(index - 1)
    if not (math.abs(sample - expected) <= (tolerance or 1e-6)) then -- luacheck: ignore 581
      error(("frame %d is %.9g, expected %.9g"):format(index - 1, sample, expected), 2)
    end
  end
end

function sound.rms(list, from, to)
  local sum = 0
  from, to = from or 0, to or #list
  for index = from + 1, to do
    sum = sum + list[index] ^ 2
  end
  return math.sqrt(sum / (to - from))
end

function sound.peak(list, from, to)
  local peak = 0
  for index = (from or 0) + 1, to or #list do
    peak = math.max(peak, math.abs(list[index]))
  end
  return peak
end

function sound.largest_step(list)
  local step = 0
  for index = 2, #list do
    step = math.max(step, math.abs(list[index] - list[index - 1]))
  end
  return step
end

function sound.db(gain)
  return 20 * math.log(gain, 10)
end

--- The amplitude and phase of one frequency, under a Blackman-Harris window.
function sound.component(list, frequency, from, to, rate)
  from, to = from or 0, to or #list
  local real, imaginary, weight = 0, 0, 0
  for frame = from, to - 1 do
    local at = 2 * math.pi * (frame - from) / (to - from)
    local window = 0.35875 - 0.48829 * math.cos(at) + 0.14128 * math.cos(2 * at) - 0.01168 * math.cos(3 * at)
    local angle = 2 * math.pi * frequency * frame / (rate or sound.RATE)
    real = real + list[frame + 1] * window * math.cos(angle)
    imaginary = imaginary - list[frame + 1] * window * math.sin(angle)
    weight = weight + window
  end
  return 2 * math.sqrt(real ^ 2 + imaginary ^ 2) / weight, math.atan(imaginary, real)
end

--- The frequency of a steady tone, from its rising zero crossings.
function sound.pitch(list, from, to, rate)
  local first, last, count = nil, nil, -1
  for index = (from or 0) + 2, to or #list do
    if list[index - 1] < 0 and list[index] >= 0 then
      last = index - list[index] / (list[index] - list[index - 1])
      first, count = first or last, count + 1
    end
  end
  return count * (rate or sound.RATE) / (last - first)
end

--- An effect's gain for a steady sine.
function sound.response(effect, frequency)
  return (sound.component(sound.samples(F.Sine(frequency) >> effect, 19200), frequency, 9600))
end

--- Asserts that `action` fails with a message that holds each of the texts; returns the message.
function sound.refuses(action, ...)
  local passed, message = pcall(action)
  assert.is_false(passed, "it was accepted")
  for _, text in ipairs { ... } do
    assert.is_truthy(tostring(message):find(text, 1, true), ("%q lacks %q"):format(tostring(message), text))
  end
  return message
end

return sound
