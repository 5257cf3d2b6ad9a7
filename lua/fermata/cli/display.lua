--- Figures as people read them, and a line on the terminal that is drawn over.
local core = require "fermata.native"
local printable = require "fermata.io.printable"

local display = {}

local drawn = false

--- Length and peak.
---@param report fermata.Report
---@return string
function display.summary(report)
  local level = ("%.1f dB"):format(20 * math.log(report.peak, 10)):gsub("^%-0%.0", "0.0")
  local peak = report.peak > 0 and level or "-inf dB (silence)"
  local warning = report.peak > 1 + 1e-6 and " (above full scale)" or "" -- a full sine may round up
  return ("%.3f s (%d frames), peak %s%s"):format(report.seconds, report.frames, peak, warning)
end

---@return boolean
function display.is_terminal()
  return core.columns(2) > 0 and os.getenv "TERM" ~= "dumb"
end

--- Draws over the last line of standard error, if that is a terminal, and keeps up.
---@param line string
function display.status(line)
  if display.is_terminal() and not core.relay_is_behind(io.stderr) then
    line = printable.text(line)
    io.stderr:write("\r", line:sub(1, (utf8.offset(line, core.columns(2)) or 0) - 1), "\27[K")
    drawn = true
  end
end

function display.clear()
  if drawn then
    io.stderr:write "\r\27[K"
    drawn = false
  end
end

--- A line that stays, above the status.
---@param line string
function display.say(line)
  display.clear()
  io.stderr:write(printable.text(line, true), "\n")
end

---@param message string
function display.problem(message)
  display.say("fermata: " .. message)
end

--- A progress bar, which is drawn at most ten times a second.
---@return fun(fraction: number?, text: string)
function display.bar()
  local drawn_at = -math.huge
  return function(fraction, text)
    if core.wall_time() - drawn_at >= 0.1 then
      drawn_at = core.wall_time()
      local filled = fraction and math.floor(30 * math.min(fraction, 1))
      local bar = filled
        and ("[%s%s] %3d%%  "):format(
          ("#"):rep(filled),
          ("."):rep(30 - filled),
          math.floor(100 * math.min(fraction, 1))
        )
      display.status((bar or "") .. text)
    end
  end
end

--- Clears the status, and gives the terminal back, when it is closed.
---@return table
function display.borrow()
  return setmetatable({}, {
    __close = function()
      display.clear()
      core.raw_keys(false)
    end,
  })
end

return display
