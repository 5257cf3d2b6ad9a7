--- What a performance does about each kind of notice from the engine.
local check = require "fermata.check"
local core = require "fermata.native"

---@type table<string, fun(self: fermata.Performance, notice: table)>
local notices = {}

function notices.skip(self, notice)
  self:emit { frame = notice.frame, event = notice.event, name = notice.name }
end

function notices.start(self, notice)
  self.starts = self.starts + 1
  self.playing[notice.name] = self.starts
  notices.skip(self, notice)
end

function notices.stop(self, notice)
  self.playing[notice.name] = nil
  notices.skip(self, notice)
end

function notices.message(self, notice)
  local props = core.props(notice.signal)
  self:emit { frame = notice.frame, event = "message", address = props.address, values = props.values }
  if self.conductor then
    local values = self:as_taken(props.address, props.values, check.place(core.origin(notice.signal)))
    self.conductor:hear(props.address, values)
  end
end

function notices.armed(self, notice)
  table.insert(self.waiting, notice)
end

function notices.disarmed(self, notice)
  for index = #self.waiting, 1, -1 do
    if self.waiting[index].handle == notice.handle then
      table.remove(self.waiting, index)
    end
  end
end

function notices.fault(self, notice)
  local who = notice.label:find "^%a" and notice.label or "the result of " .. notice.label
  who = notice.name and ("%s '%s'"):format(who, notice.name) or who
  self:report(("%s%s %s"):format(check.place(notice.file, notice.line), who, notice.text), true)
end

--- One report a second at most.
function notices.late(self, notice)
  self.late_events = (self.late_events or 0) + 1
  if notice.frame >= (self.quiet_until or 0) then
    self.quiet_until = notice.frame + self.options.rate
    local text = "an event at %.3f s came %.1f ms late; a longer --lookahead leaves more time"
    self:report(text:format(notice.frame / self.options.rate, 1000 * notice.value / self.options.rate))
  end
end

function notices.input(self, notice)
  self:arrived(notice)
end

function notices.set(self, notice)
  self.conductor:note_value(notice)
end

function notices.began(self, notice)
  self.conductor.foresight:began(notice)
end

notices.retimed = notices.began

function notices.ended(self, notice)
  self.conductor.foresight:ended(notice)
end

function notices.passed(self, notice)
  self.conductor.foresight:passed(notice)
end

function notices.freed(self, notice)
  self.conductor:free_fiber(notice.key)
end

function notices.succeeded(self, notice)
  self.conductor:send("forget", notice.handle)
end

function notices.forgotten(self, notice)
  self.conductor.editor:forgotten(notice.handle)
end

return notices
