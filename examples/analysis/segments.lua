-- One graph cuts a sound into segments twice: offline from the file, and live while it plays.
--   fermata render segments.lua -o segments.wav --rate 44100
local sound = Sound(arg[1] or "/usr/share/sonic-pi/samples/loop_amen.flac")

-- From each onset to the next: how long, how loud and how bright.
local segments = Analysis("onsets:descr:mean", {
  ["descr.hopsize"] = 256,
  ["mean.columns"] = { "Loudness", "Centroid" },
  ["mean.duration"] = true,
})

local function show(how, segment)
  local text = "%-7s %6.3f s  %4.0f ms  %5.1f dB  %5.0f Hz"
  print(text:format(how, segment.time, segment.Duration, segment.LoudnessMean, segment.CentroidMean))
end

for _, segment in ipairs(segments:run(sound)) do
  show("offline", segment)
end

-- With Input(1) in place of `sound`, it listens to the microphone.
local heard = (sound >> segments):to(function(segment)
  show("live", segment)
end)
return Interval { sound, heard }
