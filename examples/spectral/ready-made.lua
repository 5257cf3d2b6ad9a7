-- One phrase five times: plain, a fifth higher, frozen, smeared in time, and gated.
--     fermata render examples/spectral/ready-made.lua -o tour.wav
local function pluck(frequency)
  return (Saw(frequency, 0.3) * AD(0.005, 0.5) >> OnePole(2500)):cut(0, 0.5)
end
local phrase = pluck(220) .. pluck(277) .. pluck(330) .. Silence(0.5)

return Sequence {
  phrase,
  phrase >> PitchShift(7),
  Interval { tail = 0, effects = { Freeze(Silence(0.6) .. Constant(1)) }, phrase },
  phrase >> SpectralDelay { low = 0, high = 1.5, feedback = 0.3 },
  phrase >> SpectralGate(0.01),
}
