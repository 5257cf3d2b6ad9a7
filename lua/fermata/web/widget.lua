--- What widgets have in common. Each of a widget's values is a *part*: a Control of its own, so that a
--- gesture reaches the engine without a detour through Lua.
local board = require "fermata.web.board"
local check = require "fermata.check"
local core = require "fermata.native"
local object = require "fermata.signal.object"
local parts = require "fermata.web.parts"
local session = require "fermata.session"
local targets = require "fermata.web.targets"
local task = require "fermata.live.task"
local time = require "fermata.live.time"

--- The fields that every widget takes.
---@class fermata.WidgetOptions
---@field name? string Its address is /name. By default: slider1, slider2 and so on.
---@field label? string By default: its name, or that of what it is mapped to.
---@field min? number 0. With neither this nor max, it takes the range of what it is mapped to.
---@field max? number 1.
---@field value? any What it starts with.
---@field scale? "linear"|"log"
---@field unit? string Shown after the value.
---@field bounds? number[] x, y, width and height, in shares of the panel.
---@field color? string
---@field target? any A signal or a table, with `key`; a capitalised property; an address; a Remote; a MidiOut.
---@field key? any The target's parameter, method, OSC address or controller number; or a list, one a value.
---@field on_change? function

local COMMON = check.set("name", "min", "max", "value", "scale", "unit", "target", "key", "on_change", board.LOOKS)

---@class fermata.Widget: fermata.Tile
---@field parts fermata.WidgetPart[]
---@field signal fermata.Signal
---@field min number
---@field max number
---@field reactions fun(part: fermata.WidgetPart?, ...: any)[] Called as a task, with what `on_change` gets.
---@field hear? fun(...: any) Takes a message to its address that no part has taken.
---@field state? fun(): any What the page shows beyond the parts' values.
---@field accepts? fun(values: any[]): any Whether a page may send these to its address.
---@field release? fun(address: string, values: any[]): string?, any[]? What a page holds by such a message,
--- and the values that let go of it; no values if this one does.

local widget = {}

--- Checks the common fields. A string stands for the field `shorthand`, or for the name.
---@param kind string
---@param given any
---@param own table<string, any> Its other fields.
---@param shorthand? string
---@return fermata.Widget
---@return table given
function widget.new(kind, given, own, shorthand)
  given = type(given) == "string" and { [shorthand or "name"] = given } or given == nil and {} or given
  if check.fields(kind, given, check.set(COMMON, own)) > 0 and not own[1] then
    check.fail("%s takes its fields by name, as in %s { min = 0, max = 10 }", kind, kind)
  end
  local self = board.new(kind, given) --[[@as fermata.Widget]]
  self.min, self.max = check.number(kind .. ": min", given.min or 0), check.number(kind .. ": max", given.max or 1)
  if self.min >= self.max then
    check.fail("%s: min (%s) must be below max (%s)", kind, self.min, self.max)
  elseif given.scale ~= nil and given.scale ~= "linear" and (given.scale ~= "log" or self.min <= 0) then
    check.fail('%s: scale must be "linear", or "log" with a min above 0, got %s', kind, check.show(given.scale))
  end
  self.has_range, self.logarithmic = given.min ~= nil or given.max ~= nil, given.scale == "log"
  self.unit = given.unit ~= nil and check.text(kind .. ": unit", given.unit) or nil
  self.parts, self.reactions, self.follows = {}, {}, given.value == nil
  widget.react(self, "on_change", given.on_change)
  return self, given
end

--- Has a function of the user's called with each change, or with those that `wanted` picks.
---@param self fermata.Widget
---@param field string
---@param action any
---@param wanted? fun(...: any): any
function widget.react(self, field, action, wanted)
  if action ~= nil and type(action) ~= "function" then
    check.fail("%s: %s must be a function, got %s", self.kind, field, check.show(action))
  end
  self.reactions[#self.reactions + 1] = action
    and function(_, ...)
      return (not wanted or wanted(...)) and action(...)
    end
end

--- Tells the target and `on_change`, each in a task of its own.
---@param self fermata.Widget
---@param part fermata.WidgetPart?
---@param ... any
function widget.tell(self, part, ...)
  local conductor = session.current.conductor --[[@as fermata.Conductor]]
  for _, reaction in ipairs(self.scope.over and {} or self.reactions) do
    task.join(conductor, self.scope, conductor.now, reaction, { on_error = self.on_error }, part, ...)
  end
end

--- As `on`, for as long as the widget lasts.
---@param self fermata.Widget
---@param address string
---@param action function
function widget.listen(self, address, action)
  local handle = time.public.on(address, action)
  table.insert(self.endings, function()
    handle:stop()
  end)
end

--- The values of one gesture, such as a puck's two, are told together at the end of their frame.
---@param self fermata.Widget
---@param conductor fermata.Conductor
---@param part fermata.WidgetPart
---@param value any
local function changed(self, conductor, part, value)
  local group = part.group
  if not group then
    widget.tell(self, part, table.unpack(part.index and { part.index, value } or { value }))
  elseif not group.is_due then
    group.is_due = true
    conductor.agenda:add {
      frame = conductor.now,
      action = function()
        local values = parts.values(group)
        values[#values + 1], group.is_due = group.index, false
        widget.tell(self, part, table.unpack(values))
      end,
    }
  end
end

---@param self fermata.Widget
---@param conductor fermata.Conductor
local function watch(self, conductor)
  for _, part in ipairs(self.reactions[1] and not self.tells_itself and self.parts or {}) do
    if self.settings.mode == "contact" then
      widget.listen(self, part.address, function(value)
        return value ~= self.min and value ~= 0 and changed(self, conductor, part, self.max)
      end)
    else
      table.insert(
        self.endings,
        parts.watch(part, conductor, function(value)
          return (not self.accepts or self.accepts { value }) and changed(self, conductor, part, value)
        end)
      )
    end
  end
end

--- The widget as users hold it: its only part, or its parts side by side.
---@param self fermata.Widget
---@return fermata.Signal
local function dress(self)
  local first = self.parts[1]
  local signal = first.key and parts.join(self) or first.control
  local props = core.props(signal)
  props.label, props.widget = self.kind, self
  props.methods = object.methods {
    remove = function()
      self.handle:stop()
    end,
  }
  for key in pairs(board.LOOKS) do
    props.schema[key] = {
      name = key,
      get = function()
        return self[key]
      end,
      set = function(_, value)
        board.restyle(self, key, value)
      end,
    }
  end
  return signal
end

--- Finishes a widget that has its parts and its settings.
---@param self fermata.Widget
---@param given table
---@return fermata.Signal
function widget.finish(self, given)
  local heard = session.current.heard
  self.signal, heard[self.address] = dress(self), heard[self.address] or true
  if self.parts[1].key and not self.hear then
    function self.hear(...)
      parts.spread(self, { ... })
    end
  end
  local connect = targets.join(self, given.target, given.key)
  board.show(self, function(t)
    t.conductor.editor:declare(self.address)
    for _, part in ipairs(self.parts) do
      t.conductor.editor:declare(part.address)
    end
    watch(self, t.conductor)
    if self.hear then
      widget.listen(self, self.address, self.hear)
    end
    return connect and widget.listen(self, connect.address, connect.action)
  end)
  return self.signal
end

return widget
