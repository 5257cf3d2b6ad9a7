-- The smallest spectral effect. The function runs once, to describe what is done to every bin.
--     fermata render examples/spectral/gain.lua -o gain.wav           (add `-- faust` for gain.dsp)
local gain = Spectral {
  params = { gain = 1 },
  function(bin, p)
    return bin.real * p.gain, bin.imag * p.gain
  end,
}
if arg[1] == "faust" then
  gain = Spectral { faust = "gain.dsp" }
end

gain.gain = Line(1, 0, 2)
return Saw(110, 0.3):cut(0, 2) >> gain
