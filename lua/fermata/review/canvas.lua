--- SVG markup in the making: numbers, text that fits and stays text, and a few signs.
local LETTER = 6.3 -- pixels, in the widest of the usual fonts
local ENTITIES = { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;" }

local canvas = {}

--- Valid UTF-8 with none of the characters that XML forbids.
---@param text string
---@return string
local function printable(text)
  text = utf8.len(text) and text or text:gsub("[\x80-\xFF]", "?")
  return (text:gsub("[\0-\31\127]", " "):gsub("\xEF\xBF[\xBE\xBF]", "?"))
end

---@param text string
---@return string
function canvas.escaped(text)
  return (printable(text):gsub('[&<>"]', ENTITIES))
end

--- As much of a text as fits, and its width; "" if too little does.
---@param text string
---@param room number
---@return string
---@return number
function canvas.fitted(text, room)
  text = printable(text)
  local width, fits = 0, 0
  for position, code in utf8.codes(text) do
    fits = width + 2 * LETTER <= room and position - 1 or fits
    local is_thin = code < 128 and string.char(code):find "[ ilftrj.,:/'1]"
    width = width + LETTER * (code >= 0x2E80 and 1.8 or is_thin and 0.65 or code < 91 and code > 64 and 1.2 or 1.04)
  end
  if width <= room then
    return text, width
  end
  return fits >= 3 and text:sub(1, fits) .. "…" or "", fits >= 3 and room or 0
end

---@class fermata.Canvas
---@field [integer] string
---@field scale number Pixels a second.
---@field left number
---@field right number
local Canvas = {}
Canvas.__index = Canvas

--- Adds markup; numbers are rounded to a tenth, and each value takes the place of a `%s`.
---@param format string
---@param ... number|string
function Canvas:add(format, ...)
  local values = { ... }
  for index, value in ipairs(values) do
    values[index] = type(value) == "number" and ("%.1f"):format(value):gsub("%.0$", "") or value
  end
  self[#self + 1] = format:format(table.unpack(values))
end

---@param time number
---@return number
function Canvas:x(time)
  return math.min(self.left + time * self.scale, self.right)
end

--- Writes what fits of a text, and returns its width. A negative `room` sets it to the left of `x`.
---@param x number
---@param y number
---@param text string?
---@param room number
---@param class string
---@param halo? boolean Clears the ground behind it.
---@return number
function Canvas:text(x, y, text, room, class, halo)
  local shown, width = canvas.fitted(text or "", math.abs(room))
  for layer = halo and 1 or 2, shown ~= "" and 2 or 0 do
    local anchor = room < 0 and ' text-anchor="end"' or ""
    self:add(
      '<text x="%s" y="%s" class="%s"%s>%s</text>',
      x,
      y,
      class .. (layer == 1 and " halo" or ""),
      anchor,
      canvas.escaped(shown)
    )
  end
  return width
end

--- Pieces of text `{ text, class }` on one line, as far as they fit.
---@param x number
---@param y number
---@param pieces { [1]: string?, [2]: string }[]
---@param room number
function Canvas:line(x, y, pieces, room)
  local spans = {}
  for _, piece in ipairs(pieces) do
    local scale = piece[2]:find "name" and 1.14 or piece[2]:find "small" and 0.9 or 1
    local shown, width = canvas.fitted(piece[1] or "", room / scale)
    if shown ~= "" then
      local format = '<tspan class="%s"%s>%s</tspan>'
      spans[#spans + 1] = format:format(piece[2], spans[1] and ' dx="7"' or "", canvas.escaped(shown))
    end
    room = shown ~= "" and room - width * scale - 7 or (piece[1] or "") == "" and room or 0
  end
  if spans[1] then
    self:add('<text x="%s" y="%s">%s</text>', x, y, table.concat(spans))
  end
end

--- The sign of a trigger, standing on `y`.
---@param x number
---@param y number
function Canvas:fermata(x, y)
  self:add(
    '<path class="arc" d="M%s %sa6 7 0 0 1 12 0"/><circle class="solid" cx="%s" cy="%s" r="1.7"/>',
    x - 6,
    y,
    x,
    y - 1.7
  )
end

---@param x number
---@param y number
---@param class string
function Canvas:diamond(x, y, class)
  self:add('<path class="%s" d="M%s %sl4.5 4.5-4.5 4.5-4.5-4.5z"/>', class, x, y - 4.5)
end

---@param left number
---@param width number
---@param seconds number
---@return fermata.Canvas
function canvas.new(left, width, seconds)
  return setmetatable({ left = left, right = left + width, scale = width / seconds }, Canvas)
end

return canvas
