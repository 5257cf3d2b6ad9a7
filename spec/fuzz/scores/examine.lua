--- `examine.lua SCRIPT...`, in a folder that has the sounds: tries each random score in every way, and says on standard
--- error `PASSED SCRIPT` or `FAILED SCRIPT KIND: DETAIL`. Comments at the top of a script give its options and cues:
---
--- | Comment | Says |
--- |---|---|
--- | `presses on ends 2 5` | Pedals are also pressed on the frames of the second and the fifth end of an interval |
--- | `reloads at 0.1 0.5 0.9` | It is also reloaded: with `is_second` set, then twice as it is |
--- | `to its end` | It is rendered with no `--duration`, tails and all |
--- | `memoryless` | A seek gives the samples of the full run, and not only its trace |
--- | `unmixed` | The outermost interval does nothing to the sound, so the stems add up to it |
local F = require "fermata"
local lfs = require "lfs"
local options = require "fermata.perform.options"
local trace = require "fermata.io.trace"

local DURATION = 1.25 -- seconds

local function fail(kind, format, ...)
  error({ kind = kind, detail = format:format(...) })
end

local function write(path, text)
  local file <close> = assert(io.open(path, "w"))
  file:write(text)
  return path
end

local function attempt(kind, action, ...)
  local results = table.pack(pcall(action, ...))
  if not results[1] then
    fail(kind, "%s", results[2])
  end
  return table.unpack(results, 2, results.n)
end

local function render(kind, case, more)
  local run = { events = {} }
  local settings = { rate = case.rate, duration = case.duration, cues = case.cues, input = "stereo.wav", block = 64 }
  settings.lanes = case.lanes
  function settings.on_problem() end
  function settings.on_event(event)
    table.insert(run.events, event)
  end
  for key, value in pairs(more) do
    settings[key] = value
  end
  run.sound, run.report = attempt(kind, F.render, case.path, settings)
  if run.report.faults[1] and kind ~= "reload" then
    fail(kind, "%s", run.report.faults[1])
  end
  return run
end

