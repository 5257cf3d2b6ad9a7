--- `fermata analyze` over many files, each in a process of its own, so that a bad one harms no other.
local core = require "fermata.native"
local display = require "fermata.cli.display"
local output = require "fermata.io.output"

local CHUNK = 65536 -- bytes
local AHEAD = 64 -- files that may wait, done, for an earlier one

local jobs = {}

--- Runs one in its own process. Its messages go to the file `log`, for the parent to tell in order.
---@param work fun(path: string, part: string, warn: function, on_progress: function)
---@param path string
---@return table
local function start(work, path)
  local task = { path = path, part = os.tmpname(), log = os.tmpname() }
  local job, is_child = core.fork_job()
  if is_child then
    local log = io.open(task.log, "w")
    local function warn(message)
      local _ = log and log:write(tostring(message), "\0") and log:flush()
    end
    local passed, problem = pcall(work, path, task.part, warn, function(fraction)
      job:progress(fraction)
      local _ = core.interrupted() and error("interrupted", 0)
    end)
    local _ = passed or warn(problem)
    job:exit(passed and 0 or 1)
  end
  task.job = job
  return task
end

---@param task table
local function discard(task)
  task.job:close()
  os.remove(task.part)
  os.remove(task.log)
end

---@param task table
---@param message string
local function tell(task, message)
  display.problem(message:find(task.path, 1, true) and message or task.path .. ": " .. message)
end

--- Returns a function that appends a job's results to one CSV or JSON file, and one that ends it.
---@param file fermata.Output
---@param format string
---@return fun(part: file*): string? append It returns why not, if it cannot.
---@return function
local function joiner(file, format)
  local header
  local function append(part)
    local own = format == "csv" and part:read "L" or ""
    if header and own ~= header then
      return "its columns differ from those of the files before it; write a file for each, with {} in --output"
    end
    file:write(format == "json" and (header and "," or "[\n") or header and "" or own)
    header = own
    for piece in part:lines(CHUNK) do
      file:write(piece)
    end
  end
  return append,
    function()
      file:write(format == "json" and (header and "]\n" or "[]\n") or "")
      file:commit()
    end
end

--- Returns how many files failed.
---@param paths string[]
---@param count integer Jobs at a time.
---@param work fun(path: string, part: string, warn: function, on_progress: function)
---@param joined? { path: string, format: string } Where the parts go, unless each job has its own file.
---@return integer
function jobs.run(paths, count, work, joined)
  local file <close> = joined and output.open(joined.path)
  local append, commit
  if joined then
    append, commit = joiner(file, joined.format)
  end
  local queue, started, done, failed, bar = {}, 0, 0, 0, display.bar()
  local _ <close> = setmetatable({}, {
    __close = function()
      for _, task in ipairs(queue) do
        discard(task)
      end
    end,
  })

  local function collect(task)
    local log <close> = io.open(task.log)
    for message in (log and log:read "a" or ""):gmatch "[^\0]+" do
      tell(task, message)
    end
    local part <close> = task.status == 0 and append and assert(io.open(task.part, "rb")) or nil
    display.clear()
    local problem = part and append(part) or task.status > 1 and ("its job ended with status %d"):format(task.status)
    local _ = problem and tell(task, problem)
    done, failed = done + 1, failed + ((problem or task.status ~= 0) and 1 or 0)
  end

  while done < #paths do
    local running, progress = 0, done
    for _, task in ipairs(queue) do
      task.status = task.status or task.job:status()
      running, progress = running + (task.status and 0 or 1), progress + (task.status and 1 or task.job:progress())
    end
    if core.interrupted() then
      error { message = ("interrupted after %d of %d files"):format(done, #paths), status = 128 + core.interrupted() }
    elseif running < count and started < #paths and #queue < count + AHEAD then
      started = started + 1
      queue[#queue + 1] = start(work, paths[started])
    elseif queue[1].status then
      collect(queue[1])
      discard(table.remove(queue, 1))
    else
      bar(progress / #paths, ("%d of %d files"):format(done, #paths))
      core.sleep(0.001)
    end
  end
  local _ = commit and commit()
  return failed
end

return jobs
