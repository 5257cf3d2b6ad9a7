--- What a page may ask for. Each returns whether it was well formed and allowed.
local control = require "fermata.score.control"
local core = require "fermata.native"
local session = require "fermata.session"

local LONGEST_TEXT, MOST_TEXT = 1024, 16 << 20 -- bytes; the engine remembers every word for good

---@class fermata.Browser
---@field id integer The server's.
---@field number integer From 1, in the order of arrival.
---@field address string
---@field agent string
---@field count integer Of its messages.
---@field held table<string, { address: string, values: any[] }> What to send if it vanishes.
---@field listens? boolean
---@field monitors? boolean

---@type table<string, fun(self: fermata.WebService, browser: fermata.Browser, ...: any): any>
local requests = {}

---@param values any[]
---@return boolean
local function are_numbers(values)
  for _, value in ipairs(values) do
    if type(value) ~= "number" then
      return false
    end
  end
  return true
end

--- Only widgets and declared controls can be set.
---@param self fermata.WebService
---@param address string
---@param values any[]
---@return any
local function allows(self, address, values)
  local owner = self.owners[address]
  if address:find "^/fermata/" or address:find "^/widgets/" then
    return false
  elseif not owner then
    local declared = session.current.addresses[address]
    local is_word = type(values[1]) == "string" and #values[1] <= LONGEST_TEXT
    return declared and not core.props(declared).is_part and #values <= 1 and (is_word or are_numbers(values))
  end
  local widget = owner.widget
  if widget.kind == "Label" or widget.tells_itself and owner.part then
    return false
  elseif widget.accepts then
    return widget.accepts(values) and (not owner.part or #values == 1)
  end
  return #values == (owner.part and 1 or #widget.parts) and are_numbers(values)
end

function requests.set(self, browser, address, ...)
  local values, widget = { ... }, self.owners[address] and self.owners[address].widget
  for index = 1, widget and not widget.accepts and #values or 0 do
    values[index] = control.as_number(values[index])
  end
  if type(address) ~= "string" or not allows(self, address, values) then
    return false
  elseif type(values[1]) == "string" and not self.words[values[1]] then
    if self.text_bytes > MOST_TEXT then
      return false
    end
    self.words[values[1]], self.text_bytes = true, self.text_bytes + #values[1] + 64
  end
  if widget and widget.release then
    local key, release = widget.release(address, values)
    browser.held[key or ""] = key and release and { address = address, values = release }
  end
  return self.running:input(address, values)
end

function requests.fire(self, _, id)
  self.score:fire(id)
  return true
end

function requests.listen(_, browser, flag)
  browser.listens = flag == 1
  return true
end

function requests.monitor(self, browser, flag)
  browser.monitors, self.has_log_news = flag == 1, true
  return true
end

return requests
