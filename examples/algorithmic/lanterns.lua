-- A canon in just intonation, over chords that a Markov chain chooses. Each --seed gives another piece.
local tuning = Tuning("seven-limit.scl", { root = "d4" })
local mode = scale("d4", "major")
local BARS = 32

-- Chords are named by their degree. Each lasts two bars, and the last three are a cadence.
local next_root = markov({
  [1] = { [4] = 3, [6] = 3, [3] = 1 },
  [3] = { [4] = 2, [6] = 2 },
  [4] = { [1] = 2, [5] = 2, [6] = 1 },
  [5] = { [6] = 3, [1] = 1 },
  [6] = { [4] = 3, [3] = 1, [5] = 1 },
}, { start = 1 })
local roots = {}
for index = 1, BARS // 2 - 3 do
  roots[index] = next_root()
end
table.move({ 4, 5, 1 }, 1, 3, #roots + 1, roots)

local function root_at(bar)
  return roots[math.min(bar // 2 + 1, #roots)]
end

--- The nearest degree that belongs to the triad on `root`.
local function consonant(step, root)
  return step + ({ 0, -1, 0, 1, 0, -1, 1 })[(step - root) % 7 + 1]
end

-- One tune of four bars, in eighths: a random walk on a Euclidean rhythm that thickens and thins again.
local wander, tune = walk { min = 3, max = 12, step = 2, start = 8 }, {}
for _, hits in ipairs { 3, 4, 5, 2 } do
  for _, sounds in ipairs(euclid(hits, 6)) do
    tune[#tune + 1] = sounds and wander()
  end
end

--- Plays the tune from one bar to another, bent towards the chord on each strong beat.
local function voice(player, first, last, shift, slowness)
  return function()
    wait(bars(first))
    for count = 0, (last - first) * 6 // slowness - 1 do
      local step, eighth = tune[count % #tune + 1], count * slowness
      local root, is_strong = root_at(first + eighth // 6), eighth % 3 == 0
      if step then
        step = step + shift + (count // #tune % 2 == 1 and 2 or 0) -- every other time, a third higher
        local swell = 0.55 + 0.3 * math.sin(math.pi * (first + eighth / 6) / BARS)
        local pitch = degree(mode, (is_strong or slowness > 1) and consonant(step, root) or step)
        player:note(pitch, swell * (is_strong and 1 or 0.7), beats(1.5 * slowness))
      end
      wait(beats(slowness / 2))
    end
  end
end

local harp = Pluck { tuning = tuning, decay = 3, release = 0.8, pan = -0.5, amp = 0.5 }
local echo = Pluck { tuning = tuning, decay = 3, release = 0.8, pan = 0.5, amp = 0.4 }
local bell = FM { tuning = tuning, ratio = 4, index = 0.8, decay = 2.5, release = 2, amp = 0.12 }
local bass = Pluck { tuning = tuning, decay = 6, release = 1, tone = 0.3, amp = 0.6 }
local pad = Synth2 {
  tuning = tuning,
  cutoff = 700 + Sine(0.05, 300),
  sweep = 0,
  attack = 1.5,
  sustain = 1,
  release = 2.5,
  amp = 0.07,
}

local function chords()
  for index, root in ipairs(roots) do
    local is_last = index == #roots
    bass:note(degree(mode, root - 14), 0.8, bars(2))
    for _, step in ipairs { 0, 2, 4 } do
      pad:note(degree(mode, (root + step - 3) % 7 - 4), index == 1 and 0.4 or 0.8, bars(2))
    end
    for _, step in ipairs(is_last and { 1, 5, 8, 10, 12, 15 } or {}) do
      harp:note(degree(mode, step), 0.6, bars(2))
      wait(beats(1 / 3))
    end
    wait(bars(is_last and 3 or 2))
  end
end

return Interval {
  tempo = 66,
  meter = { 6, 8 },
  duration = bars(BARS + 1),
  fade_out = 2,
  effects = { Reverb { room = 0.85, wet = 0.3 }, Limiter(db(-1)) },
  harp + echo + bass + (pad >> Chorus()) + (bell >> Delay(beats(1.5), 0.35)),
  chords,
  voice(harp, 2, 30, 0, 1),
  voice(echo, 7, 27, -3, 1),
  voice(bell, 14, 28, 7, 3),
}
