--- One instance of an operator written in Lua, as the graph in C calls it.
local check = require "fermata.check"
local frames = require "fermata.analysis.frames"
local setting = require "fermata.analysis.setting"

local USUAL_BURST = 64

local scripted = {}

--- A handler. It is called with a verb and a value; "set" takes a change.
---@param node fermata.GraphNode
---@return fun(verb: string, value: any): any
function scripted.new(node)
  local script, what = node.operator.script, node.instance
  local self, verbs, emitted = {}, {}, {}
  local output, read, now
  for _, param in ipairs(node.operator.params) do
    self[param.name] = setting.shown(param, node.values[param.name])
  end

  function self.emit(_, values, time)
    if not now then
      check.fail("%s: emit belongs in `frame` or `finish`", what)
    end
    time = time or type(values) == "table" and values.time or now
    emitted[#emitted + 1] = frames.pack(what .. ": its frame", output, values or {}, time)
  end

  local function gather(time, action, value)
    emitted, now = {}, time
    local result = action and action(self, value)
    if result then
      self:emit(result)
    end
    now = nil
    return table.concat(emitted)
  end

  function verbs.setup(input)
    local changes = script.setup and script.setup(self, input) or {}
    changes = changes == input and { rate = input.rate } or changes
    check.fields(what .. ": what setup returns", changes, frames.ATTRIBUTES, "attribute")
    if changes.rows or changes.columns or changes.labels then
      local usual =
        { rate = input.rate, source_rate = input.source_rate, columns = input.columns, labels = input.labels }
      usual.latency, usual.offset, usual.irregular = input.latency, input.offset, input.irregular
      output = frames.attributes(what, changes, usual)
    else
      output = frames.attributes(what, changes, input)
    end
    output.segmented, output.boundary_lag = input.segmented, input.boundary_lag
    output.burst, read = output.burst or USUAL_BURST, frames.reader(input)
    return output
  end

  function verbs.reset()
    return script.reset and script.reset(self)
  end

  function verbs.frame(batch)
    local frame = read(batch)[1]
    return gather(frame.time, script.frame, frame)
  end

  function verbs.finish(time)
    return gather(time, script.finish, time)
  end

  function verbs.set(change)
    self[change.param.name] = setting.shown(change.param, change.value)
  end

  return function(verb, value)
    return verbs[verb](value)
  end
end

return scripted
