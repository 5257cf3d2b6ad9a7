-- The smallest instrument. Each slider takes the name, the unit and the range of its parameter.
--   fermata play examples/browser/theremin.lua --web 8000
local voice = Sine(Slider(), Slider { value = 0.2 })
Display(voice, "signal")
return voice
