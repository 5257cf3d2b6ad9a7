-- The nine displays, of signals and of analysis streams.
--   fermata play examples/browser/displays.lua --web 8000
local pitch = 330 + Sine(0.3, 110)
local plucks = Saw(pitch, 0.5) * AD(0.005, 0.49):every(0.5) >> Ladder(2500, 0.4)

Display(plucks, "waveform")
Display(plucks, "signal")
Display(plucks, "spectrum")
Display(plucks, "spectrogram")
Display(plucks, "vu")
Display(pitch, "curves", { label = "pitch" })
Display(plucks, "markers", { threshold = 0.1 })
Display(plucks >> Analysis "slice:fft:bands", "bars", { label = "mel bands", min = -90, max = 10 })
Display(Sine(0.4) + Noise(0.4), "trace")

return plucks
