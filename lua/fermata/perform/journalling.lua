--- Keeping a journal of a performance, and giving that performance again from it.
local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"
local journal = require "fermata.io.journal"
local output = require "fermata.io.output"
local session = require "fermata.session"
local text = require "fermata.io.text"

--- Options that decide the samples, and are whole numbers.
local COUNTED = { "rate", "seed", "lanes", "channels" }

---@class fermata.Journalling: fermata.Service
---@field private running fermata.Performance
---@field private file fermata.Output
---@field private noted integer Frames, when their count was last written.
local Journalling = {}
Journalling.__index = Journalling

function Journalling:input(address, values, frame)
  self.file:write(journal.entry(frame, address, values))
end

--- Its length is noted twice a second, for the sake of a crash.
function Journalling:poll()
  local frames = self.running.engine:position() - self.running.first_frame
  if frames - self.noted >= self.running.options.rate // 2 then
    self.noted = frames
    self.file:write(journal.setting("frames", frames))
  end
  if self.file.problem then
    self.running:report(("the journal has stopped, and the sound goes on: %s"):format(self.file.problem), true)
  end
end

function Journalling:finish()
  local running, progress = self.running, self.running.engine:progress()
  self.file:write(journal.setting("frames", progress.frames, progress.faded and "faded" or nil))
  self.file:write(running.late_events and journal.setting("late", running.late_events) or "")
  local written, problem = pcall(self.file.commit, self.file)
  if not written and not self.file.problem then
    running:report(problem, true)
  end
end

function Journalling:close()
  local _ <close> = self.file
end

local journalling = {}

---@param running fermata.Performance
---@return fermata.Journalling
function journalling.start(running)
  local options, take = running.options, running.take
  session.guard(options.journal)
  local file = output.open(options.journal, true)
  file:write(journal.setting("fermata-journal", journal.VERSION))
  if options.repl or options.watch or running.has_code then
    file:write "# It holds Lua code, which `fermata render --cues` runs only with --run-code.\n"
    file:write(journal.setting "stays-open")
  end
  local given = { channels = take.width or running.engine:facts().width }
  for _, name in ipairs(COUNTED) do
    file:write(journal.setting(name, given[name] or options[name]))
  end
  file:write(journal.setting("lookahead", running.lookahead))
  file:write(running.conductor and journal.setting "live" or "")
  file:write(
    options.from and journal.setting("from", tostring(options.from), options.cues and "cued" or "assumed") or ""
  )
  file:write(options.arg and journal.setting("arg", table.unpack(options.arg)) or "")
  file:write(running.script and journal.setting("score", core.full_path(running.script)) or "")
  if options.watch then -- the file is about to change
    file:write(journal.setting("source", text.read(running.script)))
  end
  if type(options.input) == "string" then
    file:write(journal.setting("input", core.full_path(options.input)))
  elseif take.input_width > 0 and options.device ~= "null" then
    take.input_path = options.journal .. ".input.wav"
    file:write(journal.setting("input", take.input_path:match "[^/]*$", "from-start"))
  end
  return setmetatable({ running = running, file = file, noted = 0 }, Journalling)
end

--- If the option `cues` is a journal, takes from it each option that was not given.
---@param options table<string, any>
---@return fermata.Journal?
function journalling.adopt(options)
  local content = type(options.cues) == "string" and text.read(options.cues)
  local found = content and journal.parse(content, options.cues)
  if not found then
    return nil
  end
  local settings, given, own = found.settings, options.given, require "fermata.perform.options"
  local function adopt(name, value)
    if value ~= nil and not given[name] then
      options[name] = own.check("render", { [name] = value }, options.cues .. ": its ")[name]
    end
  end
  local function first(name)
    return (settings[name] or {})[1]
  end
  for _, name in ipairs(COUNTED) do
    adopt(name, first(name))
  end
  -- Frames are the journal's own, whatever the rate of this render.
  local rate = check.integer(options.cues .. ": its rate", first "rate" or options.rate, 8000, 384000)
  local function span(name)
    local frames = first(name) and check.integer(("%s: its %s"):format(options.cues, name), first(name), 0)
    return frames and (rate == options.rate and duration.public.samples(frames) or frames / rate) or nil
  end
  for _, cue in ipairs(rate ~= options.rate and found.cues or {}) do
    cue.time = duration.of(duration.seconds(cue.time, rate))
  end
  adopt("lookahead", span "lookahead")
  adopt("arg", settings.arg)
  if not given.from then
    adopt("from", first "from")
    adopt("duration", span "frames")
    options.fades = not given.duration and (settings.frames or {})[2] == "faded"
    options.assumes = (settings.from or {})[2] == "assumed"
  end
  local input = type(first "input") == "string" and first "input" or nil
  adopt("input", input and (input:find "^/" and input or (options.cues:match "^.*/" or "") .. input))
  options.input_from_start = input and not given.input and settings.input[2] == "from-start"
  if settings.source and not options["run-code"] then
    error(
      options.cues
        .. ": this journal holds Lua code, which could do anything that you can. If you trust it, add --run-code",
      0
    )
  end
  return found
end

return journalling
