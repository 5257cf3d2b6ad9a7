--- `Display`. Its tap joins the score with or without `--web`, so that a render or a replay plans just what
--- was played. web/feed.lua carries its frames to the page.
local board = require "fermata.web.board"
local check = require "fermata.check"
local core = require "fermata.native"
local mapping = require "fermata.signal.mapping"
local object = require "fermata.signal.object"
local parameter = require "fermata.signal.parameter"
local processes = require "fermata.score.processes"
local units = require "fermata.signal.units"

local MOST_CHANNELS = 16
local KIND = {
  name = "kind",
  kind = "choice",
  choices = { "waveform", "signal", "curves", "trace", "markers", "spectrum", "spectrogram", "bars", "vu" },
}
local FIELDS = check.set("kind", "name", "min", "max", "duration", "threshold", board.LOOKS)

---@alias fermata.DisplayKind "waveform"|"signal"|"curves"|"trace"|"markers"|"spectrum"|"spectrogram"|"bars"|"vu"

---@class fermata.DisplayOptions
---@field kind? fermata.DisplayKind
---@field name? string
---@field label? string
---@field min? number The lowest value shown; in dB for spectra and meters. By default the range follows the values.
---@field max? number
---@field duration? number The seconds that a scrolling display spans: 5.
---@field threshold? number A marker is set where the first value rises above this.
---@field bounds? number[] x, y, width and height, in shares of the panel.
---@field color? string

--- What `Display` returns. Its `label`, `bounds` and `color` can be assigned, and `:remove()` removes it.
---@class fermata.Display
local Display = { __name = "fermata.Display" }

local tiles = setmetatable({}, { __mode = "k" })

local remove = core.public(function(self)
  local tile = tiles[self] or check.fail "remove is a method; call it with a colon, as in display:remove()"
  tile.handle:stop()
end)

function Display:__index(key)
  return key == "remove" and remove or (board.LOOKS[key] or key == "name") and tiles[self][key] or nil
end

function Display:__newindex(key, value)
  if not board.LOOKS[key] then
    check.fail("Display: only label, bounds and color can be assigned, not '%s'", tostring(key))
  end
  board.restyle(tiles[self], key, value)
end

function Display:__tostring()
  return ("Display %s (%s)"):format(tiles[self].name, tiles[self].settings.kind)
end

--- A signal as it is heard where it sounds, like `Out`, and not as a run of its own.
---@param source fermata.Signal
---@return fermata.Signal
local function overheard(source)
  local props = core.props(source)
  if props.widget or props.is_control or props.is_overheard then
    return source
  end
  local out = core.props(mapping.out(source).input)
  return core.describe("out", { out[1], out[2], out[3], 1, label = "Display", is_overheard = true })
end

--- A Mapping is the one process that holds nothing open, so one leads the scope's silence to nowhere.
---@param tile fermata.Tile
---@param conductor fermata.Conductor
local function tap(tile, conductor)
  local source, editor = tile.source, conductor.editor
  local props = core.props(source)
  tile.settings.channels, tile.settings.labels = math.min(source.width, MOST_CHANNELS), {}
  tile.samples = core.scope(tile.settings.channels, conductor.rate // 2)
  for index, part in ipairs(props.widget and props.widget.parts or {}) do
    tile.settings.labels[index] = tostring(part.key or props.widget.name)
  end
  local analyser = props.live and props.live.columns.unit
  if analyser and core.props(analyser.input) and not conductor.engine:uses(analyser) then
    editor:rewire(analyser, core.props(analyser).schema.input.index, overheard(analyser.input))
  end
  local nowhere = core.describe("constant", { 0, label = "Display" })
  local lead = processes.public.Mapping {
    from = units.make(units.get "scope", { input = overheard(source) }, { data = tile.samples, label = "Display" }),
    to = parameter.property(nowhere, { name = "value", kind = "number", index = 1 }),
  }
  local part = editor:add { signal = lead, keeps_open = true }
  table.insert(tile.endings, function()
    part.over = true
    editor:touch()
  end)
end

local public = {}

--- Shows a signal or an analysis stream on the page of `--web`. It is not heard, and holds no score open.
---@param source fermata.Signal|fermata.Property|fermata.Stream
---@param kind? fermata.DisplayKind|fermata.DisplayOptions "waveform" for sound, and "curves" for streams and controls.
---@param options? fermata.DisplayOptions
---@return fermata.Display
function public.Display(source, kind, options)
  if getmetatable(source) == parameter.Property then
    source = mapping.signal_of(source)
  end
  local is_opened = type(source) == "table" and (getmetatable(source) or {}).__name == "fermata.Stream"
  local props = is_opened and {} or object.check("Display: what it shows", source)
  local given = type(kind) == "table" and kind or options or {}
  check.fields("Display", given, FIELDS, "option")
  local is_stream = is_opened or props.live ~= nil
  local is_slow = is_stream or props.mapping or props.is_control
  kind = type(kind) ~= "table" and kind or given.kind or is_slow and "curves" or "waveform"
  parameter.accept("Display", KIND, kind)
  local tile = board.new("Display", given)
  tile.source, tile.is_stream, tile.settings.kind = source, is_stream, kind
  tile.settings.duration = check.number("Display: duration, in seconds,", given.duration or 5, 0.1, 600)
  for _, key in ipairs { "min", "max", "threshold" } do
    tile.settings[key] = given[key] ~= nil and check.number("Display: " .. key, given[key]) or nil
  end
  if given.min and given.max and given.min >= given.max then
    check.fail("Display: min (%s) must be below max (%s)", given.min, given.max)
  end
  board.show(tile, function(t)
    return not is_opened and tap(tile, t.conductor)
  end)
  local self = setmetatable({}, Display)
  tiles[self] = tile
  return self
end

return { public = public }
