-- Random scores under random cues: what `check` says must hold in every performance.
local figures = require "fermata.review.figures"
local options = require "fermata.perform.options"
local performance = require "fermata.perform.performance"
local picture = require "fermata.review.picture"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"
local svg = require "fermata.review.svg"

local RATE, LIMIT = 8000, 60
local SEEDS = math.tointeger(tonumber(os.getenv "FERMATA_SEEDS" or "")) or 25

local SCRIPT = [[
Control "/go"
Control("/x", { min = 0, max = 1 })
local count = 0
local function pick(...) return (select(math.random(select("#", ...)), ...)) end
local function time() return pick(math.random(8) / 4, beats(math.random(3))) end
local function make(depth, fields)
  count = count + 1
  fields.name, fields.at = "n" .. count, pick(nil, nil, time())
  fields.condition = pick(nil, nil, nil, nil, "/x > 0.5", "/x <= 0.5", "/x > 1", "timeout")
  fields.tempo, fields.speed = pick(nil, nil, nil, 90), pick(nil, nil, nil, 2, 0.5)
  local ending = pick("content", "content", "duration", "trigger")
  if fields.to or ending == "trigger" then
    fields.trigger = not fields.to and pick("/go", "/go", "/x > 0.5", "/x < 0") or nil
    fields.min, fields.max = pick(0.25, 0.5), pick(nil, 1, 2, 3)
  elseif ending == "duration" then
    fields.duration = time()
  end
  if depth == 0 then
    fields[1] = pick(Silence(time()), Silence(time()), Silence(time()), Silence())
    return Interval(fields)
  end
  local form, sync, free = pick(Interval, Sequence, Choice, Timeline, Loop), Sync { trigger = pick(nil, "/go") }, {}
  for index = 1, math.random(3) do
    local place = form == Timeline and pick({}, { to = sync }, { from = sync }, { after = free[#free] }) or {}
    fields[index] = make(math.random(0, depth - 1), place)
    free[#free + 1] = not place.to and place.name or nil
  end
  if form == Loop then
    fields.times, fields.period = pick(2, 3, nil), time()
  end
  return form(fields)
end
return make(3, {})]]

describe("on random scores", function()
  it("check's lengths and warnings hold in every performance, and draw copes", function()
    local folder <close> = shell.folder { ["a.lua"] = SCRIPT }
    local warned, ended = 0, 0
    for seed = 1, SEEDS do
      local never = {}
      local least, most
      do
        local settings = options.check("render", { seed = seed, rate = RATE })
        local running <close> = performance.load(folder:file "a.lua", settings)
        local study = require("fermata.review.study").new(running)
        require("fermata.review.reach").check(study)
        require("fermata.review.joins").check(study)
        for _, warning in ipairs(study.warnings) do
          local name, verb = warning.text:match "^'(%w+)'.- can never (%a+)"
          never[name and verb == "start" and "start " .. name or ""] = true
          never[name and verb == "end" and "stop " .. name or ""] = true
          warned = warned + 1
        end
        least, most = figures.lengths(study)
        assert.matches("</svg>", svg.document(picture.written(running), { width = 1120, title = "", subtitle = "" }))
      end
      for _ = 1, 3 do
        local cues = { { 0, "/x", math.random(0, 1) } }
        for index = 2, 40 do
          cues[index] = { math.random() * 20, index % 3 == 0 and "/x" or "/go", math.random() }
        end
        local settings = { seed = seed, rate = RATE, cues = cues, duration = LIMIT }
        for _, event in ipairs(sound.events(folder:file "a.lua", settings)) do
          local frame, what = event:match "(%d+) (.*)"
          assert.is_nil(never[what], ("seed %d: %s"):format(seed, event))
          if what == "stop n1" then
            local seconds = tonumber(frame) / RATE
            assert.is_true(seconds > least - 1e-3 and seconds < most + 1e-3, ("seed %d: %s"):format(seed, event))
            ended = ended + 1
          end
        end
      end
    end
    assert.is_true(warned > 5 and ended > 5)
  end)
end)
