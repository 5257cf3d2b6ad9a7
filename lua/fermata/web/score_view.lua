--- The score as a page is told of it: the layout of `fermata draw`, and where the performance stands.
local core = require "fermata.native"
local picture = require "fermata.review.picture"
local root = require "fermata.live.root"

local GUARD = 0.15 -- seconds in which a second press, perhaps from another browser, is the same press

---@class fermata.ScoreView
---@field layout table A message.
---@field private running fermata.Performance
---@field private drawn fermata.Signal[]
---@field private states table<string, table> By name.
---@field private news table[]
---@field private seen table<fermata.Event, boolean>
---@field private serial integer
---@field private tickets table<table, { id: integer, fired: number? }> Of waiting triggers.
local View = {}
View.__index = View

--- What has a form: not the tasks, plain signals and waits that come and go during play.
---@param running fermata.Performance
---@return fermata.Signal[]
local function scores_of(running)
  local scores = {}
  for _, part in ipairs(running.conductor.editor.parts) do
    local timing = part.content and not part.stopping and core.props(part.content).passage
    local is_score = timing and not timing.is_stream and timing.form ~= "task" and timing.form ~= "sequencer"
    scores[#scores + 1] = is_score
        and (part.returned or core.props(part.content).name or part.from_script and not part.by_task)
        and part.content
      or nil
  end
  return scores
end

--- Lays the score out, if it is another than before. Returns whether it was.
---@return boolean
function View:redraw()
  local running, scores = self.running, scores_of(self.running)
  local is_same, contents = self.drawn and (#scores == #self.drawn or #scores == 0), {}
  for index, score in ipairs(scores) do
    is_same, contents[index] = is_same and self.drawn[index] == score, { content = score }
  end
  if is_same then
    return false
  end
  -- Alone, a score may lack the addresses of what plays beside it.
  local drawn, layout = false, nil
  for _, top in ipairs(scores[1] and { root.build(contents), running.root } or {}) do
    if not drawn then
      drawn, layout = pcall(picture.written, setmetatable({ root = top }, { __index = running }))
    end
  end
  for _, box in ipairs(drawn and layout and layout.boxes or {}) do
    box.file, box.line = nil, nil
  end
  self.drawn, self.layout = scores, { type = "layout", layout = drawn and layout or nil }
  return true
end

---@param event fermata.Event
function View:event(event)
  if event.name and not self.seen[event] then
    self.seen[event] = true
    local state = self.states[event.name] or { name = event.name, passes = 0 }
    self.serial = self.serial + 1
    state.event, state.time, state.serial = event.event, event.frame / self.running.options.rate, self.serial
    state.passes = state.passes + (event.event == "start" and 1 or 0)
    self.news[#self.news + 1] = not state.is_news and state or nil
    self.states[event.name], state.is_news = state, true
  end
end

--- The last event of each named interval that has had one: since the last call, or ever.
---@param all? boolean
---@return table[]
function View:changes(all)
  local list = all and {} or self.news
  if all then
    for _, state in pairs(self.states) do
      list[#list + 1] = state
    end
    return list
  end
  self.news = {}
  for _, state in ipairs(list) do
    state.is_news = nil
  end
  return list
end

--- Each wait has a number of its own, so that a late press cannot fire the next one.
---@return { id: integer, name: string?, text: string }[]
function View:waiting()
  local list = {}
  for index, waiting in ipairs(self.running.waiting) do
    self.serial = self.serial + (self.tickets[waiting] and 0 or 1)
    self.tickets[waiting] = self.tickets[waiting] or { id = self.serial }
    list[index] = { id = self.tickets[waiting].id, name = waiting.name, text = waiting.text }
  end
  return list
end

---@param id any
function View:fire(id)
  for index, waiting in ipairs(self.running.waiting) do
    local ticket = self.tickets[waiting]
    if ticket and ticket.id == id and core.wall_time() > (ticket.fired or -GUARD) + GUARD then
      ticket.fired = core.wall_time()
      self.running:input("/fermata/fire", { index })
    end
  end
end

local score_view = {}

---@param running fermata.Performance
---@return fermata.ScoreView
function score_view.new(running)
  local self = setmetatable({ running = running, states = {}, news = {}, serial = 0 }, View)
  self.tickets, self.seen = setmetatable({}, { __mode = "k" }), setmetatable({}, { __mode = "k" })
  self:redraw()
  return self
end

return score_view
