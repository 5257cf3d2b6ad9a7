--- `batch.lua TARGET FIRST COUNT`, in a scratch folder: runs the cases that these seeds give. Each fault
--- is told on standard error. The file `seed` names the case that is running, in case that one never returns.
local dice = require "spec.fuzz.dice"
local targets = require "spec.fuzz.targets"
require "spec.fuzz.confine"

local SLOWEST = 10 -- seconds of processor time

local name, first, count = arg[1], tonumber(arg[2]), tonumber(arg[3])
local seed, taken, told = first, 0, {}

local function fault(problem)
  local kind = problem:gsub("case%.%a+:%d+", ""):sub(1, 100)
  if not told[kind] then
    io.stderr:write(("FAULT %s, seed %d: %s\n"):format(name, seed, problem:sub(1, 400)))
  end
  told[kind] = true
end

local case = {}

function case.write(path, content)
  local file <close> = assert(io.open(path, "wb"))
  file:write(content)
  return path
end

--- Messages about what has no line: an option, an input from a page, or the score as a whole.
local function is_placeless(problem)
  return problem:find "^/widgets/%a+: "
    or problem:find "^%S+ from:? "
    or problem:find "^%S+ %a+ gave NaN"
    or problem:find "the fuzzer opens no"
end

--- A refusal names the case's file, and shows nothing of fermata's own source.
function case.judge(problem)
  local is_internal = type(problem) ~= "string" or problem:find "fermata/[%w_/]+%.lua:%d"
  if is_internal or not (problem:find "case%.%a" or is_placeless(problem)) then
    fault(tostring(problem))
  end
end

--- Runs something that may be refused; returns whether it was taken.
function case.try(action, ...)
  local passed, problem = pcall(action, ...)
  if not passed then
    case.judge(problem)
  end
  return passed
end

local progress = assert(io.open("seed", "w"))
progress:setvbuf "no"
while seed < first + count do
  progress:seek "set"
  progress:write(seed)
  local began = os.clock()
  local passed, result = xpcall(targets[name], debug.traceback, dice(seed), case)
  if not passed then
    fault(tostring(result))
  elseif os.clock() - began > SLOWEST then
    fault(("it took %.0f s"):format(os.clock() - began))
  end
  taken, seed = taken + (passed and result and 1 or 0), seed + 1
end
io.stderr:write(("TAKEN %d\n"):format(taken))
