--- Where everything stands in a picture of a score, as plain data: tables, strings, finite numbers and
--- booleans. Across, it is in seconds; down, in pixels. `review/picture.lua` makes one of a loaded score.
local captions = require "fermata.review.captions"
local connections = require "fermata.review.connections"
local core = require "fermata.native"
local curve = require "fermata.review.curve"
local outline = require "fermata.review.outline"

---@class fermata.Span One pass of a box.
---@field start number
---@field stop number
---@field earliest? number From here on its end is flexible,
---@field latest? number up to here; nil if there is no bound.
---@field unfinished? boolean It goes on beyond the picture.
---@field timed_out? boolean
---@field cut? boolean It was stopped from outside before its trigger came.
---@field curve? number[][] An automation's: shares of the span, and heights from 0 to 1.

---@class fermata.Box
---@field kind "interval"|"automation"|"mapping"|"message"|"task"|"crowd" A crowd stands for many.
---@field form? string An interval's: "parallel", "sequence", "choice", "timeline" or "loop".
---@field name? string As in a trace.
---@field label string
---@field details? string
---@field condition? string
---@field trigger? string
---@field file? string
---@field line? integer
---@field parent? integer Its parent's index in `boxes`.
---@field next? integer That of the next box in its row.
---@field rank? integer Among the score's named intervals; the same in every picture of it.
---@field depth integer
---@field top number
---@field height number
---@field spans fermata.Span[]
---@field skipped? boolean
---@field repeats? number[] When a loop's later passes start.
---@field fade_in? number As a share of its first span.
---@field fade_out? number
---@field sound? { label: string, top: number, height: number, start: number, stop: number, peaks?: number[] }

---@class fermata.SyncLine
---@field time number
---@field room number From there to the end of its Timeline.
---@field top number
---@field bottom number
---@field joints number[] Where it meets its intervals.
---@field trigger? string

---@class fermata.Layout
---@field duration number
---@field height number
---@field boxes fermata.Box[] Parents before their children.
---@field syncs fermata.SyncLine[]
---@field links { start: number, stop: number, from: number, to: number }[] From an end to what follows it.
---@field cues? { time: number, label: string }[] In a picture of a performance.
---@field unreached string[] The names of intervals that are not in the picture because they never start.

local layout = { HEADER = 20 }

local LANE, GAP, MARK, PAD = 40, 5, 12, 5
local HEIGHTS = { automation = 44, mapping = 18, message = 16, task = 18, crowd = 18 }
local NARROWEST, NARROWEST_OPEN, MOST_ROWS, DEEPEST, TALLEST, MOST_SPANS = 4, 28, 24, 8, 3000, 4000

---@class fermata.Sheet
---@field chronicle any
---@field duration number
---@field pixel number In seconds.
---@field deepest integer
---@field spans integer How many have been made.
---@field ranks table<fermata.Node, integer>
---@field paused table<fermata.Node, boolean>

--- A Sequence that is a loop's pass needs no box, if it would have nothing to say.
---@param part fermata.Node
---@return boolean
local function is_bare_sequence(part)
  local timing = part.timing
  return part.props.label == "Sequence"
    and not (part.props.name or timing.trigger or timing.condition or captions.details(part))
end

