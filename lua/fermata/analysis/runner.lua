--- A graph that runs on the control thread, and sends what comes out to its sinks.
local check = require "fermata.check"
local core = require "fermata.native"
local graph = require "fermata.analysis.graph"
local scripted = require "fermata.analysis.scripted"

---@class fermata.Runner
---@field input fermata.Attributes
---@field output fermata.Attributes
---@field warnings string[]
---@field sinks? fermata.Sinks
---@field native table The graph in C. Each call that feeds it returns a batch.
---@field package handlers table<integer, function>
local Runner = {}
Runner.__index = Runner

local runner = {}

---@param nodes fermata.Graph
---@param input fermata.Attributes
---@return fermata.Runner
function runner.open(nodes, input)
  local handlers = {}
  for index, node in ipairs(nodes) do
    handlers[index] = node.operator and node.operator.script and scripted.new(node) or nil
  end
  local copy = {} -- C keeps memory in it
  for key, value in pairs(input) do
    copy[key] = value
  end
  local native, output, warnings = core.open_analysis(graph.elements(nodes), copy, handlers)
  if not native then
    check.fail("Analysis: %s", output)
  end
  return setmetatable(
    { native = native, handlers = handlers, input = input, output = output, warnings = warnings },
    Runner
  )
end

--- Calls a method of the graph in C, and passes on the frames that come of it.
---@param method string
---@param ... any
---@return string batch
---@return any
function Runner:call(method, ...)
  local batch, more = self.native[method](self.native, ...)
  if self.sinks then
    self.sinks:write(batch)
  end
  return batch, more
end

---@param batch string
function Runner:write(batch)
  self:call("feed", batch)
end

---@param time number
---@return string batch
function Runner:finish(time)
  local batch = self:call("finish", time)
  if self.sinks then
    self.sinks:finish(time)
  end
  return batch
end

function Runner:reset()
  self:call "reset"
  if self.sinks then
    self.sinks:reset()
  end
end

--- Applies a change at once, or sets up its operator and all after it again. If that fails, nothing
--- has changed.
---@param nodes fermata.Graph With the change.
---@param change fermata.GraphChange
function Runner:change(nodes, change)
  local position = change.position
  if change.param.immediate and self.handlers[position] then
    self.handlers[position]("set", change)
  elseif change.param.immediate then
    self.native:set(position - 1, change.param.index, change.value)
  else
    local fresh = runner.open(nodes, self.input)
    if self.sinks then
      self.sinks:reshape(fresh.output)
    end
    fresh.native:carry_over(self.native, position - 1)
    table.move(self.handlers, 1, position - 1, 1, fresh.handlers)
    self.native:close()
    self.native, self.handlers, self.output, self.warnings = fresh.native, fresh.handlers, fresh.output, fresh.warnings
  end
end

---@param added fermata.Sink[]
function Runner:add(added)
  return not self.closed and self.sinks:add(added)
end

function Runner:close()
  self.closed = true
  self.native:close()
  if self.sinks then
    self.sinks:close()
  end
end

Runner.__close = Runner.close

return runner