local function lines_of(events, wanted)
  local lines = {}
  for _, event in ipairs(events) do
    lines[#lines + 1] = (not wanted or wanted(event)) and trace.line(event):match "[^\n]*" or nil
  end
  return lines
end

local function same_trace(kind, expected, found)
  for index = 1, math.max(#expected, #found) do
    if expected[index] ~= found[index] then
      fail(kind, "the trace has %s in place of %s", found[index] or "nothing", expected[index] or "nothing")
    end
  end
end

--- `found` starts `skip` frames into `expected`.
local function same_sound(kind, expected, found, skip, tolerance)
  if #expected - skip ~= #found or expected.width ~= found.width then
    fail(kind, "%d frames of %d in place of %d of %d", #found, found.width, #expected - skip, expected.width)
  end
  local difference, report = F.render(expected:cut(F.samples(skip)) - found, { rate = expected.rate })
  for frame = 1, report.peak > tolerance and #difference or 0 do
    for channel = 1, difference.width do
      if math.abs(difference:get(frame, channel)) > tolerance then
        fail(kind, "the samples differ from frame %d on, by up to %g", skip + frame - 1, report.peak)
      end
    end
  end
end

local function press_on_ends(case, text)
  local numbers, ends = text:match "%-%- presses on ends ([^\n]*)", {}
  for _, event in ipairs(numbers and render("render", case, {}).events or {}) do
    ends[#ends + 1] = event.event == "stop" and event.frame ~= ends[#ends] and event.frame or nil
  end
  for number in (ends[1] and numbers or ""):gmatch "%d+" do
    local file <close> = assert(io.open(case.cues, "a"))
    file:write(("%dsmp %s\n"):format(ends[(number - 1) % #ends + 1], number % 3 == 0 and "/b" or "/a"))
  end
end

local function stems(case, whole)
  local parts = {}
  for name in lfs.dir "stems" do
    if name:find "%.wav$" then
      parts[#parts + 1] = F.Buffer("stems/" .. name)
      os.remove("stems/" .. name)
      if #parts[#parts] ~= #whole.sound then
        fail("stems", "%s has %d frames, and the mix %d", name, #parts[#parts], #whole.sound)
      end
    end
  end
  if case.adds_up then
    same_sound("stems", whole.sound, (F.render(F.Mix(parts), { rate = case.rate })), 0, 1e-5 * (1 + whole.report.peak))
  end
end

local function seek(case, whole)
  local frames = #whole.sound
  local first = math.floor(case.from * case.rate + 0.5) % math.max(frames, 1)
  local part = render("seek", case, { from = F.samples(first), duration = F.samples(frames - first) })
  -- Past messages are sent again on the first frame. Past notes are not played, so they have no note-off, and
  -- leave other voices free, which decides the order of notes on one frame.
  for _, is_midi in ipairs { false, true } do
    local function is_compared(event)
      local is_ahead = event.frame < frames and (event.frame > first or event.frame == first and event.name)
      return is_ahead and (event.address == "/midi/out/note") == is_midi and not (is_midi and event.values[2] == 0)
    end
    local expected, found = lines_of(whole.events, is_compared), lines_of(part.events, is_compared)
    if is_midi then
      table.sort(expected)
      table.sort(found)
    end
    same_trace("seek's trace", expected, found)
  end
  if case.is_memoryless then
    same_sound("seek's sound", whole.sound, part.sound, first, 1e-4 * (1 + whole.report.peak))
  end
end

--- A reload may be refused, and a cue may then lack its address. The sound must go on, the same at any block size.
local function reload(case, text, block)
  local cues, prefix = {}, "local is_second = true "
  for index, cue in ipairs(require("fermata.io.cues").read(case.cues)) do
    cues[index] = { cue.time, cue.address, table.unpack(cue.values) }
  end
  for time in text:match("%-%- reloads at ([^\n]*)"):gmatch "%S+" do
    cues[#cues + 1], prefix = { tonumber(time), "/fermata/reload", prefix .. text }, ""
  end
  local settings = { cues = cues, duration = DURATION, ["run-code"] = true }
  local whole = render("reload", case, settings)
  settings.block, settings.stems = block, case.has_names and "stems" or nil
  local other = render("reload", case, settings)
  same_trace("block size, with reloads", lines_of(whole.events), lines_of(other.events))
  same_sound("block size, with reloads", whole.sound, other.sound, 0, 0)
end

local function review(case)
  local function settings(cues)
    local checked = options.check("render", { rate = case.rate, cues = cues, duration = case.duration })
    checked.score = case.path
    return checked
  end
  attempt("check", require("fermata.cli.commands.check").run, settings(case.cues))
  for _, cues in ipairs { false, case.cues } do
    local drawing = { options = settings(cues or nil), path = "case.svg", waveforms = cues and true }
    if attempt("draw", require("fermata.cli.commands.draw").run, drawing) ~= 0 then
      fail("draw", "it exits with 1")
    end
  end
end

local function examine(path)
  local file <close> = assert(io.open(path))
  local text = file:read "a"
  local rate, lanes, block, from = text:match "rate (%d+), lanes (%d+), block (%d+), from ([%d.]+)"
  local case = { path = path, rate = tonumber(rate), lanes = tonumber(lanes), from = tonumber(from) }
  case.duration = not text:find "%-%- to its end" and DURATION or nil
  local cues = {}
  for cue in text:gmatch "%-%- cue ([^\n]*\n)" do
    cues[#cues + 1] = cue
  end
  case.cues, case.is_memoryless = write(path:gsub("lua$", "cues"), table.concat(cues)), text:find "%-%- memoryless"
  -- What a task plays, and a change to the gain of the whole, are in no stem.
  case.adds_up = text:find "%-%- unmixed" and not (text:find "play%(" or text:find "live%(" or text:find "/score/gain")

  press_on_ends(case, text)
  local whole = render("render", case, {})
  case.has_names = whole.report.peak > 0
  local other = render("stems", case, { block = tonumber(block), stems = case.has_names and "stems" or nil })
  same_trace("block size", lines_of(whole.events), lines_of(other.events))
  same_sound("block size", whole.sound, other.sound, 0, 0)
  if case.has_names then
    stems(case, whole)
  end
  seek(case, whole)
  review(case)
  if text:find "%-%- reloads at" then
    reload(case, text, tonumber(block))
  end
end

for _, path in ipairs(arg) do
  os.execute "rm -rf stems"
  local passed, problem = xpcall(examine, function(problem)
    return type(problem) == "table" and problem or { kind = "examiner", detail = debug.traceback(problem) }
  end, path)
  io.stderr:write(
    passed and ("PASSED %s\n"):format(path) or ("FAILED %s %s: %s\n"):format(path, problem.kind, problem.detail)
  )
  collectgarbage()
end
