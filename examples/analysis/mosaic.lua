-- Audio mosaicking: each grain of a target is replaced by the grain of a corpus that is nearest in MFCC.
--   fermata render mosaic.lua -o mosaic.wav -- TARGET CORPUS
local SAMPLES = "/usr/share/sonic-pi/samples/"
local target, corpus = Sound(arg[1] or SAMPLES .. "loop_amen.flac"), Sound(arg[2] or SAMPLES .. "loop_garzul.flac")
local GRAIN, FADE = 0.06, 0.004 -- seconds

-- A frame for each grain: its timbre, which is the mean of MFCC 1 to 12, and then its power.
local describe = Analysis("<mfcc:select,slice:fft:sum>:chop", {
  ["mfcc.windsize"] = 1024,
  ["mfcc.hopsize"] = 256,
  ["mfcc.numcoeffs"] = 13,
  ["select.columns"] = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12 },
  ["slice.size"] = 1024,
  ["slice.hop"] = 256,
  ["chop.size"] = GRAIN * 1000,
})

-- Each timbre counts in deviations from its own sound's mean, so that two unlike sounds can be compared.
local function grains_of(sound)
  local grains = describe:run(sound)
  local usual = Analysis("meanstd"):run(grains)[1]
  for _, grain in ipairs(grains) do
    for k = 1, 12 do
      grain[k] = (grain[k] - usual[2 * k - 1]) / (usual[2 * k] + 1e-9)
    end
  end
  return grains
end
local grains = grains_of(corpus)

local function nearest(wanted)
  local best, least = nil, math.huge
  for _, grain in ipairs(grains) do
    local distance = 0
    for k = 1, 12 do
      distance = distance + (grain[k] - wanted[k]) ^ 2
    end
    if distance < least then
      best, least = grain, distance
    end
  end
  return best
end

local mosaic = {}
for index, wanted in ipairs(grains_of(target)) do
  local grain = nearest(wanted)
  local gain = math.min(math.sqrt(wanted[13] / (grain[13] + 1e-12)), 3) / 2
  local sound = corpus:cut(grain.time, grain.time + GRAIN + FADE):fade(FADE, FADE) * gain
  mosaic[index] = Interval { at = wanted.time, sound }
end
return Timeline(mosaic) >> Limiter()
