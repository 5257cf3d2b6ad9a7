-- A short run of each fuzzer, always with the same seeds. With FERMATA_FUZZ_SECONDS, as `make fuzz` sets it,
-- each runs for that long, from FERMATA_FUZZ_SEED or else from the time of day.
local shell = require "spec.support.shell"

--- Each target, and the cases of its short run.
-- stylua: ignore
local TARGETS = {
  { "api", 80 }, { "expressions", 60 }, { "durations", 60 }, { "graphs", 60 }, { "patterns", 60 }, { "cues", 60 },
  { "journals", 60 }, { "csv", 60 }, { "json", 60 }, { "markers", 40 }, { "scales", 40 }, { "key_maps", 40 },
  { "midi_files", 60 }, { "sound_files", 40 }, { "osc", 2000 }, { "web", 3 },
}

local SECONDS = tonumber(os.getenv "FERMATA_FUZZ_SECONDS" or "")
local FIRST = SECONDS and (tonumber(os.getenv "FERMATA_FUZZ_SEED" or "") or os.time() * 1000) or 1

--- Runs cases in a process of their own; returns how many of them were taken, and not refused.
local function run(target, first, count)
  local folder <close> = shell.folder()
  local paths = ("LUA_PATH='@/?.lua;@/lua/?.lua;@/lua/?/init.lua;;' LUA_CPATH='%s/lib/?.so;;'"):format(shell.BUILD)
  local line = ("%s timeout -s KILL 300 %s '@/spec/fuzz/batch.lua' %s %d %d 2>&1 > /dev/null"):format(
    paths,
    arg[-1],
    target,
    first,
    count
  )
  local output, status = folder:run((line:gsub("@", { ["@"] = shell.ROOT })))
  local seed = output:match "FAULT %S+ seed (%d+)" or status ~= 0 and (folder:read "seed" or "?")
  if seed then
    local again = ("make fuzz FUZZ=%s FUZZ_SEED=%s FUZZ_SECONDS=0"):format(target, seed)
    error(("%s\nexit status %d; to repeat it: %s"):format(output:sub(-6000), status, again), 0)
  end
  return tonumber(output:match "TAKEN (%d+)")
end

describe("damaged input is taken, or refused by its file and line:", function()
  for _, entry in ipairs(TARGETS) do
    local target, count = entry[1], entry[2] * (SECONDS and 4 or 1)
    it(("#%s"):format(target), function()
      local began, cases, taken = os.time(), 0, 0
      repeat
        taken, cases = taken + run(target, FIRST + cases, count), cases + count
      until os.time() - began >= (SECONDS or 0)
      assert.is_true(taken > 0, "every case was refused, so nothing past the parser was tried")
      if SECONDS then
        print(("%s: %d cases from seed %d, of which %d were taken"):format(target, cases, FIRST, taken))
      end
    end)
  end

  it("the statements that the API's fuzzer spoils are right as they stand #unsanitized", function()
    local statements, files = require "spec.fuzz.statements", {}
    for index, statement in ipairs(statements.VALID) do
      files[index .. ".lua"] = ("%s\n%s\nreturn Interval { a, s, p, inst, group }"):format(
        statements.PRELUDE,
        statement
      )
    end
    local folder <close> = shell.folder(files)
    for name in pairs(files) do
      local _, report = require("fermata").render(folder:file(name), { rate = 8000, duration = 0.1 })
      assert.are.same({}, report.faults, files[name]:match "([^\n]*)\nreturn")
    end
  end)
end)
