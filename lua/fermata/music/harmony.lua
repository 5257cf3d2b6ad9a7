--- Notes, scales and chords, as MIDI numbers in plain lists.
local check = require "fermata.check"
local pitch = require "fermata.music.pitch"

--- Sets of semitones above a root, from lines of "NAME... = SEMITONE...".
---@param lines string
---@return table<string, integer[]>
local function catalogue(lines)
  local sets = {}
  for names, numbers in lines:gmatch "([^\n=]+)=([^\n]+)" do
    local set = {}
    for number in numbers:gmatch "%d+" do
      set[#set + 1] = tonumber(number)
    end
    for name in names:gmatch "%S+" do
      sets[name] = set
    end
  end
  return sets
end

local SCALES = catalogue [[
  major ionian = 0 2 4 5 7 9 11
  dorian = 0 2 3 5 7 9 10
  phrygian = 0 1 3 5 7 8 10
  lydian = 0 2 4 6 7 9 11
  mixolydian = 0 2 4 5 7 9 10
  minor aeolian natural_minor = 0 2 3 5 7 8 10
  locrian = 0 1 3 5 6 8 10
  harmonic_minor = 0 2 3 5 7 8 11
  melodic_minor = 0 2 3 5 7 9 11
  harmonic_major = 0 2 4 5 7 8 11
  double_harmonic = 0 1 4 5 7 8 11
  hungarian_minor = 0 2 3 6 7 8 11
  phrygian_dominant = 0 1 4 5 7 8 10
  lydian_dominant = 0 2 4 6 7 9 10
  altered = 0 1 3 4 6 8 10
  major_pentatonic pentatonic = 0 2 4 7 9
  minor_pentatonic = 0 3 5 7 10
  hirajoshi = 0 2 3 7 8
  in_sen = 0 1 5 7 10
  iwato = 0 1 5 6 10
  kumoi = 0 2 3 7 9
  blues = 0 3 5 6 7 10
  whole_tone = 0 2 4 6 8 10
  augmented = 0 3 4 7 8 11
  diminished = 0 2 3 5 6 8 9 11
  octatonic = 0 1 3 4 6 7 9 10
  bebop = 0 2 4 5 7 9 10 11
  chromatic = 0 1 2 3 4 5 6 7 8 9 10 11
]]

local CHORDS = catalogue [[
  major maj M = 0 4 7
  minor min m = 0 3 7
  diminished dim = 0 3 6
  augmented aug = 0 4 8
  sus2 = 0 2 7
  sus4 = 0 5 7
  5 = 0 7
  6 = 0 4 7 9
  m6 = 0 3 7 9
  7 dom7 = 0 4 7 10
  maj7 major7 M7 = 0 4 7 11
  m7 minor7 = 0 3 7 10
  mM7 = 0 3 7 11
  dim7 = 0 3 6 9
  m7b5 = 0 3 6 10
  7sus4 = 0 5 7 10
  7b9 = 0 4 7 10 13
  7#9 = 0 4 7 10 15
  add9 = 0 4 7 14
  madd9 = 0 3 7 14
  9 = 0 4 7 10 14
  maj9 M9 = 0 4 7 11 14
  m9 = 0 3 7 10 14
  11 = 0 4 7 10 14 17
  m11 = 0 3 7 10 14 17
  13 = 0 4 7 10 14 17 21
]]

local harmony = { public = {} }

---@param what string
---@param value any
---@return number
function harmony.check_note(what, value)
  return pitch.midi(value)
    or check.fail('%s must be a MIDI number or a name, such as 60, "c4" or "eb3", got %s', what, check.show(value))
end

--- A list of one number or more.
---@param what string
---@param list any
---@param read fun(what: string, value: any): number
---@return number[]
local function numbers_of(what, list, read)
  local numbers = {}
  for index = 1, math.max(check.fields(what, list, {}), 1) do
    numbers[index] = read(("%s: item %d"):format(what, index), list[index])
  end
  return numbers
end

---@param call string
---@param root any
---@param kind any A name in `known`, or a list of semitones.
---@param known table<string, integer[]>
---@return number[]
local function notes_on(call, root, kind, known)
  root = harmony.check_note(call .. ": the root", root)
  if type(kind) ~= "table" then
    local name = tostring(kind)
    kind = known[name] or known[name:lower():gsub("[ -]", "_")]
    if not kind then
      check.fail("%s: there is no %s called '%s'%s", call, call, name, check.hint(name, check.keys(known)))
    end
  end
  return numbers_of(call, kind, function(what, semitones)
    return root + check.number(what, semitones)
  end)
end

--- Item `index` of a rising list that goes on through the octaves, both ways.
---@param notes number[]
---@param index integer
---@return number
local function continued(notes, index)
  local period = 12 * (math.floor((notes[#notes] - notes[1]) / 12) + 1)
  return notes[(index - 1) % #notes + 1] + (index - 1) // #notes * period
end

--- The MIDI number of a name: "c4" is 60.
---@param name string|number
---@return number
function harmony.public.note(name)
  return harmony.check_note("note: the argument", name)
end

--- The frequency of a note, in equal temperament.
---@param note string|number
---@return number
function harmony.public.hz(note)
  return pitch.frequency(harmony.check_note("hz: the note", note))
end

--- The notes of a scale, without the root above its last octave.
---@param root string|number
---@param kind? string|number[] "major" by default.
---@param octaves? integer
---@return number[]
function harmony.public.scale(root, kind, octaves)
  local notes, all = notes_on("scale", root, kind or "major", SCALES), {}
  for index = 1, #notes * check.integer("scale: octaves", octaves or 1, 1, 12) do
    all[index] = continued(notes, index)
  end
  return all
end

--- The notes of a chord, rising. Each inversion takes the lowest note above the rest; a negative one, the reverse.
---@param root string|number
---@param kind? string|number[] "major" by default.
---@param inversion? integer
---@return number[]
function harmony.public.chord(root, kind, inversion)
  local notes, inverted = notes_on("chord", root, kind or "major", CHORDS), {}
  inversion = check.integer("chord: the inversion", inversion or 0, -48, 48)
  for index = 1, #notes do
    inverted[index] = continued(notes, index + inversion)
  end
  return inverted
end

--- A note of a scale or a chord, counted from 1. Degrees beyond either end lie in other octaves.
---@param notes (number|string)[]
---@param index integer
---@return number
function harmony.public.degree(notes, index)
  index = check.integer("degree: the degree", index, -10000, 10000)
  return continued(numbers_of("degree", notes, harmony.check_note), index)
end

return harmony
