-- One riff through a row of pedals, each in turn, and then through a chain of them.
local function pluck(frequency)
  return (Saw(frequency, 0.35) >> Ladder(300 + 3000 * AD(0.002, 0.2), 0.2)) * AD(0.003, 0.247)
end
local riff = (pluck(110) .. pluck(165) .. pluck(220) .. pluck(196)):loop(2)

return Sequence {
  riff,
  riff >> Distortion(30) >> OnePole(3000),
  riff >> Decimator(5, 4000),
  riff >> RingMod(330),
  riff >> Flanger(0.5, 0.8, 0.7),
  riff >> Chorus(),
  riff >> Vibrato(6, 0.7),
  riff >> Tremolo(12, 0.9),
  riff >> Compressor(db(-24), 4) >> Distortion(8) >> Chorus() >> Reverb() >> Limiter(db(-1)),
}
