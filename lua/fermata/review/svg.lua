--- A layout as an SVG document.
local layout = require "fermata.review.layout"
local markup = require "fermata.review.canvas"

local escaped, fitted = markup.escaped, markup.fitted
local MARGIN, HEADER = 24, layout.HEADER
local COLOURS = { "#2f6fb3", "#c9602b", "#23866f", "#8a55b0", "#b0830f", "#bf456c", "#5a7f24", "#2a8299" }
local STEPS = { 1800, 600, 300, 120, 60, 30, 15, 10, 5, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.001 }
local FRAME, PAPER = "#66707c", "#fcfbf8"
local STYLE = ([[
text{font:11px Inter,"Segoe UI",Helvetica,Arial,sans-serif;fill:currentColor}
.title{font-size:17px;font-weight:600;fill:#20252b}.note{fill:#66707c}.name{font-weight:600}
.small{font-size:10px}.halo{stroke:PAPER;stroke-width:3;stroke-linejoin:round;fill:PAPER}
.grid{stroke:#e9e6df}.ruler{stroke:#9aa1a9;fill:none}
.box{fill:currentColor;fill-opacity:.09}.frame{fill:currentColor;fill-opacity:.035}
.edge{stroke:currentColor;stroke-opacity:.75;fill:none}.dashed{stroke-dasharray:4 3}.dotted{stroke-dasharray:1 3}
.line{stroke:currentColor;stroke-width:1.5;fill:none;stroke-linejoin:round}.solid{fill:currentColor}
.wave{fill:currentColor;fill-opacity:.62}.faint{fill:currentColor;fill-opacity:.2}
.arc{fill:PAPER;stroke:currentColor;stroke-width:1.6}
.hollow{fill:PAPER;stroke:currentColor;stroke-width:1.3}.ink{color:#20252b}.cue{color:#c2352b}.off{color:#949ba3}
]]):gsub("PAPER", PAPER)

local svg = {}

---@param seconds number
---@param step number
---@return string
local function time_label(seconds, step)
  local decimals = math.max(math.ceil(-math.log(step, 10) - 1e-9), 0)
  if step < 1 and seconds < 60 then
    return ("%." .. decimals .. "f s"):format(seconds)
  end
  local rest = ("%0" .. (decimals > 0 and 3 + decimals or 2) .. "." .. decimals .. "f"):format(seconds % 60)
  return seconds >= 3600 and ("%d:%02d:%s"):format(seconds // 3600, seconds // 60 % 60, rest)
    or ("%d:%s"):format(seconds // 60, rest)
end

---@param canvas fermata.Canvas
---@param seconds number
---@param top number
---@param bottom number
local function draw_ruler(canvas, seconds, top, bottom)
  local step = 3600 * math.ceil(seconds / 36000)
  for _, smaller in ipairs(STEPS) do
    step = smaller * canvas.scale >= 64 and smaller or step
  end
  canvas:add('<path class="ruler" d="M%s %sH%s"/>', MARGIN, top, canvas.right)
  for index = 0, math.floor(seconds / step + 1e-9) do
    local x = canvas:x(index * step)
    canvas:add('<path class="grid" d="M%s %sV%s"/><path class="ruler" d="M%s %sv-5"/>', x, top, bottom, x, top)
    canvas:text(x + 3, top - 5, time_label(index * step, step), canvas.right + MARGIN - x, "note small")
  end
end

--- Peaks from `first` to `last`, mirrored about the lane's middle.
---@param canvas fermata.Canvas
---@param sound table
---@param first integer
---@param last integer
---@param class string
---@param gain number
local function draw_peaks(canvas, sound, first, last, class, gain)
  local upper, lower, before, loudest = {}, {}, 0, 0
  for index = first, last do
    local height = math.floor(math.min(sound.peaks[index] * gain, 1) ^ 0.7 * (sound.height - 4) + 0.5)
    upper[#upper + 1], lower[last - index + 1] = ("1 %d"):format(before - height), ("-1 %d"):format(before - height)
    before, loudest = height, math.max(loudest, height)
  end
  if loudest > 0 then
    local step = (sound.stop - sound.start) / #sound.peaks
    local path = ("M0 0l%sv%dl%sz")
      :format(table.concat(upper, " "), 2 * before, table.concat(lower, " "))
      :gsub(" %-", "-")
    local format = '<path class="%s" transform="matrix(%s 0 0 .5 %s %s)" d="%s"/>'
    canvas:add(
      format,
      class,
      ("%.4f"):format(step * canvas.scale),
      canvas:x(sound.start + (first - 1) * step),
      sound.top + sound.height / 2 - 2,
      path
    )
  end
end

---@param canvas fermata.Canvas
---@param box fermata.Box
---@param gain number
local function draw_sound(canvas, box, gain)
  local sound, first =
    box.sound, --[[@as table]]
    box.spans[1]
  local left, right, middle = canvas:x(first.start), canvas:x(first.stop), sound.top + sound.height / 2 - 2
  if sound.peaks and sound.peaks[1] then
    local share = (box.spans[#box.spans].stop - sound.start) / (sound.stop - sound.start)
    local inside = math.min(math.floor(share * #sound.peaks + 0.5), #sound.peaks)
    draw_peaks(canvas, sound, 1, inside, "wave", gain)
    draw_peaks(canvas, sound, inside + 1, #sound.peaks, "faint", gain)
  end
  for _, span in ipairs(box.spans) do
    canvas:add('<path class="edge" opacity=".35" d="M%s %sH%s"/>', canvas:x(span.start), middle, canvas:x(span.stop))
  end
  for _, fade in ipairs { { left, box.fade_in or 0 }, { right, -(box.fade_out or 0) } } do
    if math.abs(fade[2]) * (right - left) > 4 then
      canvas:add(
        '<path class="edge" opacity=".45" d="M%s %sl%s %s"/>',
        fade[1],
        sound.top + sound.height - 2,
        fade[2] * (right - left),
        2 - sound.height
      )
    end
  end
end

--- The outline is dashed from the min on; above it, the range in which the end may fall.
---@param canvas fermata.Canvas
---@param box fermata.Box
---@param span fermata.Span
---@param limit number How far to the right the range may be drawn.
local function draw_span(canvas, box, span, limit)
  local class = (box.sound or box.kind ~= "interval") and "box" or "frame"
  local left, top, bottom = canvas:x(span.start) + 0.5, box.top + 0.5, box.top + box.height - 0.5
  local right = math.max(canvas:x(span.stop) - 0.5, left + 1)
  local firm = math.max(math.min(span.earliest and canvas:x(span.earliest) or right, right), left)
  canvas:add('<rect class="%s" x="%s" y="%s" width="%s" height="%s"/>', class, left, top, right - left, bottom - top)
  local closed = firm == right and not span.unfinished and "z" or ""
  canvas:add('<path class="edge" d="M%s %sH%sV%sH%s%s"/>', firm, top, left, bottom, firm, closed)
  if firm < right then
    local format = span.unfinished and "M%s %sH%sM%s %sH%s" or "M%s %sH%sL%s %sH%s"
    canvas:add('<path class="edge dashed" d="' .. format .. '"/>', firm, top, right, right, bottom, firm)
  end
  if span.earliest then
    local is_bounded = span.latest and canvas:x(span.latest) <= limit + 0.6 and canvas:x(span.latest) < canvas.right
    local last = math.max(math.min(span.latest and canvas:x(span.latest) or right + 26, limit), right)
    local y = top - 4
    last = is_bounded and last or math.max(last, right + 14)
    canvas:add('<path class="edge dashed" d="M%s %sH%s"/>', firm, y, last)
    canvas:add(
      '<path class="edge" d="M%s %sv6M%s %s%s"/>',
      firm,
      y - 3,
      is_bounded and last or last - 4,
      y - 3,
      is_bounded and "v6" or "l4 3-4 3"
    )
  end
  if box.trigger and not span.unfinished and not span.cut then
    canvas:fermata(right, top - 2)
  end
  if span.curve then
    local points = {}
    for index, point in ipairs(span.curve) do
      points[index] = ("%.1f %.1f"):format(
        left + point[1] * (right - left),
        bottom - 3 - point[2] * (box.height - HEADER - 3)
      )
    end
    local line = table.concat(points, " ")
    canvas:add('<path class="faint" d="M%s %sL%sV%sz"/><path class="line" d="M%s"/>', left, bottom, line, bottom, line)
  end
end

---@param canvas fermata.Canvas
---@param box fermata.Box
---@param span fermata.Span
---@param performed boolean
local function draw_header(canvas, box, span, performed)
  local x, right = canvas:x(span.start) + 6, canvas:x(span.stop) - 6
  local y = box.top + math.min(HEADER, box.height) / 2 + 4
  local _, wanted = fitted(box.label, math.huge)
  if box.condition then
    canvas:diamond(x + 3, y - 4, "solid")
    x = x + 11
  end
  local trigger = performed and span.timed_out and box.trigger and "timed out: " .. box.trigger or box.trigger
  right = right - canvas:text(right, y, trigger, -math.max(right - x - wanted - 10, 1), "") - (trigger and 6 or 0)
  local words = { box.name and box.form ~= "parallel" and box.form or nil }
  words[#words + 1] = box.sound and box.sound.label ~= "" and box.sound.label or nil
  words[#words + 1] = box.details
  local pieces = {
    { box.label, box.name and "name" or "" },
    { box.condition and "if " .. box.condition, "" },
    { table.concat(words, " · "):gsub(" · › ", " › "), "note small" },
  }
  canvas:line(x, y, pieces, right - x)
end

--- A message, or what was skipped: it takes no time, and so is a sign with words beside it.
---@param canvas fermata.Canvas
---@param box fermata.Box
---@param limit number Where the next one in its row starts.
local function draw_mark(canvas, box, limit)
  local y = box.top + box.height / 2
  for index, span in ipairs(box.spans) do
    local x, text = canvas:x(span.start), box.label
    local room = (box.spans[index + 1] and canvas:x(box.spans[index + 1].start) or limit) - x - 18
    if box.skipped then
      text = ("%s: skipped%s"):format(text, box.condition and ", if " .. box.condition or "")
      local _, width = fitted(text, room)
      canvas:add(
        '<rect class="edge dotted" x="%s" y="%s" width="%s" height="%s" rx="3"/>',
        x + 0.5,
        box.top + 0.5,
        width + 24,
        box.height - 1
      )
      canvas:diamond(x + 9, y, "hollow")
      canvas:text(x + 17, y + 4, text, math.max(room, 0), "")
    else
      canvas:add('<circle class="solid" cx="%s" cy="%s" r="3.5"/>', x, y)
      local is_last = limit >= canvas.right and room < 100
      canvas:text(
        is_last and x - 8 or x + 8,
        y + 4,
        index == 1 and text or nil,
        is_last and -120 or math.max(room, 0),
        "small"
      )
    end
  end
end

--- A colour for each box: what has a name takes a new one, and passes it on to what it holds.
---@param boxes fermata.Box[]
---@return string[]
local function colours_of(boxes)
  local colours = {}
  for index, box in ipairs(boxes) do
    local inherited = colours[box.parent] or box.sound and COLOURS[1] or FRAME
    local own = box.rank and box.parent and COLOURS[(box.rank - 1) % #COLOURS + 1]
    colours[index] = own or inherited == FRAME and box.sound and COLOURS[#COLOURS] or inherited
  end
  return colours
end

--- A range stops short of the next one in its row, and of its parent's end.
---@param boxes fermata.Box[]
---@param index integer
---@param number integer Of the span.
---@return number
local function reach_of(boxes, index, number)
  local box, parent = boxes[index], boxes[boxes[index].parent]
  local following = box.spans[number + 1] or box.next and boxes[box.next].spans[1]
  return following and following.earliest or parent and parent.spans[#parent.spans].stop or math.huge
end

---@param canvas fermata.Canvas
---@param picture fermata.Layout
local function draw_boxes(canvas, picture)
  local colours, loudest = colours_of(picture.boxes), 0.01
  for _, box in ipairs(picture.boxes) do
    for _, peak in ipairs(box.sound and box.sound.peaks or {}) do
      loudest = math.max(loudest, peak)
    end
  end
  for index, box in ipairs(picture.boxes) do
    local place = box.file and (" (%s:%d)"):format(box.file:match "[^/]*$", box.line) or ""
    canvas:add(
      "<g %s><title>%s</title>",
      box.skipped and 'class="off"' or ('color="%s"'):format(colours[index]),
      escaped(box.label .. place)
    )
    if box.skipped or box.kind == "message" then
      local following = picture.boxes[box.next]
      draw_mark(canvas, box, following and canvas:x(following.spans[1].start) or canvas.right + MARGIN)
    else
      for number, span in ipairs(box.spans) do
        draw_span(canvas, box, span, canvas:x(reach_of(picture.boxes, index, number)))
      end
      for _, time in ipairs(box.repeats or {}) do
        canvas:add(
          '<path class="edge" opacity=".5" d="M%s %sv%s"/>',
          canvas:x(time),
          box.top + HEADER - 3,
          box.height - HEADER + 3
        )
      end
      if box.sound then
        draw_sound(canvas, box, 1 / loudest)
      end
      for number, span in ipairs(box.spans) do
        if number == 1 or #box.spans <= 8 then
          draw_header(canvas, box, span, picture.cues ~= nil)
        end
      end
    end
    canvas:add "</g>"
  end
end

---@param canvas fermata.Canvas
---@param picture fermata.Layout
local function draw_connections(canvas, picture)
  canvas:add '<g class="ink">'
  for _, link in ipairs(picture.links) do
    local from, to = canvas:x(link.start), canvas:x(link.stop)
    canvas:add('<path class="edge" d="M%s %sV%sH%s"/>', from, link.from, link.to, to)
    canvas:add(
      '<circle class="solid" cx="%s" cy="%s" r="2"/><path class="solid" d="M%s %sl-4 3v-6z"/>',
      from,
      link.from,
      to + (to - from < 4 and 4 or 0),
      link.to
    )
  end
  for _, sync in ipairs(picture.syncs) do
    local x = canvas:x(sync.time)
    canvas:add('<path class="line" d="M%s %sV%s"/>', x, sync.top, sync.bottom)
    for _, y in ipairs(sync.joints) do
      canvas:add('<circle class="hollow" cx="%s" cy="%s" r="3"/>', x, y)
    end
    if sync.trigger then
      canvas:fermata(x, sync.top - 2)
      local fits = select(2, fitted(sync.trigger, math.huge)) + 10 < sync.room * canvas.scale
      canvas:text(
        fits and x + 10 or x - 10,
        sync.top - (fits and 3 or 7),
        sync.trigger,
        fits and 400 or -x,
        "small",
        true
      )
    end
  end
  canvas:add "</g>"
end

--- Each cue is a pin, with its words if there is room; a line leads down from those that have them.
---@param canvas fermata.Canvas
---@param picture fermata.Layout
---@param top number
---@param bottom number
local function draw_cues(canvas, picture, top, bottom)
  local pinned, written = -math.huge, { -math.huge, -math.huge }
  canvas:add '<g class="cue">'
  for _, cue in ipairs(picture.cues) do
    local x = canvas:x(cue.time)
    local row = x >= written[1] and 1 or x >= written[2] and 2
    if row then
      local y = top + 12 * row
      written[row] = x
        + 14
        + canvas:text(x + 6, y, cue.label, math.min(canvas.right + MARGIN - x - 6, 160), "small", true)
      canvas:add(
        '<path class="edge dotted" d="M%s %sV%s"/><circle class="solid" cx="%s" cy="%s" r="2.5"/>',
        x,
        y,
        bottom,
        x,
        y - 3.5
      )
    elseif x - pinned >= 2 then
      canvas:add('<path class="edge" d="M%s %sv3"/>', x, top)
    end
    pinned = (row or x - pinned >= 2) and x or pinned
  end
  canvas:add "</g>"
end

---@param canvas fermata.Canvas
---@param picture fermata.Layout
---@param y number
local function draw_legend(canvas, picture, y)
  local x, seen = MARGIN, { sync = picture.syncs[1] }
  for _, box in ipairs(picture.boxes) do
    seen.trigger, seen.flexible = seen.trigger or box.trigger, seen.flexible or box.spans[1].earliest
    seen.condition = seen.condition or box.condition
  end
  canvas:add('<g color="%s">', FRAME)
  local function entry(text, indent)
    x = x + indent + canvas:text(x + indent, y, text, 200, "small") + 12
  end
  if seen.trigger or seen.sync and seen.sync.trigger then
    canvas:fermata(x + 6, y)
    entry("trigger", 17)
  end
  if seen.flexible then
    canvas:add(
      '<path class="edge dashed" d="M%s %sh25"/><path class="edge" d="M%s %sv6m25 0v-6"/>',
      x,
      y - 3.5,
      x,
      y - 6.5
    )
    entry("from min to max", 31)
  end
  if seen.condition then
    canvas:diamond(x + 5, y - 3.5, "solid")
    entry("condition", 14)
  end
  if seen.sync then
    canvas:add(
      '<path class="line" d="M%s %sv13"/><circle class="hollow" cx="%s" cy="%s" r="3"/>',
      x + 4,
      y - 10,
      x + 4,
      y - 3.5
    )
    entry("sync", 13)
  end
  if picture.unreached[1] then
    local names = table.concat(picture.unreached, ", ", 1, math.min(#picture.unreached, 40))
    canvas:text(canvas.right, y, "never reached: " .. names, -math.max(canvas.right - x - 20, 1), "small")
  end
  canvas:add "</g>"
end

---@param picture fermata.Layout
---@param settings { width: number, title: string, subtitle: string } The width that it was laid out for.
---@return string
function svg.document(picture, settings)
  local canvas = markup.new(MARGIN, settings.width, picture.duration)
  local ruler = 66
  local top = ruler + (picture.cues and picture.cues[1] and 32 or 10)
  local bottom = top + picture.height + 6
  local width, height = settings.width + 2 * MARGIN, bottom + 32
  canvas:add(
    '<svg xmlns="http://www.w3.org/2000/svg" width="%s" height="%s" viewBox="0 0 %s %s">',
    width,
    height,
    width,
    height
  )
  canvas:add("<title>%s</title><style>%s</style>", escaped(settings.title), STYLE)
  canvas:add('<rect width="%s" height="%s" rx="8" fill="%s"/>', width, height, PAPER)
  canvas:text(MARGIN, 34, settings.title, settings.width / 3, "title")
  canvas:text(canvas.right, 34, settings.subtitle, -settings.width * 0.45, "note")
  draw_ruler(canvas, picture.duration, ruler, bottom)
  if picture.cues then
    draw_cues(canvas, picture, ruler + 1, bottom)
  end
  canvas:add('<g transform="translate(0 %s)">', top)
  draw_boxes(canvas, picture)
  draw_connections(canvas, picture)
  canvas:add "</g>"
  draw_legend(canvas, picture, bottom + 18)
  canvas:add "</svg>\n"
  return table.concat(canvas, "\n")
end

return svg
