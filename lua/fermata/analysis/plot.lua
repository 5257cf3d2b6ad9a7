--- A stream as an SVG picture, in constant memory: a panel for each column, a heat map if there are
--- many, and lines or spans for markers and segments.
local files = require "fermata.analysis.files"
local frames = require "fermata.analysis.frames"

local LEFT, WIDTH, PANEL, GAP, MAP = 80, 900, 100, 28, 320 -- pixels
local MOST_PANELS, MOST_STRIPES, SHADES = 10, 80, 24
local INK, PALE, GREY = "#1f5fa8", "#dbe7f5", "#59636e"

--- Frames that fall in one step of time.
---@class fermata.PlotCell
---@field first number Their times.
---@field last number
---@field low number[]
---@field high number[]

---@class fermata.Plot
---@field private stream fermata.Attributes
---@field private size integer
---@field private stripes integer Values that are kept of a frame.
---@field private cells fermata.PlotCell[]
---@field private step number Seconds.
---@field private most integer Cells.
local Plot = {}
Plot.__index = Plot

local plot = {}

---@param stream fermata.Attributes
---@return fermata.Plot
function plot.new(stream)
  local size = stream.rows * stream.columns
  local most = size > MOST_PANELS and WIDTH // 2 or 2 * WIDTH
  return setmetatable(
    { stream = stream, size = size, stripes = math.min(size, MOST_STRIPES), cells = {}, step = 0, most = most },
    Plot
  )
end

