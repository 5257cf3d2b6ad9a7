local shapes = {
  function(f) return Sine(f) end,
  function(f) return Saw(f) >> Biquad(4 * f) end,
  function(f) return Square(f) >> OnePole(3 * f) end,
  function(f) return Triangle(f) * (0.5 + Sine(3, 0.5)) end,
  function(f) return Sine(f + Sine(2 * f, 3 * f)) end,
  function(f) return Saw(f) >> Ladder(1500 + Sine(0.3, 1000), 0.5) end,
  function(f) return Noise() >> Biquad(f, 8, "resonant") end,
  function(f) return PWM(f, 1, 0.5 + Sine(0.5, 0.3)) end,
  function(f) return Sine(f, 3):tanh() end,
  function(f) return Sine(f) * Sine(1.41 * f) end,
  function(f) return Saw(f) + Saw(1.01 * f) >> SVF(5 * f, 2) end,
  function(f) return Triangle(f) >> Delay(0.11, 0.4, 0.5) end,
}
local mix = 0
for i = 0, N - 1 do
  mix = mix + (shapes[i % 12 + 1](110 + 9.7 * i) * AMP >> Pan(2 * i / (N - 1) - 1))
end
return mix
