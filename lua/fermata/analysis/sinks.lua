--- Where frames go. A sink is described once, and opened as a writer for each stream.
local check = require "fermata.check"
local core = require "fermata.native"
local frames = require "fermata.analysis.frames"
local printable = require "fermata.io.printable"
local session = require "fermata.session"

--- All but `write` are optional.
---@class fermata.Writer
---@field write fun(self: fermata.Writer, batch: string)
---@field finish? fun(self: fermata.Writer, time: number)
---@field reset? fun(self: fermata.Writer)
---@field close? fun(self: fermata.Writer)
---@field fixed? boolean Its frames cannot change their shape.

---@alias fermata.Sink fun(stream: fermata.Attributes, call_back: fun(action: function, value: any)): fermata.Writer

--- The writers of one stream.
---@class fermata.Sinks
---@field guard fun(action: function, ...) Calls a writer. Live, a failure must not stop the others.
---@field call_back fun(action: function, value: any) Calls the user.
---@field stream fermata.Attributes
---@field private sinks fermata.Sink[]
---@field private writers fermata.Writer[]
local Sinks = {}
Sinks.__index = Sinks

local CALLBACKS = check.set("setup", "frame", "reset", "finish")

local sinks = {}

--- Marks a writer's maker as a sink, where a bare function would be a callback.
---@param open fermata.Sink
---@return table
function sinks.custom(open)
  return setmetatable({ open_sink = open }, sinks)
end

---@param callbacks table
---@return fermata.Sink
local function calling(callbacks)
  return function(stream, call_back)
    local read = frames.reader(stream)
    local function relay(name)
      return function(_, value)
        return callbacks[name] and callbacks[name](value)
      end
    end
    relay "setup"(nil, stream)
    local function write(_, batch)
      for _, frame in ipairs(callbacks.frame and read(batch) or {}) do
        call_back(callbacks.frame, frame)
      end
    end
    return { write = write, finish = relay "finish", reset = relay "reset" }
  end
end

---@param list table
---@return fermata.Sink
local function collecting(list)
  setmetatable(list, frames.Frames)
  return function(stream)
    local read = frames.reader(stream)
    for key, value in pairs(stream) do
      list[key] = frames.ATTRIBUTES[key] and key ~= "burst" and value or nil
    end
    return {
      write = function(_, batch)
        read(batch, list)
      end,
      finish = function(_, time)
        list.duration = time
      end,
    }
  end
end

---@type fermata.Sink
local function logging(stream)
  local read, headings, count = frames.reader(stream), frames.headings(stream), 0
  local text = "stream: %d x %d, %s%g frames a second\n"
  io.stderr:write(text:format(stream.rows, stream.columns, stream.irregular and "at most " or "", stream.rate))
  local function write(_, batch)
    for _, frame in ipairs(read(batch)) do
      count = count + 1
      local parts = { ("%6d %10.4f s"):format(count, frame.time) }
      for index, value in ipairs(frame) do
        parts[index + 1] = ("%s %.5g"):format(printable.text(headings[index]), value)
      end
      io.stderr:write(table.concat(parts, "  "), "\n")
    end
  end
  return { write = write }
end

--- Checks what a user gives as a sink.
---@param target any
---@return fermata.Sink
function sinks.of(target)
  local metatable = getmetatable(target)
  if target == "log" then
    return logging
  elseif type(target) == "string" and target:find "^osc://" then
    return require("fermata.analysis.osc").sink(target)
  elseif type(target) == "string" then
    return require("fermata.analysis.files").sink(
      target == "-" and target or session.resolve(check.text("to: a path", target))
    )
  elseif type(target) == "function" then
    return calling { frame = target }
  elseif type(target) == "table" and rawget(target, "open_sink") then
    return target.open_sink
  elseif type(target) ~= "table" or metatable and metatable ~= frames.Frames then
    check.fail('to: a sink is a function, a table, a path, "log" or an Analysis, got %s', check.show(target))
  elseif metatable or next(target) == nil then
    return collecting(target)
  end
  check.fields("to: a table of callbacks", target, CALLBACKS)
  for _, name in ipairs(check.keys(target)) do
    if type(target[name]) ~= "function" then
      check.fail("to: %s must be a function, got %s", name, check.show(target[name]))
    end
  end
  return calling(target)
end

--- Checks them all, and adds them to a list.
---@param list fermata.Sink[]
---@param targets table As from table.pack.
---@return fermata.Sink[] added
function sinks.extend(list, targets)
  local added = {}
  for index = 1, targets.n or #targets do
    added[index] = sinks.of(targets[index])
  end
  table.move(added, 1, #added, #list + 1, list)
  return added
end

---@param stream fermata.Attributes
---@return fermata.Sinks
function sinks.new(stream)
  local function guard(action, ...)
    action(...)
  end
  return setmetatable({ stream = stream, sinks = {}, writers = {}, guard = guard, call_back = guard }, Sinks)
end

---@param list fermata.Sink[]
function Sinks:add(list)
  for _, sink in ipairs(list) do
    self.guard(function()
      self.writers[#self.writers + 1] = sink(self.stream, self.call_back)
      self.sinks[#self.writers] = sink
    end)
  end
end

---@param sink fermata.Sink
function Sinks:remove(sink)
  for index = #self.sinks, 1, -1 do
    if self.sinks[index] == sink then
      table.remove(self.sinks, index)
      self.writers = table.move(self.writers, 1, #self.writers, 1, {}) -- a walk may be under way
      table.remove(self.writers, index)
    end
  end
end

for _, method in ipairs { "write", "finish", "reset", "close" } do
  Sinks[method] = function(self, value)
    for _, writer in ipairs(value ~= "" and self.writers or {}) do
      if writer[method] then
        self.guard(writer[method], writer, value)
      end
    end
  end
end

--- After a change of parameters. Writers start again only if the stream is of another kind.
---@param stream fermata.Attributes
function Sinks:reshape(stream)
  local before = self.stream
  local alike = table.concat(frames.headings(stream), "\0") == table.concat(frames.headings(before), "\0")
  for _, writer in ipairs(alike and {} or self.writers) do
    if writer.fixed then
      check.fail "Analysis: the columns cannot change while they are being written or played"
    end
  end
  self.stream = stream
  for index, writer in ipairs(self.writers) do
    if not writer.fixed and not (alike and stream.rate == before.rate) then
      local _ = writer.close and writer:close()
      self.writers[index] = self.sinks[index](stream, self.call_back)
    end
  end
end

--- Tells of something that stops nothing.
---@param message string
function sinks.warn(message)
  printable.complain(check.place(core.where()) .. message)
end

return sinks
