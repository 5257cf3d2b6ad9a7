--- Random signals: sources, arithmetic, effects, and the operators that give a signal a clock.
local effects = require "spec.fuzz.scores.effects"
local phrase = require "spec.fuzz.scores.phrase"

local signals = {}

local function signal(template, ...)
  return phrase.new("signal", template, ...)
end

local function has_sounds(scope)
  return not (scope.memoryless and scope.paced)
end

local function sound(scope)
  return signal(scope:pick {
    'Sound "short.wav"',
    'Sound "stereo.wav"',
    'Sound("short.wav"):loop()',
    'Sound("long.wav"):cut(100, 100.7)',
    'Sound "long.wav"',
    "shape:loop(50)",
  })
end

-- stylua: ignore
local SOURCES = {
  { 4, function(scope)
    return signal("$($, 0.1)", scope:pick { "Sine", "Saw", "Square", "Triangle" }, scope:between(50, 900))
  end },
  { 1, function() return signal "Noise(0.1)" end },
  { 2, function(scope) return signal("Constant(0.1, $)", scope:time()) end },
  { 1, function(scope) return signal("Silence($)", scope:one_in(3) and scope:pick { "", "0" } or scope:time()) end },
  { 1, function(scope) return signal(scope:pick { "Interval {}", "Mix {}", "Interval { duration = 0.1 }" }) end },
  { 4, function(scope) return has_sounds(scope) and sound(scope) end },
  { 1, function(scope) return not scope.closed and signal "x * 0.1" end },
  { 1, function(scope) return not scope.closed and signal(scope:pick { "Input(1)", "Input(1, 2)" }) end },
  { 2, function(scope)
    return (scope.rank or 0) > 0 and signal("Return(bus$)", scope:between(1, scope.rank))
  end },
  { 2, function(scope)
    local template =
      scope:pick { "Sine(300, 0.1) * AD(0.01, $)", "Line(0, 0.1, $)", "Saw(90, 0.1) * ADSR { duration = $ }" }
    return not scope.memoryless and signal(template, scope:time())
  end },
  { 2, function(scope)
    local name = scope:pick { "Sine", "Saw", "PWM", "Wavetable", "Phasor" }
    return not scope.memoryless and signal("$ { $} * 0.1", name, effects.fields(scope, name))
  end },
  { 1, function(scope) return not scope.memoryless and signal 'Granulator { "short.wav", amp = 0.2 }' end },
  { 2, function(scope)
    return not scope.memoryless and not scope.closed and signal(scope:pick { "drone", scope:pick(scope.instruments) })
  end },
  { 1, function(scope)
    return not scope.memoryless and (scope.rank or 0) > 0 and signal "Sine { amp = drone.Out } * 0.1"
  end },
}

--- One whose length is known.
local function fixed(scope)
  local time = scope:pick { "0.2", "0.25", "0.331", "beats(1)" }
  return signal("($ + Silence($)):cut(0, $)", signals.any(scope), time, time)
end

local function stretched(scope)
  if scope.memoryless then
    return nil
  end
  local apart = scope:with { closed = true, rank = false, unnamed = true, depth = 1 }
  local method = scope:pick { "stretch(1.5)", "stretch(0.7)", "transpose(3)", "transpose(-5)" }
  if scope:one_in(4) and not scope.closed then
    return signal("($):transpose(4)", signals.any(scope:with { unnamed = true, rank = false }))
  end
  return signal("($):$", scope:one_in(3) and fixed(apart) or sound(scope), method)
end

-- stylua: ignore
local OPERATORS = {
  { 8, function(scope) return signal("($ >> $)", signals.any(scope), effects.any(scope)) end },
  { 4, function(scope)
    return signal("($ $ $)", signals.any(scope), scope:pick { "+", "+", "-", "*" }, signals.any(scope))
  end },
  { 1, function(scope)
    return signal(scope:pick { "($ | $):pick(2, 1)", "($ | $)" }, signals.any(scope), signals.any(scope))
  end },
  { 2, function(scope) return signal("(($) .. ($))", signals.any(scope), signals.any(scope)) end },
  { 1, function(scope) return signal("($):crossfade($, 0.05)", fixed(scope), fixed(scope)) end },
  { 2, function(scope) return signal("($):cut($, 0.6)", signals.any(scope), scope:pick { 0, 0, 0.1, 0.131 }) end },
  { 2, function(scope) return signal("($):fade($, $)", signals.any(scope), scope:time(), scope:time()) end },
  { 1, function(scope) return signal("($):loop($)", fixed(scope), scope:pick { "", "2" }) end },
  { 1, function(scope) return signal("($):every($, 3)", signals.any(scope), scope:time()) end },
  { 2, stretched },
  { 1, function(scope) return not scope.closed and scope.depth >= 0 and signal("($):tanh()", scope:interval()) end },
  { 1, function(scope)
    local template = "(function(last) last.input = ($ + last * 0.5):tanh() return last end)(Feedback())"
    return not scope.memoryless and signal(template, signals.any(scope:with { depth = 0 }))
  end },
  { 1, function(scope)
    local template = scope:pick {
      '(Sine(330, 0.1) * ($ >> Analysis "Slicer:Rms"):column(1):at_most(1))',
      "Sine(200 + ($ >> SpectralCentroid { size = 64 }) / 10, 0.1)",
    }
    return not scope.memoryless and not scope.closed and signal(template, signals.any(scope))
  end },
  { 1, function(scope)
    local writes = not scope.closed and not scope.unnamed and scope:one_in(3)
    return writes and signal('($):write("written-$.wav")', signals.any(scope), scope:name "")
  end },
}

function signals.any(scope)
  return (scope.depth <= 0 or scope:one_in(3)) and scope:choose(SOURCES) or scope:deeper():choose(OPERATORS)
end

return signals
