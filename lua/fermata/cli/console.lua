--- The performer's terminal: what plays and what waits, and keys that fire triggers.
local check = require "fermata.check"
local core = require "fermata.native"
local display = require "fermata.cli.display"
local duration = require "fermata.duration"
local printable = require "fermata.io.printable"

local REDRAW = 0.05 -- seconds

---@class fermata.TerminalConsole: fermata.Console
---@field private shown string
---@field private shown_at number
local Console = {}
Console.__index = Console

---@param running fermata.Performance
---@return string
local function state_of(running)
  local names, waits, parts = check.keys(running.playing), {}, {}
  table.sort(names, function(a, b)
    return running.playing[a] < running.playing[b]
  end)
  for index, waiting in ipairs(running.waiting) do
    waits[index] = ("[%d] %s%s"):format(index, waiting.name and waiting.name .. ": " or "", waiting.text)
  end
  parts[#parts + 1] = #waits > 0 and "waiting " .. table.concat(waits, "  ") or nil
  parts[#parts + 1] = #names > 0 and "playing " .. table.concat(names, ", ") or nil
  return table.concat(parts, "  |  ")
end

---@param running fermata.Performance
---@param device { name: string, outputs: integer }
function Console:opened(running, device)
  self.shown = ""
  core.raw_keys(true)
  local text = "%s, %d Hz, %d channels. Space or 1-9 fires a waiting trigger; q stops."
  display.say(text:format(device.name, running.options.rate, device.outputs))
end

--- Shows the state, and waits `seconds` for a key. Returns true to stop.
---@param running fermata.Performance
---@param progress { position: integer }
---@param seconds number
---@return boolean
function Console:attend(running, progress, seconds)
  if core.wall_time() - self.shown_at >= REDRAW then
    local state = state_of(running)
    local line = duration.clock(progress.position / running.options.rate) .. "  " .. state
    if display.is_terminal() then
      display.status(line)
    elseif state ~= self.shown and state ~= "" then
      display.say(printable.text(line))
    end
    self.shown, self.shown_at = state, core.wall_time()
  end
  local key = core.read_key(seconds)
  local number = key and ((key == " " or key == "\n") and 1 or math.tointeger(tonumber(key)))
  if number and running.waiting[number] then
    running:input("/fermata/fire", { number })
  end
  return key == "q"
end

local console = {}

---@return fermata.TerminalConsole
function console.new()
  return setmetatable({ shown = "", shown_at = 0 }, Console)
end

return console
