--- Playing: lets a device pull the engine, and listens to it meanwhile.
local core = require "fermata.native"
local performance = require "fermata.perform.performance"
local printable = require "fermata.io.printable"

local POLL = 0.001 -- seconds

---@class fermata.Console What the command adds: a display, and keys.
---@field opened fun(self: fermata.Console, running: fermata.Performance, device: table)
---@field attend fun(self: fermata.Console, running: fermata.Performance, progress: table, seconds: number): boolean

local play = {}

---@param lookahead integer Frames.
---@param block integer
---@param rate integer
---@return string
function play.short_lookahead(lookahead, block, rate)
  local text =
    "the lookahead (%d frames) is shorter than two blocks of %d; use --lookahead %.0fms or more, or a smaller --block"
  return text:format(lookahead, block, math.ceil(2000 * block / rate))
end

---@param running fermata.Performance
---@return userdata device
---@return table granted
local function open_device(running)
  local options, facts = running.options, running.engine:facts()
  local width, inputs = options.channels or facts.width, options.input and 0 or facts.input_width
  local wanted_inputs = not options.input and (options.repl or options.watch) and math.max(inputs, 2) or inputs
  if facts.is_live and options.block and running.lookahead < 2 * options.block then
    error(play.short_lookahead(running.lookahead, options.block, options.rate), 0)
  end
  local device, granted = core.open_device {
    name = options.device,
    rate = options.rate,
    block = options.block,
    inputs = wanted_inputs,
    outputs = options.channels or math.max(width, 2),
  }
  if granted.outputs < width then
    running:report(("'%s' has %d outputs, and the score %d channels"):format(granted.name, granted.outputs, width))
  end
  if granted.inputs < inputs then
    running:report(
      ("'%s' has %d inputs, and the score reads input %d, which will be silent"):format(
        granted.name,
        granted.inputs,
        inputs
      )
    )
  end
  if granted.rate ~= options.rate then
    running:report(("'%s' runs at %d Hz, so the score does too"):format(granted.name, granted.rate))
    options.rate = granted.rate
    running.engine:close()
    running:plan(false)
  end
  return device, granted
end

--- Tells of each time that the card goes away, and comes back.
---@param running fermata.Performance
---@param progress table
local function follow_card(running, progress)
  local device = running.device
  local at = ("at %.1f s"):format(progress.position / running.options.rate)
  if progress.losses ~= device.losses then
    device.losses, device.is_away = progress.losses, true
    local text = "'%s' has gone away %s. The score keeps time, and will be heard again when it returns"
    running:report(text:format(device.name, at), true)
  end
  if device.is_away and not progress.is_away then
    device.is_away, device.latency = false, progress.latency
    local changes = { ("'%s' is back %s"):format(device.name, at) }
    changes[#changes + 1] = progress.rate ~= device.rate and ("resampled to %d Hz"):format(progress.rate) or nil
    for _, side in ipairs { "outputs", "inputs" } do
      local text = ("with %d of %d %s"):format(progress[side], device[side], side)
      changes[#changes + 1] = progress[side] < device[side] and text or nil
    end
    running:tell(table.concat(changes, ", "))
  end
end

---@param running fermata.Performance
---@param progress table
local function tell_of_trouble(running, progress)
  if progress.losses then
    follow_card(running, progress)
  end
  if progress.lost_notices > 0 then
    running:report("events come faster than they can be followed, so the trace and the display will lack some", true)
  end
  if progress.input_problem then
    running:report("the input " .. progress.input_problem, true)
  end
  if progress.recording_problem then
    running:report("the recording has stopped, and the sound goes on: " .. progress.recording_problem, true)
  end
  if progress.input_recording_problem then
    running:report("the journal's input has stopped, and the sound goes on: " .. progress.input_recording_problem, true)
  end
end

--- What playing takes from the process: its interrupts, and its standard output and error.
---@class fermata.Loan
---@field private catches? boolean
---@field private relays? boolean
local Loan = {}
Loan.__index = Loan

---@param keeps_interrupts boolean The command does, so that a second one ends it until it has exited.
function Loan:take(keeps_interrupts)
  self.catches, self.relays = not core.catch_interrupts(true) and not keeps_interrupts, true
  core.relay_begin(io.stderr, "standard error")
  core.relay_begin(io.stdout, "standard output")
end

function Loan:__close()
  if self.relays then
    local problem = core.relay_end(io.stdout)
    if problem then
      printable.complain("standard output is not whole: " .. problem)
    end
    core.relay_end(io.stderr)
  end
  if self.catches then
    core.catch_interrupts(false)
  end
end

--- Plays a signal, or the script at a path, until it ends or is interrupted.
---@param score fermata.Signal|string
---@param options table<string, any> Checked ones.
---@param console? fermata.Console
---@return fermata.Report
function play.score(score, options, console)
  local loan <close> = setmetatable({}, Loan) -- it ends last, when nothing sounds
  local running <close> = performance.load(score, options)
  running:plan(false)
  local device <close>, granted = open_device(running)
  local engine = running.engine
  running.device = granted
  loan:take(console ~= nil)
  running:begin {
    live = true,
    path = options.record,
    width = options.channels
      or (running.is_silent or options.repl or options.watch) and math.max(2, engine:facts().width)
      or nil,
    input_width = granted.inputs,
  }
  if console then
    console:opened(running, granted)
  end
  engine:play(device, granted.outputs)
  repeat
    local progress, quit = engine:progress(), false
    running:listen()
    if console then
      quit = console:attend(running, progress, POLL)
    else
      core.sleep(POLL)
    end
    if quit or core.interrupted() then
      engine:fade_out()
    end
    tell_of_trouble(running, progress)
  until progress.done
  local dropouts = engine:progress().dropouts
  local report = running:finish()
  report.dropouts = dropouts
  return report
end

return play
