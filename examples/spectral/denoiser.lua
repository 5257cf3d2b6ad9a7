-- Earlier frames: while the button is down, each bin learns the power of the noise in it.
--     fermata render examples/spectral/denoiser.lua -o clean.wav      (add `-- faust` for denoiser.dsp)
local denoiser = Spectral {
  params = { capture = { gate = true } },
  function(bin, p)
    local power = bin.magnitude ^ 2
    local noise = power:recur(function(last)
      return last + (power - last) * p.capture * 0.05
    end)
    local gain = (1 - 4 * noise / power):at_least(0.02)
    return bin.real * gain, bin.imag * gain
  end,
}
if arg[1] == "faust" then
  denoiser = Spectral { faust = "denoiser.dsp" }
end

-- The first second stands in for a press. On stage, give it a Control.
denoiser.capture = Constant(1, 1) .. Constant(0)
local tune = Silence(2) .. (Triangle(330, 0.3) * AD(0.01, 0.4)):every(0.5, 2)
return (Noise(0.05):cut(0, 3) + tune) >> denoiser
