--- Random processes that set things and play notes: tasks, patterns and sequencers share the same instruments.
local effects = require "spec.fuzz.scores.effects"
local phrase = require "spec.fuzz.scores.phrase"
local signals = require "spec.fuzz.scores.signals"

local processes = {}

local PATTERNS = { "c3*8?", "c4 [e4 g4] ~ <a4 b4>", "[c3,e3,g3]*6", "60(5,8)", "{c5 d5 e5}%16", "x*4" }

local function process(template, ...)
  return phrase.new("process", template, ...)
end

local function statement(template, ...)
  return phrase.optional(template .. " ", ...)
end

--- An address, and a value that suits it.
function processes.setting(scope)
  local name = scope.names[1] and scope:pick(scope.names)
  local kind = name and scope:pick { "x", "gain", "tempo", "tempo", scope.paced and "speed" or "tempo" } or "x"
  local values = { x = { 0, 0.3, 1 }, gain = { 0, 0.5, 1 }, tempo = { 60, 90, 160, 240 }, speed = { 0.5, 1, 1.3, 2 } }
  return kind == "x" and "/x" or ("/%s/%s"):format(name, kind), function()
    return scope:pick(values[kind])
  end
end

function processes.message(scope)
  if not scope.quiet and scope:one_in(4) then
    local by_name = scope.names[2] and scope:one_in(2)
    return process(
      'Message "$"',
      by_name and ("/%s/trigger"):format(scope.names[scope:between(2, #scope.names)]) or "/c"
    )
  end
  local address, value = processes.setting(scope)
  return process('Message("$", $)', address, value())
end

local function automation(scope)
  local address, value = processes.setting(scope)
  local time = scope:time()
  local template = 'Automation { "$", { 0, $ }, { $, $, $ } }'
  return process(template, address, value(), time, value(), scope:pick { '"linear"', '"step"', 2 })
end

local function mapping(scope)
  local address, value = processes.setting(scope)
  local source = address == "/x" and "Sine(3)" or scope:timing { '"/x"', '"/x"', "Triangle(2)" }
  if address == "/x" and not scope.listens then
    return nil
  end
  local template = 'Mapping { from = $, to = "$", curve = { { 0, $ }, { 1, $ } } }'
  return process(template, source, address, value(), value())
end

local statements

--- A signal for a task to play: it has no name, as the task may run again.
local function played(scope)
  return signals.any(scope:with { unnamed = true, rank = false, depth = math.min(scope.depth, 1) })
end

-- stylua: ignore
local STATEMENTS = {
  { 8, function(scope) return statement("wait($)", scope:time()) end },
  { 1, function(scope) return statement("align($)", scope:time()) end },
  { 1, function(scope) return statement("wait_for $", scope:pick { '"/a"', '"/x > 0.5"' }) end },
  { 8, function(scope)
    local length = scope:one_in(4) and "nil" or scope:time()
    return statement("$:note($, 0.5, $)", scope:pick(scope.instruments), scope:between(48, 52), length)
  end },
  { 1, function(scope) return statement("$:off($)", scope:pick(scope.instruments), scope:pick { "", 48, 50 }) end },
  { 3, function(scope)
    local template = "every($, function(count) $:note(50 + count % 5, 0.5, $) end)"
    return statement(template, scope:time(), scope:pick(scope.instruments), scope:time())
  end },
  { 2, function(scope)
    return scope.depth > 0 and statement("future($, function() $end)", scope:time(), statements(scope:deeper()))
  end },
  { 1, function(scope)
    return scope.depth > 0
      and statement('on("$", function() $end)', scope:pick { "/a", "/b" }, statements(scope:deeper()))
  end },
  { 1, function(scope) return statement("tempo($)", scope:pick { 70, 100, 180 }) end },
  { 2, function(scope) return statement("x.value = $", scope:pick { 0, 0.7, "1 - x.value" }) end },
  { 2, function(scope)
    return statement("filter.$", scope:pick {
      "cutoff = 500", "cutoff = 900 + Sine(5, 300)", "cutoff = Line(300, 2000, 0.1)", 'mode = "highpass"',
    })
  end },
  { 2, function(scope) return statement("play(($):cut(0, $))", played(scope), scope:time()) end },
  { 1, function(scope)
    return not scope.bounded
      and statement("do local part = play($) wait($) stop(part) end", played(scope), scope:time())
  end },
  { 1, function(scope)
    local effect = effects.any(scope:with { rank = false })
    return not scope.bounded and statement('live("layer", $ >> $)', played(scope), effect)
  end },
  { 1, function(scope) return statement("sampler:record(Input(1), $)", scope:seconds()) end },
}

function statements(scope)
  return scope:some(1, 5, function()
    return scope:choose(STATEMENTS)
  end)
end

local function target(scope)
  return scope:one_in(5) and scope:pick { "guest", "Kick()" } or scope:pick(scope.instruments)
end

-- stylua: ignore
local PLAYERS = {
  { 8, function(scope) return process("function() $end", statements(scope)) end },
  { 5, function(scope)
    local times = scope:one_in(3) and phrase.optional("times = $", scope:between(1, 2)) or ""
    local template = 'Pattern($, "$", { cycle = $, $ })'
    return process(template, target(scope), scope:pick(PATTERNS), scope:pick { 0.4, "beats(2)" }, times)
  end },
  { 1, function(scope)
    return process("Pattern($, tune, { follow = $ })", target(scope), tostring(scope:one_in(2)))
  end },
  { 1, function(scope)
    return process('Pattern($, "0 1 0.5", { cycle = 0.3 })', scope:pick { "x", "filter.Resonance" })
  end },
  { 1, function(scope) return process("MidiIn { $ }", target(scope)) end },
  { 5, function(scope)
    local template = "Seq { target = $, values = $, durations = { $, $ }, $ }"
    local values = scope:pick { "{ { 64, 67 } }", "{ 48, false, 50 }", "{ 60, { 48, 55, 62 } }" }
    local more = phrase.optional(scope:timing { "", "times = 2", "times = 1", "rate = 1 + Sine(2, 0.3)" })
    return process(template, scope:pick(scope.instruments), values, scope:time(), scope:time(), more)
  end },
}

-- stylua: ignore
local PROCESSES = {
  { 3, processes.message },
  { 2, automation },
  { 2, mapping },
  { 1, function(scope)
    return process("Seq { target = x, values = { 0, 1 }, durations = $, times = 3 }", scope:time())
  end },
  { 10, function(scope) return scope.has_notes and scope:choose(PLAYERS) end },
}

function processes.any(scope)
  return scope:choose(PROCESSES)
end

return processes
