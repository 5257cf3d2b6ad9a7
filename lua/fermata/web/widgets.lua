--- The widgets whose values are numbers or text. web/page/widgets/ draws them.
local check = require "fermata.check"
local parameter = require "fermata.signal.parameter"
local parts = require "fermata.web.parts"
local widget = require "fermata.web.widget"

local MODE = { name = "mode", kind = "choice", choices = { "toggle", "momentary", "contact" } }
local ALIGN = { name = "align", kind = "choice", choices = { "center", "left", "right" } }
local LONGEST_TEXT = 1024 -- bytes

---@alias fermata.ButtonMode "toggle"|"momentary"|"contact"

---@class fermata.SliderOptions: fermata.WidgetOptions
---@field vertical? boolean By default it runs along the longer side of its place.

---@class fermata.KnobOptions: fermata.WidgetOptions
---@field rotary? boolean It points at the finger; by default it is dragged up and down.

---@class fermata.MultiSliderOptions: fermata.WidgetOptions
---@field count? integer 16.

---@class fermata.ButtonOptions: fermata.WidgetOptions
---@field mode? fermata.ButtonMode A toggle flips; a momentary one is on while held; a contact fires once.

---@class fermata.MultiButtonOptions: fermata.ButtonOptions
---@field rows? integer 8.
---@field columns? integer 8.

---@class fermata.PolygonButtonOptions: fermata.ButtonOptions
---@field points? number[][] Its corners { x, y }, in shares of its place. By default a hexagon.

---@class fermata.XYOptions: fermata.WidgetOptions
---@field pucks? integer 1.
---@field physics? boolean Pucks that are thrown coast and bounce. True by default.
---@field friction? number The share of its speed that a puck keeps for each 1/30 s: 0.9.
---@field collisions? boolean True by default.

---@class fermata.MenuOptions: fermata.WidgetOptions
---@field options? (string|number)[] They can also be given by position.

---@class fermata.LabelOptions: fermata.WidgetOptions
---@field size? number In pixels; by default the text fills its place.
---@field align? "center"|"left"|"right"

---@param self fermata.Widget
---@param given table
---@param name string
---@param usual boolean?
local function flag(self, given, name, usual)
  self.settings[name] = usual
  if given[name] ~= nil then
    self.settings[name] = parameter.kinds.flag(self.kind .. ": " .. name, given[name], MODE) == 1
  end
end

---@param self fermata.Widget
---@param given table
---@param param fermata.Param|table
local function choice(self, given, param)
  self.settings[param.name] =
    param.choices[parameter.accept(self.kind, param, given[param.name] or param.choices[1]) + 1]
end

--- Finishes a widget that has one number.
---@param self fermata.Widget
---@param given table
---@param share? number Of the range, where it starts.
---@return fermata.Signal
local function single(self, given, share)
  parts.add(self, given.value == nil and self.min + (self.max - self.min) * (share or 0) or given.value)
  return widget.finish(self, given)
end

---@param self fermata.Widget
---@param given table
local function button(self, given)
  choice(self, given, MODE)
  self.follows = false
  function self.release(address, values)
    return self.settings.mode ~= "toggle" and address or nil, values[1] ~= self.min and { self.min } or nil
  end
end

--- Finishes a widget that has a row of numbers.
---@param self fermata.Widget
---@param given table
---@param count integer
---@return fermata.Signal
local function row(self, given, count)
  local keys = {}
  for index = 1, count do
    keys[index] = index
  end
  parts.add_all(self, keys, given.value, function()
    return 0
  end)
  return widget.finish(self, given)
end

