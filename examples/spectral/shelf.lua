-- A shelf that sweeps down through noise. Bins cannot be compared with `<`: use `choose`.
--     fermata render examples/spectral/shelf.lua -o shelf.wav         (add `-- faust` for shelf.dsp)
local shelf = Spectral {
  params = { cutoff = 440, gain = 0 },
  function(bin, p)
    local gain = choose(bin.frequency:below(p.cutoff), 1, p.gain)
    return bin.real * gain, bin.imag * gain
  end,
}
if arg[1] == "faust" then
  shelf = Spectral { faust = "shelf.dsp" }
end

shelf.cutoff, shelf.gain = Line(12000, 200, 2), db(-30)
return Noise(0.3):cut(0, 2) >> shelf
