-- Two inputs: the product of their spectra keeps what they have in common.
--     fermata render examples/spectral/convolution.lua -o both.wav    (add `-- faust` for convolution.dsp)
local convolution = Spectral {
  inputs = 2,
  function(a, b)
    return a.real * b.real - a.imag * b.imag, a.real * b.imag + a.imag * b.real
  end,
}
if arg[1] == "faust" then
  convolution = Spectral { faust = "convolution.dsp" }
end

local taps = (Noise() * AD(0.005, 0.2)):every(0.25, 8)
local chord = Saw(110) + Saw(165) + Saw(277)
return ((taps | chord:cut(0, 2)) >> convolution) * 8
