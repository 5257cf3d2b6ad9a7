--- Runs examine.lua on random scores, in processes with limits on memory and time, and shrinks those that fail.
local F = require "fermata"
local generate = require "spec.fuzz.scores.generate"
local phrase = require "spec.fuzz.scores.phrase"
local shell = require "spec.support.shell"

local MOST_MEGABYTES, MOST_SECONDS = 2000, 60 -- of processor time, for each score
local BATCH = 10

local Runner = {}
Runner.__index = Runner

--- What tells one failure from another: its kind, and its message or the place of its crash, less the numbers.
local function signature(report)
  local kind, detail = report:match "^([^:]*): (.*)"
  local telling = detail:match "SUMMARY: ([^\n]*)" or detail:match "runtime error: ([^\n]*)" or detail:match "[^\n]*"
  return kind .. telling:gsub("trace has.*", ""):gsub("^%S*%.lua:%d+:", ""):gsub("[%d.e-]+", ""):sub(1, 60)
end

--- Starts one process on some scripts. The function that it returns waits, and gives what it printed and its status.
function Runner:start(paths)
  -- AddressSanitizer maps terabytes, so there its own limit on resident memory stands for the system's.
  local cap = shell.BUILD:find "address$"
      and ('export ASAN_OPTIONS="$ASAN_OPTIONS:hard_rss_limit_mb=%d"'):format(MOST_MEGABYTES)
    or ("ulimit -v %d"):format(MOST_MEGABYTES * 1024)
  local line = table.concat({
    ("cd '%s'"):format(self.folder.path),
    cap,
    ("ulimit -t %d"):format(MOST_SECONDS * #paths),
    ("export LUA_PATH='%s/lib/fermata/compiled/?.luac;%s/lib/fermata/compiled/?/init.luac;;'"):format(
      shell.BUILD,
      shell.BUILD
    ),
    ("export LUA_CPATH='%s/lib/?.so;;'"):format(shell.BUILD),
    ("timeout -s KILL %d %s '%s/spec/fuzz/scores/examine.lua' %s"):format(
      3 * MOST_SECONDS * #paths,
      arg[-1],
      shell.ROOT,
      table.concat(paths, " ")
    ),
  }, " && ")
  local pipe = assert(io.popen(("(%s) 2>&1 > /dev/null < /dev/null"):format(line)))
  return function()
    return pipe:read "a", (select(3, pipe:close()))
  end
end

--- What is wrong with a script, as `KIND: DETAIL`; or nil.
function Runner:examine(script)
  self.folder:write("case.lua", script)
  local output, status = self:start { "case.lua" }()
  return output:match "FAILED case.lua (.*)" or status ~= 0 and ("exit status %d: %s"):format(status, output) or nil
end

--- A smaller script that fails in the same way, and what it gives.
function Runner:shrink(tree, report)
  local wanted, tried = signature(report), {}
  phrase.shrink(tree, function()
    local script = phrase.text(tree)
    local found = not tried[script] and self:examine(script)
    tried[script] = true
    if found and signature(found) == wanted then
      report = found
      return true
    end
  end)
  return phrase.text(tree), report
end

function Runner:__close()
  self.folder:__close()
end

local runner = {}

--- A folder with the sounds that the scores read. The long one is streamed from disk.
function runner.new()
  local folder = shell.folder()
  local function make(name, signal, rate, duration)
    F.render(signal, { path = folder:file(name), rate = rate, duration = duration, bits = 16 })
  end
  make("short.wav", F.Sine(F.Line(200, 900, 0.3), 0.1), 8000, 0.3)
  make("stereo.wav", F.Saw(150, 0.1) | F.Sine(410, 0.1), 11025, 0.45)
  make("long.wav", F.Sine(300 + F.Sine(0.7, 100), 0.1), 8000, 530)
  return setmetatable({ folder = folder }, Runner)
end

--- Tries the seeds from `first` on, on `jobs` processors. Returns those that failed, in order.
function runner.failures(first, count, jobs)
  local runners, running, failed = {}, {}, {}
  local _ <close> = setmetatable({}, {
    __close = function()
      for _, each in ipairs(runners) do
        each:__close()
      end
    end,
  })
  local function collect(job)
    local output, status = running[job].wait()
    for _, seed in ipairs(running[job].seeds) do
      -- After a crash or a leak, only a run of its own tells whose it was.
      local is_clean = status == 0 and output:find(("PASSED %d.lua"):format(seed), 1, true)
      local report = not is_clean and runners[job]:examine(phrase.text(generate(seed)))
      local in_batch = output:match(("FAILED %d.lua ([^\n]*)"):format(seed))
      failed[#failed + 1] = (report or in_batch) and { seed = seed, report = report or in_batch } or nil
      running[job].is_explained = running[job].is_explained or report
    end
    if status ~= 0 and not running[job].is_explained then
      failed[#failed + 1] = { seed = running[job].seeds[1], report = "only after other scores: " .. output }
    end
    running[job] = nil
  end
  for batch = 0, (count - 1) // BATCH do
    local job, seeds, paths = batch % jobs + 1, {}, {}
    runners[job] = runners[job] or runner.new()
    if running[job] then
      collect(job)
    end
    for seed = first + batch * BATCH, first + math.min((batch + 1) * BATCH, count) - 1 do
      seeds[#seeds + 1], paths[#paths + 1] = seed, seed .. ".lua"
      runners[job].folder:write(seed .. ".lua", phrase.text(generate(seed)))
    end
    running[job] = { seeds = seeds, wait = runners[job]:start(paths) }
  end
  for job in pairs(running) do
    collect(job)
  end
  table.sort(failed, function(a, b)
    return a.seed < b.seed
  end)
  return failed
end

return runner