--- Finishes a widget whose numbers have names, and change `size` at a time.
---@param self fermata.Widget
---@param given table
---@param keys string[]
---@param usual fun(index: integer): number
---@param size? integer
---@return fermata.Signal
local function grouped(self, given, keys, usual, size)
  size = size or #keys
  parts.add_all(self, keys, given.value, usual)
  for first = 1, #keys, size do
    local group =
      table.move(self.parts, first, first + size - 1, 1, { index = size < #keys and first // size + 1 or nil })
    for _, part in ipairs(group) do
      part.group = group
    end
  end
  return widget.finish(self, given)
end

---@return number
local function middle()
  return 0.5
end

---@param self fermata.Widget
---@param given table
---@return fermata.Signal
local function text(self, given)
  function self.accepts(values)
    return type(values[1]) == "string" and #values[1] <= LONGEST_TEXT or check.is_finite(values[1])
  end
  if not self.accepts { given.value or "" } then
    check.fail(
      "%s: value must be a number, or text of up to %d bytes, got %s",
      self.kind,
      LONGEST_TEXT,
      check.show(given.value)
    )
  end
  self.follows = false
  parts.add(self, given.value or "", nil, true)
  return widget.finish(self, given)
end

local public = {}

--- A fader on the page of `--web`. Like every widget it is a control, at the address /name.
---@param options? fermata.SliderOptions|string Or just its name.
---@return fermata.Signal
function public.Slider(options)
  local self, given = widget.new("Slider", options, check.set "vertical")
  flag(self, given, "vertical")
  return single(self, given)
end

--- A fader that lies across, and starts in the middle.
---@param options? fermata.WidgetOptions|string
---@return fermata.Signal
function public.Crossfader(options)
  local self, given = widget.new("Crossfader", options, {})
  return single(self, given, 0.5)
end

--- A dial, which stops at its ends.
---@param options? fermata.KnobOptions|string
---@return fermata.Signal
function public.Knob(options)
  local self, given = widget.new("Knob", options, check.set "rotary")
  flag(self, given, "rotary")
  return single(self, given)
end

--- Two handles on one track: the controls `Low` and `High`, at /name/low and /name/high.
---@param options? fermata.SliderOptions|string
---@return fermata.Signal
function public.Range(options)
  local self, given = widget.new("Range", options, check.set "vertical")
  flag(self, given, "vertical")
  return grouped(self, given, { "low", "high" }, function(index)
    return index - 1
  end)
end

--- A row of faders: the controls `[1]`, `[2]`..., at /name/1 and so on. `on_change` gets the index and the value.
---@param options? fermata.MultiSliderOptions|string
---@return fermata.Signal
function public.MultiSlider(options)
  local self, given = widget.new("MultiSlider", options, check.set "count")
  return row(
    self,
    given,
    check.integer("MultiSlider: count", given.count or type(given.value) == "table" and #given.value or 16, 1, 256)
  )
end

--- A button, whose value is its min or its max.
---@param options? fermata.ButtonOptions|string
---@return fermata.Signal
function public.Button(options)
  local self, given = widget.new("Button", options, check.set "mode")
  button(self, given)
  return single(self, given)
end

--- A grid of buttons, row by row: the controls `[1]`, `[2]`..., at /name/1 and so on. `on_change` gets the
--- index and the value.
---@param options? fermata.MultiButtonOptions|string
---@return fermata.Signal
function public.MultiButton(options)
  local self, given = widget.new("MultiButton", options, check.set("mode", "rows", "columns"))
  local rows = check.integer("MultiButton: rows", given.rows or 8, 1, 256)
  self.settings.columns = check.integer("MultiButton: columns", given.columns or 8, 1, 256 // rows)
  button(self, given)
  return row(self, given, rows * self.settings.columns)
end

--- A button of any shape. Only what lies inside its corners takes a touch, so that several can interlock.
---@param options? fermata.PolygonButtonOptions|string
---@return fermata.Signal
function public.PolygonButton(options)
  local self, given = widget.new("PolygonButton", options, check.set("mode", "points"))
  local points = given.points or { { 0.25, 0 }, { 0.75, 0 }, { 1, 0.5 }, { 0.75, 1 }, { 0.25, 1 }, { 0, 0.5 } }
  if type(points) ~= "table" or #points < 3 then
    check.fail("PolygonButton: points must be a list of three or more { x, y }, got %s", check.show(points))
  end
  self.settings.points = {}
  for index, point in ipairs(points) do
    local what = ("PolygonButton: point %d: "):format(index)
    point = type(point) == "table" and point or check.fail("%sit must be { x, y }, got %s", what, check.show(point))
    self.settings.points[index] =
      { check.number(what .. "x", point[1] or point.x, 0, 1), check.number(what .. "y", point[2] or point.y, 0, 1) }
  end
  button(self, given)
  return single(self, given)
end

--- A pad with pucks. The first is the controls `X` and `Y`, at /name/x and /name/y; the second `X2` and `Y2`.
--- `on_change` gets x and y, and the puck's number if there are several.
---@param options? fermata.XYOptions|string
---@return fermata.Signal
function public.XY(options)
  local self, given = widget.new("XY", options, check.set("pucks", "physics", "friction", "collisions"))
  local pucks, keys = check.integer("XY: pucks", given.pucks or 1, 1, 16), {}
  flag(self, given, "physics", true)
  flag(self, given, "collisions", true)
  self.settings.friction = check.number("XY: friction", given.friction or 0.9, 0, 1)
  for puck = 1, pucks do
    keys[2 * puck - 1], keys[2 * puck] = puck > 1 and "x" .. puck or "x", puck > 1 and "y" .. puck or "y"
  end
  return grouped(self, given, keys, function(index)
    return index % 2 == 0 and 0.5 or (index + 1) / 2 / (pucks + 1)
  end, 2)
end

--- A list to choose from. Its value is the chosen option.
---@param options fermata.MenuOptions
---@return fermata.Signal
function public.Menu(options)
  local self, given = widget.new("Menu", options, { true, options = true })
  local list, known = given.options or given, {}
  if type(list) ~= "table" or #list == 0 then
    check.fail 'Menu needs options, as in Menu { options = { "calm", "storm" } }'
  end
  for index, option in ipairs(list) do
    known[check.is_finite(option) and option or check.text(("Menu: option %d"):format(index), option)] = true
  end
  function self.accepts(values)
    return known[values[1]]
  end
  if not known[given.value or list[1]] then
    check.fail("Menu: value must be one of its options, got %s", check.show(given.value))
  end
  self.settings.options, self.follows = table.move(list, 1, #list, 1, {}), false
  parts.add(self, given.value or list[1], nil, true)
  return widget.finish(self, given)
end

--- Text on the page. Its value is what it shows.
---@param options? fermata.LabelOptions|string Or just its text.
---@return fermata.Signal
function public.Label(options)
  local self, given = widget.new("Label", options, check.set("size", "align"), "value")
  self.settings.size = given.size ~= nil and check.number("Label: size", given.size, 4, 400) or nil
  choice(self, given, ALIGN)
  return text(self, given)
end

--- A line to type in. Its value is the text, once Enter is pressed or the field is left.
---@param options? fermata.WidgetOptions|string
---@return fermata.Signal
function public.TextField(options)
  return text(widget.new("TextField", options, {}))
end

--- A phone's acceleration, gravity included: the controls `X`, `Y` and `Z`, at /name/x and so on. The range
--- stands for 2.307 g each way.
---@param options? fermata.WidgetOptions|string
---@return fermata.Signal
function public.Accelerometer(options)
  local self, given = widget.new("Accelerometer", options, {})
  return grouped(self, given, { "x", "y", "z" }, middle)
end

--- How a phone is turned: the controls `Roll` (90 degrees each way), `Pitch` (180 each way), `Yaw` and `Heading`
--- (a full turn), each across the range, at /name/roll and so on.
---@param options? fermata.WidgetOptions|string
---@return fermata.Signal
function public.Gyroscope(options)
  local self, given = widget.new("Gyroscope", options, {})
  return grouped(self, given, { "roll", "pitch", "yaw", "heading" }, middle)
end

return { public = public }
