--- The one door by which anything from outside reaches a performance: cues, keys, OSC, MIDI, widgets and
--- lines of code. An input comes back from the engine with the frame on which it took effect; then services
--- hear of it (`input(address, values, frame)`), as the journal does, and so do the handlers of `on`.
---
---     running:input(address, values, frame)   -- without a frame, as soon as can be
---     running:knows(address)                  -- its proper spelling; or nil, and a message
---     running:watch(address, fn)              -- fn(value, frame) whenever the score or an input sets it
---
--- Addresses that belong to other programs: put their prefix in `session.current.outside`. Whatever
--- a Message, an Automation or a Mapping names below it is then declared as a control, listed in
--- `session.current.outside_addresses`, and can be watched. A moving one is reported every 256 frames.
--- `watch` needs Lua to take part: a service says so with `is_live = function(options)`, and a script's
--- constructor with `session.current.is_live = true`.
local check = require "fermata.check"
local control = require "fermata.score.control"
local core = require "fermata.native"
local cues = require "fermata.io.cues"
local session = require "fermata.session"

--- Inputs that are for fermata itself. Each returns the engine's method, or is heard by a service.
local OWN = { ["/fermata/fire"] = "fire", ["/fermata/eval"] = "input", ["/fermata/reload"] = "input" }
for _, address in ipairs { "/widgets/add", "/widgets/move", "/widgets/remove" } do
  OWN[address] = "input"
end
local MOST_ON_THEIR_WAY = 4096

---@class fermata.Performance
local Inputs = {}

---@param address string
---@return string? address
---@return string? problem
function Inputs:knows(address)
  local handle, problem = self.engine:control(address)
  if handle or OWN[address] or address:find "^/midi/" then
    return address
  end
  local alike = {}
  for _, other in ipairs(self.engine:addresses()) do
    alike[#alike + 1] = other:lower() == address:lower() and other or nil
  end
  return #alike == 1 and alike[1] or nil, problem
end

--- Returns false if too many are on their way already, and this one is dropped.
---@param address string
---@param values? (number|string|boolean)[]
---@param frame? integer
---@return boolean
function Inputs:input(address, values, frame)
  values = values or {}
  if self.on_their_way >= MOST_ON_THEIR_WAY then
    return false
  elseif not self.conductor then
    self.engine:control(address) -- makes its control, if the score had no use for one
  end
  local tag = self.last_tag + 1
  if not self.engine[OWN[address] or "input"](self.engine, address, values[1], frame, tag) then
    return false
  end
  self.last_tag, self.tags[tag], self.on_their_way = tag, { address, values }, self.on_their_way + 1
  return true
end

--- A message's values as its control takes them: the first may be a word that stands for a number.
---@param address string
---@param values any[]
---@param place? string Of the cue or the Message.
---@return any[]
function Inputs:as_taken(address, values, place)
  if type(values[1]) ~= "string" then
    return values
  end
  local number, declared = self.engine:number_for(address, values[1]), session.current.addresses[address]
  if number then
    return { number, table.unpack(values, 2) }
  elseif declared and control.refuses_words(declared) and not self.given_words[address] then
    self.given_words[address] = true
    local text = "%s%s has a range, so the word %s does not move it; send a number"
    self:report(text:format(place or "", address, check.show(values[1])))
  end
  return values
end

---@param notice { key: integer, frame: integer }
function Inputs:arrived(notice)
  local address, values = table.unpack(self.tags[notice.key])
  self.tags[notice.key], self.on_their_way = nil, self.on_their_way - 1
  values = self:as_taken(address, values)
  if type(values[1]) == "string" and self.engine:key(address) then
    core.word(values[1], address)
  end
  self:serve("input", address, values, notice.frame)
  if self.conductor then
    self.conductor:hear(address, values)
  end
end

---@param address string
---@param watcher fun(value: number?, frame: integer)
function Inputs:watch(address, watcher)
  local key = self.engine:key(address)
  if key and self.conductor then
    self.conductor.watchers[key] = self.conductor.watchers[key] or {}
    table.insert(self.conductor.watchers[key], watcher)
  end
end

--- The option `cues`, in order of frame.
---@return (fermata.Cue|{ frame: integer })[]
function Inputs:read_cues()
  local given = self.options.cues
  if type(given) == "string" then
    session.reads(given)
  end
  local list = self.journal and self.journal.cues
    or not given and {}
    or type(given) == "string" and cues.read(given)
    or cues.from_rows(given)
  for index, cue in ipairs(list) do
    cue.frame, cue.index = self:frames(cue.time), index
    if OWN[cue.address] and cue.address:find "^/widgets/" then
      self.is_live = true -- Lua makes the widget, and with it the address of later cues
    end
    if cue.address == "/fermata/eval" or cue.address == "/fermata/reload" then
      self.has_code = true
      if not self.options["run-code"] then
        error(
          cue.place
            .. "this journal holds Lua code, which could do anything that you can. If you trust it, add --run-code",
          0
        )
      end
    end
  end
  table.sort(list, function(a, b)
    return a.frame < b.frame or a.frame == b.frame and a.index < b.index
  end)
  return list
end

--- With Lua taking part, each cue is sent one lookahead early: an edit may have made its address.
function Inputs:send_cues()
  local list, commands, conductor = self.cues, {}, self.conductor
  for index, cue in ipairs(list) do
    local address, problem = self:knows(cue.address)
    cue.address = address or (conductor or self.journal) and cue.address or error(cue.place .. problem, 0)
    cue.problem = not address and not self.journal and cue.place .. problem or nil
    self:as_taken(cue.address, cue.values, cue.place) -- for its warning, which can name the line here
    commands[index] = not conductor
        and { self.engine:control(cue.address) or false, cue.values[1], cue.frame, OWN[cue.address] == "fire" }
      or nil
  end
  if not conductor then
    self.engine:cue(commands)
    return
  end
  local function feed(entry)
    local cue = list[self.cues_sent + 1]
    while cue and cue.frame - conductor.lookahead <= entry.frame and self:input(cue.address, cue.values, cue.frame) do
      if cue.problem and not self:knows(cue.address) then
        self:report(cue.problem, true)
      end
      self.cues_sent = self.cues_sent + 1
      cue = list[self.cues_sent + 1]
    end
    if cue then
      conductor.agenda:add { frame = math.max(cue.frame - conductor.lookahead, entry.frame + 1), action = feed }
    end
  end
  conductor.agenda:add { frame = conductor.now, action = feed }
end

return Inputs