---@private
---@param cell fermata.PlotCell
function Plot:place(cell)
  local before = self.cells[#self.cells]
  if not before or self.step == 0 or cell.first // self.step > before.first // self.step then
    self.cells[#self.cells + 1] = cell
    return
  end
  before.last = math.max(before.last, cell.last)
  for k = 1, self.stripes do
    before.low[k], before.high[k] = math.min(before.low[k], cell.low[k]), math.max(before.high[k], cell.high[k])
  end
end

---@param frame fermata.Frame
function Plot:add(frame)
  local cell = { first = frame.time, last = frame.time, low = {}, high = {} }
  for index = 1, self.size do
    local k, value = (index - 1) * self.stripes // self.size + 1, frame[index] or 0
    cell.low[k], cell.high[k] = math.min(cell.low[k] or value, value), math.max(cell.high[k] or value, value)
  end
  self:place(cell)
  while #self.cells > self.most do
    local cells = self.cells
    self.cells, self.step = {}, math.max(2 * self.step, 2 * (cells[#cells].last - cells[1].first) / self.most, 1e-9)
    for _, each in ipairs(cells) do
      self:place(each)
    end
  end
end

---@param x number
---@param y number
---@param text string
---@param anchor string
---@return string
local function label(x, y, text, anchor)
  text = (utf8.len(text) and text or text:gsub("[\x80-\xFF]", "?")):gsub("%c", " "):gsub("[<>&]", function(character)
    return ("&#%d;"):format(character:byte())
  end)
  return ('<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>'):format(x, y, anchor, text)
end

---@private
---@return number low
---@return number high
function Plot:range(first, last)
  local low, high = math.huge, -math.huge
  for _, cell in ipairs(self.cells) do
    for k = first, last do
      low, high = math.min(low, cell.low[k]), math.max(high, cell.high[k])
    end
  end
  if low >= high then
    low = low < math.huge and low or 0
    return low - math.max(1, math.abs(low)), low + math.max(1, math.abs(low))
  end
  return low, high
end

---@private
function Plot:panel(parts, x_of, top, k, name)
  local low, high = self:range(k, k)
  local length, per_second = files.duration_column(self.stream)
  local path = {}
  for index, cell in ipairs(self.cells) do
    local x = x_of(cell.first)
    local upper, lower =
      top + PANEL * (high - cell.high[k]) / (high - low), top + PANEL * (high - cell.low[k]) / (high - low)
    path[index] = ("%s%.1f %.1f"):format((index == 1 or self.stream.irregular) and "M" or "L", x, upper)
      .. (lower > upper and ("V%.1f"):format(lower) or "")
      .. (
        self.stream.irregular
          and ("h%.1f"):format(length and x_of(cell.first + cell.high[length] / per_second) - x or 0)
        or ""
      )
  end
  local stroke =
    '<path d="%s" fill="none" stroke="%s" stroke-width="%s" stroke-linejoin="round" stroke-linecap="round"/>'
  parts[#parts + 1] = stroke:format(table.concat(path), INK, self.stream.irregular and 3 or 1.2)
  parts[#parts + 1] = label(LEFT, top - 7, name, "start")
    .. label(LEFT - 6, top + 9, ("%.4g"):format(high), "end")
    .. label(LEFT - 6, top + PANEL, ("%.4g"):format(low), "end")
end

---@private
function Plot:heat_map(parts, x_of, top)
  local low, high = self:range(1, self.stripes)
  local in_decibels = self.stream.domain > 0 and not self.stream.sliced and low >= 0
  local paths, height = {}, MAP / self.stripes
  for index, cell in ipairs(self.cells) do
    local x, after = x_of(cell.first), self.cells[index + 1]
    local width = math.min(x_of(after and after.first or cell.last + 1 / self.stream.rate), LEFT + WIDTH) - x
    for k, value in ipairs(cell.high) do
      local level = in_decibels and 1 + math.log(value / high + 1e-9, 10) / 8 or (value - low) / (high - low)
      local shade = math.floor(SHADES * level + 0.5)
      paths[shade] = paths[shade] or {}
      table.insert(
        paths[shade],
        ("M%.1f %.1fh%.1fv%.1fH%.1fz"):format(x, top + MAP - k * height, width + 0.1, height + 0.1, x)
      )
    end
  end
  for shade = 1, SHADES do
    local fill = '<path d="%s" fill="rgb(%.0f,%.0f,%.0f)" shape-rendering="crispEdges"/>'
    local depth = shade / SHADES
    parts[#parts + 1] = paths[shade]
      and fill:format(table.concat(paths[shade]), 255 - 247 * depth, 255 - 207 * depth, 255 - 148 * depth)
  end
  local headings = frames.headings(self.stream)
  local legend = in_decibels and ("white to dark: 8 powers of ten, up to %.4g"):format(high)
    or ("white to dark: %.4g to %.4g"):format(low, high)
  parts[#parts + 1] = label(LEFT, top - 7, legend, "start")
    .. label(LEFT - 6, top + 9, headings[#headings], "end")
    .. label(LEFT - 6, top + MAP, headings[1], "end")
end

---@param stop number The stream's end time.
---@return string
function Plot:document(stop)
  local start = self.cells[1]
      and (self.cells[1].first < 0 or self.cells[1].first > stop * 0.9 and stop > 1e3)
      and self.cells[1].first
    or 0
  local span = math.max(stop - start, self.cells[1] and self.cells[#self.cells].last - start or 0, 1e-6)
  local function x_of(time)
    return LEFT + WIDTH * math.min((time - start) / span, 1)
  end
  local is_map, parts = self.size > MOST_PANELS, {}
  local count, height = is_map and 1 or math.max(self.size, 1), is_map and MAP or PANEL
  local bottom = count * (height + GAP)
  local tick = 10 ^ math.floor(math.log(span / 3, 10))
  tick = tick * (span / tick > 20 and 5 or span / tick > 10 and 2 or 1)
  for n = 0, math.floor(span / tick) do
    local time = (math.ceil(start / tick) + n) * tick
    parts[#parts + 1] = time <= start + span
        and ('<path d="M%.1f %dv5" stroke="%s"/>'):format(x_of(time), bottom, GREY) .. label(
          x_of(time),
          bottom + 18,
          ("%.12g s"):format(time),
          "middle"
        )
      or nil
  end
  for k = 1, count do
    local top = k * (height + GAP) - height
    parts[#parts + 1] = ('<rect x="%d" y="%d" width="%d" height="%d" fill="none" stroke="%s"/>'):format(
      LEFT,
      top,
      WIDTH,
      height,
      PALE
    )
    if is_map then
      self:heat_map(parts, x_of, top)
    elseif self.size > 0 then
      self:panel(parts, x_of, top, k, frames.headings(self.stream)[k])
    else
      for _, cell in ipairs(self.cells) do
        parts[#parts + 1] = ('<path d="M%.1f %dv%d" stroke="%s"/>'):format(x_of(cell.first), top, height, INK)
      end
      parts[#parts + 1] = label(LEFT, top - 7, "markers", "start")
    end
  end
  local head = '<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" '
    .. 'font-family="sans-serif" font-size="11" fill="%s">\n'
    .. '<rect width="100%%" height="100%%" fill="white"/>\n'
  return head:format(LEFT + WIDTH + 30, bottom + 30, GREY) .. table.concat(parts, "\n") .. "\n</svg>\n"
end

return plot
