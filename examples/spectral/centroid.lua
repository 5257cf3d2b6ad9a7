-- With `ifft = false` the result is a signal. Here a sine sings the centroid of a filtered saw.
--     fermata render examples/spectral/centroid.lua -o centroid.wav   (add `-- faust` for centroid.dsp)
local centroid = Spectral {
  ifft = false,
  function(bin)
    return (bin.frequency * bin.magnitude):sum() / bin.magnitude:sum()
  end,
}
if arg[1] == "faust" then
  centroid = Spectral { ifft = false, faust = "centroid.dsp" }
end

local sweep = Saw(110, 0.3) >> Ladder(Line(200, 4000, 2))
return (sweep | Sine(sweep >> centroid, 0.1)):cut(0, 2)