--- The children that get boxes, and the signals of its own. Streams and a loop's pass are looked through.
---@param part fermata.Node
---@return fermata.Node[]
---@return fermata.Signal[]
local function contents_of(part)
  local shown, signals = {}, outline.signals(part)
  local function gather(parent)
    for _, child in ipairs(parent.children) do
      local is_pass = parent == part and part.form == "loop"
      if is_pass and is_bare_sequence(child) then
        gather(child)
      elseif not child.timing.is_stream or child.index and not is_pass and not parent.timing.is_stream then
        shown[#shown + 1] = child
      else
        gather(child)
        signals[#signals + 1] = is_pass and child.signal or nil
      end
    end
  end
  gather(part)
  return shown, part.timing.is_stream and { part.signal } or signals
end

---@param sheet fermata.Sheet
---@param part fermata.Node
---@param pass table
---@return fermata.Span
local function span_of(sheet, part, pass)
  local stop = math.min(pass.stop or math.huge, sheet.duration)
  local span =
    { start = pass.start, stop = stop, unfinished = stop ~= pass.stop or nil, timed_out = pass.timed_out or nil }
  span.cut = pass.cut or nil
  local timing, _, sync = part.timing, outline.place(part)
  local min, max = outline.bounds(part)
  if sheet.paused[part] or timing.trigger or sync and (timing.min or timing.max) then
    span.earliest = math.min(min and pass.earliest or pass.start, stop)
    span.latest = max and math.max(pass.timed_out and stop or pass.latest or stop, stop)
      or sync and not sync.trigger and stop
      or nil
  end
  span.curve = part.form == "automation" and curve.line(timing.points, pass) or nil
  return span
end

--- A box with its times and no more; nil if the part is not reached.
---@param sheet fermata.Sheet
---@param part fermata.Node
---@return table?
local function sketch(sheet, part)
  local passes, count, last_stop = sheet.chronicle:passes(part.id)
  local box, played = { part = part, spans = {} }, {}
  for _, pass in ipairs(passes) do
    local is_empty = played[1] and pass.stop == pass.start and played[1].stop ~= played[1].start
    played[#played + 1] = not pass.skipped and not is_empty and pass.start <= sheet.duration and pass or nil
  end
  local first, last = played[1] or passes[1], played[#played]
  if not first or first.start > sheet.duration then
    return nil
  elseif not last then
    box.skipped, box.spans[1] = true, { start = first.start, stop = first.start }
  elseif
    #played > 1
    and (
      count > #passes and passes[#passes].start < sheet.duration
      or (last.start - first.start) / (#played - 1) < 2 * NARROWEST * sheet.pixel
    )
  then
    box.count, box.spans[1] =
      count, { start = first.start, stop = math.min(math.max(last_stop, last.start), sheet.duration) }
  else
    box.passes = played
    for index, pass in ipairs(played) do
      box.spans[index] = span_of(sheet, part, pass)
    end
  end
  box.start, box.stop = box.spans[1].start, box.spans[#box.spans].stop
  return box
end

--- Puts each box in the first row that has room. What is too small, or finds none, joins a crowd.
---@param sheet fermata.Sheet
---@param boxes table[]
---@param in_turn boolean They never play at the same time.
---@return table[][]
local function rows_of(sheet, boxes, in_turn)
  local rows, crowds = {}, {}
  table.sort(boxes, function(a, b)
    return a.start < b.start or a.start == b.start and a.part.id < b.part.id
  end)
  for _, box in ipairs(boxes) do
    local is_mark = box.skipped or box.part.form == "message"
    local is_small = #boxes > MOST_ROWS
      and (is_mark and #boxes > 4 * MOST_ROWS or not is_mark and box.stop - box.start < NARROWEST * sheet.pixel)
    local kind, found = is_mark and "mark" or outline.FORMS[box.part.form] and "interval" or box.part.form, nil
    for _, row in ipairs(not is_small and rows or {}) do
      local is_free = row.stop <= box.start + 1e-9 or in_turn and kind == "interval"
      found = found or row.kind == kind and is_free and row or nil
    end
    if not found and not is_small and #rows < MOST_ROWS then
      found = { kind = kind, stop = 0 }
      rows[#rows + 1] = found
    end
    local crowd = crowds[#crowds]
    if found then
      found[#found + 1], found.stop = box, math.max(found.stop, is_mark and box.stop + 130 * sheet.pixel or box.stop)
    elseif crowd and box.start <= crowd.stop + 8 * NARROWEST * sheet.pixel then
      crowd.count, crowd.stop = crowd.count + 1, math.max(crowd.stop, box.stop)
    else
      crowds[#crowds + 1] = { count = 1, start = box.start, stop = box.stop }
    end
  end
  rows[#rows + 1] = crowds[1] and crowds
  return rows
end

---@param sheet fermata.Sheet
---@param box table
local function caption(sheet, box)
  local part = box.part
  local timing, name = part.timing, part.props.name
  box.rank, box.file, box.line = sheet.ranks[part], core.origin(part.signal)
  box.name, box.label, box.condition = name, name or part.props.label, captions.condition(part.props.condition)
  if outline.WRITERS[part.form] then
    box.kind, box.label, box.details = part.form, captions.writer(part)
    return
  end
  box.kind = outline.is_opaque(part) and "task" or "interval"
  box.form = box.kind == "interval" and (timing.is_stream and "parallel" or part.form) or nil
  box.details, box.trigger = not timing.is_stream and captions.details(part) or nil, captions.trigger(timing)
  if sheet.paused[part] and not box.trigger and not select(2, outline.place(part)) then
    box.trigger = ("/%s/trigger"):format(name)
  end
  box.details = box.count and ("%d passes"):format(box.count) or box.details
  local seconds = box.passes and box.passes[1].seconds or 0
  for _, fade in ipairs { "fade_in", "fade_out" } do
    local is_foreseen = fade == "fade_in" or not timing.trigger and not box.spans[1].unfinished
    box[fade] = seconds > 0
        and timing[fade]
        and is_foreseen
        and math.min(outline.seconds(part, timing[fade]) / seconds, 1)
      or nil
  end
end

--- Its waveform, with what rings on after its end.
---@param sheet fermata.Sheet
---@param box table
---@param label string
local function add_sound(sheet, box, label)
  local step = 1.5 * sheet.pixel
  local peaks = sheet.chronicle:peaks(
    box.part.id,
    box.start,
    box.start + step * ((sheet.duration - box.start) // step),
    math.floor((sheet.duration - box.start) / step)
  )
  while peaks and #peaks > (box.stop - box.start) / step and peaks[#peaks] < 2e-3 do
    peaks[#peaks] = nil
  end
  local stop = peaks and box.start + #peaks * step or box.stop
  box.sound = { label = label, top = box.height, height = LANE, start = box.start, stop = stop, peaks = peaks }
  box.height = box.height + LANE
end

--- Gives a box its captions, its height and its `inner` boxes, whose tops count from its own.
---@param sheet fermata.Sheet
---@param box table
---@param depth integer
local function fill(sheet, box, depth)
  box.depth, box.inner = depth, {}
  if not box.part then
    box.kind, box.label, box.height = "crowd", ("%d more"):format(box.count), HEIGHTS.crowd
    box.spans = { { start = box.start, stop = box.stop } }
    return
  end
  caption(sheet, box)
  sheet.spans, box.height = sheet.spans + #box.spans, HEIGHTS[box.kind] or layout.HEADER
  if box.skipped then
    box.height = layout.HEADER
    return
  elseif box.kind ~= "interval" then
    return
  end
  local part, boxes = box.part, {}
  local shown, signals = contents_of(part)
  local is_open = depth < sheet.deepest
    and not box.count
    and (box.stop - box.start) / #box.spans >= NARROWEST_OPEN * sheet.pixel
  for _, child in ipairs(is_open and shown or {}) do
    boxes[#boxes + 1] = sketch(sheet, child)
  end
  local in_turn = part.form == "sequence" or part.form == "loop" and part.children[1].form == "sequence"
  local rows, sound = rows_of(sheet, boxes, in_turn), captions.sound(signals)
  if sound or shown[1] and (not rows[1] or not rows[#rows].kind) then
    add_sound(sheet, box, sound or "")
  end
  if sound and not box.name and (part.timing.is_stream or part.form == "parallel") then
    box.label, box.sound.label = sound, ""
  end
  for _, row in ipairs(rows) do
    local tallest, headroom = 0, 0
    for _, child in ipairs(row) do
      fill(sheet, child, depth + 1)
      local sync = child.part and select(2, outline.place(child.part))
      tallest = math.max(tallest, child.height)
      headroom = (child.spans[1].earliest or sync and sync.trigger) and MARK or headroom
    end
    for _, child in ipairs(row) do
      child.top, box.inner[#box.inner + 1] = box.height + headroom, child
    end
    box.height = box.height + headroom + tallest + GAP
  end
  box.height = box.height + (rows[1] and PAD - GAP or 0)
  if part.form == "loop" and part.children[1] then
    local pass = sketch(sheet, part.children[1])
    box.repeats = {}
    for index = 2, pass and #pass.spans or 0 do
      box.repeats[index - 1] = pass and pass.spans[index].start
    end
  end
end

--- A tail may be drawn behind the next waveform, but not behind other boxes.
---@param box fermata.Box
---@param following table
local function cut_tail(box, following)
  local sound = box.sound
  if sound and sound.peaks and not following.sound and sound.stop > following.start then
    local step = (sound.stop - sound.start) / #sound.peaks
    sound.peaks = table.move(sound.peaks, 1, math.floor((following.start - sound.start) / step), 1, {})
    sound.stop = sound.start + #sound.peaks * step
  end
end

--- Adds a box and all within it to the result, with tops that count from the picture's.
---@param result fermata.Layout
---@param box table
local function publish(result, box)
  result.boxes[#result.boxes + 1] = box
  local index = #result.boxes
  if box.sound then
    box.sound.top = box.top + box.sound.top
  end
  for _, child in ipairs(box.inner) do
    child.top, child.parent = box.top + child.top, index
  end
  for _, span in ipairs(box.form == "timeline" and box.inner[1] and box.spans or {}) do
    connections.add(result, box, span, layout.HEADER / 2)
  end
  for position, child in ipairs(box.inner) do
    local before = box.inner[position - 1]
    if before and before.top == child.top then
      before.next = #result.boxes + 1
      cut_tail(before, child)
    end
    publish(result, child)
  end
  box.part, box.inner, box.passes, box.count, box.start, box.stop = nil, nil, nil, nil, nil, nil
end

--- Numbers the named parts within one, in the order of the score.
---@param top fermata.Node
---@return table<fermata.Node, integer>
local function ranks_of(top)
  local ranks, count, stack = {}, 0, { top }
  while stack[1] do
    local part = table.remove(stack)
    if part.props.name and part ~= top then
      count, ranks[part] = count + 1, count + 1
    end
    for index = #part.children, 1, -1 do
      stack[#stack + 1] = part.children[index]
    end
  end
  return ranks
end

--- Lays out what a chronicle holds. Detail is left out until the picture has a sensible size.
---@param chronicle any
---@param parts fermata.Node[]
---@param settings { duration: number, width: number, paused?: table<fermata.Node, boolean> }
---@return fermata.Layout
function layout.of(chronicle, parts, settings)
  local top = parts[1]
  -- The root gets no box, nor does the interval that lets Lua stop what the script returned.
  while
    (top == parts[1] or top.props.part)
    and #top.children == 1
    and top.children[1].index
    and #outline.signals(top) == 0
  do
    top = top.children[1]
  end
  local result = { duration = settings.duration, height = 0, boxes = {}, syncs = {}, links = {}, unreached = {} }
  local sheet = {
    chronicle = chronicle,
    duration = settings.duration,
    pixel = settings.duration / settings.width,
    paused = settings.paused or {},
  }
  sheet.ranks = ranks_of(top)
  for deepest = DEEPEST, 1, -1 do
    sheet.deepest, sheet.spans = deepest, 0
    local box = sketch(sheet, top) or assert(sketch(sheet, parts[1]))
    fill(sheet, box, 0)
    if box.height <= TALLEST and sheet.spans <= MOST_SPANS or deepest == 1 then
      box.top = box.spans[1].earliest and MARK or 0
      result.height = box.top + box.height
      publish(result, box)
      break
    end
  end
  for _, part in ipairs(parts) do
    result.unreached[#result.unreached + 1] = part.props.name
        and select(2, chronicle:passes(part.id)) == 0
        and part.props.name
      or nil
  end
  return result
end

return layout
