-- All sixteen widgets, laid out by themselves. Each prints what it is given.
--   fermata play examples/browser/widgets.lua --web 8000
local function show(kind, options)
  options.name = kind:lower()
  function options.on_change(...)
    print(kind, ...)
  end
  _ENV[kind](options)
end

show("Slider", { min = 20, max = 2000, scale = "log", value = 440, unit = "Hz" })
show("Crossfader", {})
show("Range", { value = { 0.2, 0.7 } })
show("MultiSlider", { count = 8 })
show("Knob", { value = 0.3 })
show("Button", { mode = "momentary" })
show("MultiButton", { rows = 4, columns = 8 })
show("PolygonButton", { label = "hexagon" })
show("XY", { pucks = 3 })
show("Piano", { from = "c4", to = "c5" })
show("Menu", { options = { "calm", "breeze", "storm" } })
show("Label", { value = "Second movement" })
show("TextField", {})
show("Patchbay", { points = { "saw", "filter", "echo", "out" }, value = { { "saw", "out" } } })
show("Accelerometer", {})
show("Gyroscope", {})
