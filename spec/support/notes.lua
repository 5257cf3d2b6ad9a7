--- Playing instruments, for specs.
local F = require "fermata"
local sound = require "spec.support.sound"

local notes = {}

--- The left channel of `seconds` of an instrument that `perform` plays. A fault fails the spec.
function notes.played(instrument, seconds, perform, options)
  local settings = { duration = seconds, on_problem = error }
  for key, value in pairs(options or {}) do
    settings[key] = value
  end
  local buffer, _, report = sound.perform(F.Interval { instrument, perform }, settings)
  assert(#report.faults == 0, report.faults[1])
  return sound.list(buffer), buffer
end

--- The same for one note.
function notes.one(instrument, seconds, ...)
  local arguments = table.pack(...)
  return notes.played(instrument, seconds, function()
    instrument:note(table.unpack(arguments, 1, arguments.n))
  end)
end

--- The amplitude of one frequency between two times.
function notes.level(list, frequency, from, to)
  return (sound.component(list, frequency, math.floor(from * sound.RATE), math.floor(to * sound.RATE)))
end

--- How many cents the partial near `frequency` is from it, by how its phase drifts from `from` on.
function notes.cents(list, frequency, from, rate)
  rate = rate or sound.RATE
  local first, period = math.floor(from * rate), rate / frequency
  local size, hop = math.floor(math.max(12 * period, 1000)), math.floor(8 * period)
  local _, before = sound.component(list, frequency, first, first + size, rate)
  local _, after = sound.component(list, frequency, first + hop, first + hop + size, rate)
  local turns = ((after - before) / (2 * math.pi) + 0.5) % 1 - 0.5
  return 1200 * math.log(1 + turns * period / hop, 2)
end

--- Seconds until the last sample that is not 0.
function notes.length(list)
  local last = #list
  while last > 0 and list[last] == 0 do
    last = last - 1
  end
  return last / sound.RATE
end

return notes
