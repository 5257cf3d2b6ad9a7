--- A random score from the whole language, as one script. Its first lines say how to try it: see examine.lua.
local dice_of = require "spec.fuzz.dice"
local intervals = require "spec.fuzz.scores.intervals"
local phrase = require "spec.fuzz.scores.phrase"
local processes = require "spec.fuzz.scores.processes"
local scope_of = require "spec.fuzz.scores.scope"

local INSTRUMENTS = {
  "Synth { amp = 0.1, voices = 3 }",
  "Synth2 { sustain = 0.5, voices = 2, glide = 0.02 }",
  "FM { voices = 20 }",
  "Monosynth { sustain = 0.5 }",
  "Pluck { voices = 3 }",
  'Sampler { "short.wav", loop = true, voices = 2 }',
  "Kick()",
  "Snare()",
  "Hat()",
  "Tom()",
  "Conga()",
  "Clave()",
  "Cowbell()",
  "MidiOut()",
  "Instrument(function(note) return Saw(note.frequency, 0.1) * x end, { voices = 2 })",
  "Instrument(function(note) return Noise(0.1) * AD(0.01, 0.05) >> Delay { 0.02, max_time = 0.1 } end, { voices = 3 })",
  "Instrument(function(note) return Sine(note.frequency, 0.1) * ADSR() >> Limiter() end, { voices = 4 })",
}

local BAND = {
  "local filter = Ladder(800, 0.3)",
  "local drone = Saw(110, 0.1) >> filter",
  "local sampler = Sampler { voices = 2 }",
  'local tune = MidiFile { tempo = 480, "c4", "e4", { "c4", 0.5, beats(2) } }',
  "local keys = ANY",
  "local lead = ANY",
  "local guest = ANY", -- it sounds only where a pattern plays it
}

local function cue(scope)
  local time = scope:between(0, 24) / 20
  if scope:one_in(2) then
    return phrase.optional("-- cue $ $\n", time, scope:pick { "/a", "/b" })
  elseif scope.has_notes and scope:one_in(2) then
    local message = scope:pick { "note 60 0.8", "note 60 0", "note 64 0.5 2", "cc 64 1", "cc 64 0", "cc 123 0" }
    return phrase.optional("-- cue $ /midi/$\n", time, message)
  end
  local address, value = processes.setting(scope)
  return phrase.optional("-- cue $ $ $\n", time, address, value())
end

local function declarations(scope)
  local lines = {
    'Control "/a"',
    'Control "/b"',
    'Control "/c"',
    'local x = Control("/x", { min = 0, max = 1, default = 0 })',
    "local bus1, bus2 = Bus(), Bus()",
    "local shape = Buffer { 0, 0.1, 0.2, 0.1, 0, -0.2, -0.1 }",
  }
  for _, line in ipairs(scope.has_notes and BAND or {}) do
    lines[#lines + 1] = line:gsub("ANY", scope:pick(INSTRUMENTS))
  end
  for index, line in ipairs(lines) do
    lines[index] = phrase.optional(line .. "\n")
  end
  return lines
end

--- The track in which the instruments are sure to be planned.
local function band(scope)
  local players = {}
  for index, name in ipairs { "drone", "sampler", "keys", "lead" } do
    players[index] = phrase.optional("$, ", name)
  end
  local manner = scope:one_in(3) and intervals.manner(scope:with { rank = 0 }) or ""
  return phrase.optional('Interval { name = "band", $$},\n', manner, players)
end

local function score(scope)
  local tracks = scope:some(2, 4, function()
    return phrase.optional("$,\n", (intervals.any(scope:with { rank = scope:between(0, 2), is_track = true })))
  end)
  return phrase.new(
    "score",
    'Interval { name = "score", $$\n$$}',
    scope.listens and ("duration = %s, "):format(scope:pick { 1.1, 1.5, "beats(3)" }) or "",
    scope.unmixed and "" or intervals.manner(scope, true),
    scope.has_notes and band(scope) or "",
    tracks
  )
end

--- Another score for a reload to put in its place. It has many of the same names.
local function successor(scope)
  local other = score(scope:with { names = { "score" }, counter = { 0 } })
  local template = "-- reloads at $ $ $\nif is_second then return $ end\n"
  return phrase.optional(
    template,
    scope:between(1, 8) / 20,
    scope:between(41, 70) / 100,
    scope:between(15, 22) / 20,
    other
  )
end

return function(seed)
  local dice = dice_of(seed)
  local memoryless, has_end = dice:one_in(3), not dice:one_in(3)
  local scope = scope_of(dice, {
    depth = dice:between(2, 4),
    level = 0,
    memoryless = memoryless,
    has_notes = not memoryless,
    listens = has_end,
    bounded = has_end and dice:one_in(3),
    paced = dice:one_in(2),
    unmixed = dice:one_in(2),
    names = { "score" },
    instruments = { "keys", "keys", "lead", "sampler" },
    interval = intervals.any,
  })
  local first = score(scope)
  return phrase.new(
    "script",
    "-- rate $, lanes $, block $, from $\n$$$$$$$return $\n",
    dice:pick { 8000, 8000, 8000, 8000, 8000, 11025, 11025, 44100 },
    dice:pick { 4, 8, 16, 16 },
    dice:pick { 1, 7, 37, 37, 100, 1024, 4096 },
    dice:one_in(2) and dice:between(1, 20) / 20 or dice:between(1, 1000) / 1000,
    scope.bounded and "-- to its end\n" or "",
    memoryless and "-- memoryless\n" or "",
    scope.unmixed and "-- unmixed\n" or "",
    phrase.optional("-- presses on ends $ $ $\n", dice:between(1, 9), dice:between(1, 9), dice:between(1, 30)),
    scope:some(0, 8, function()
      return cue(scope)
    end),
    declarations(scope),
    dice:one_in(3) and successor(scope) or "",
    first
  )
end
