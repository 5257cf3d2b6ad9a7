--- Note names, MIDI numbers and frequencies. "c4" is 60, and "a4" is 440 Hz.
local pitch = {}

local LETTERS = { c = 0, d = 2, e = 4, f = 5, g = 7, a = 9, b = 11 }
local ACCIDENTALS = { ["#"] = 1, s = 1, ["♯"] = 1, b = -1, f = -1, ["♭"] = -1 }
local NAMES = { [0] = "c", "c#", "d", "eb", "e", "f", "f#", "g", "ab", "a", "bb", "b" }

--- The MIDI number of a finite number, of one written out, or of a name such as "c4", "eb3", "f#3" or "Cs4".
--- A name without an octave is in octave 4. Anything else gives nil.
---@param value any
---@return number?
function pitch.midi(value)
  if type(value) == "string" then
    local letter, accidentals, octave = value:lower():match "^([a-g])([^%d-]*)(%-?%d?%d?)$"
    if letter and octave ~= "-" then
      local number = LETTERS[letter] + 12 * ((tonumber(octave) or 4) + 1)
      local rest = accidentals:gsub(utf8.charpattern, function(sign)
        number = number + (ACCIDENTALS[sign] or 0)
        return ACCIDENTALS[sign] and ""
      end)
      return rest == "" and number or nil
    end
    value = value:find "^[-+]?[%d.]+$" and tonumber(value)
  end
  return type(value) == "number" and math.abs(value + 0.0) < math.huge and value or nil
end

--- In Hz, in equal temperament.
---@param midi number
---@return number
function pitch.frequency(midi)
  return 440 * 2 ^ ((midi - 69) / 12)
end

--- The MIDI number, with its fraction, of a frequency in Hz.
---@param frequency number
---@return number
function pitch.of_frequency(frequency)
  return 69 + 12 * math.log(frequency / 440, 2)
end

--- The name of the nearest note.
---@param midi number
---@return string
function pitch.name(midi)
  local nearest = math.floor(midi + 0.5)
  return NAMES[nearest % 12] .. nearest // 12 - 1
end

return pitch
