--- The ready-made spectral effects. Each is a bin function, such as anyone can write.
local duration = require "fermata.duration"
local value = require "fermata.spectral.value"

local choose, polar = value.public.choose, value.public.polar

local TURN = 2 * math.pi

---@class fermata.SpectralRecipe
---@field doc string
---@field example string
---@field params? [string, table][] Names with their declarations, in the order of their positions.
---@field options? table<string, any> Fields that are read once, and are no parameters; with their defaults.
---@field size? integer
---@field inputs? integer
---@field ifft? boolean
---@field work fun(...: any): ... Takes the bins, the parameters and the options.

---@type table<string, fermata.SpectralRecipe>
local recipes = {}

local function scaled(bin, gain)
  return bin.real * gain, bin.imag * gain
end

local function rotated(real, imag, angle)
  local cosine, sine = polar(1, angle)
  return real * cosine - imag * sine, real * sine + imag * cosine
end

--- For each bin, the index of the peak on whose slope it lies. Each round doubles the steps uphill.
local function peak_above(bin)
  local here, index = bin.magnitude, bin.index
  local left, right = here:at(index - 1), here:at(index + 1)
  local peak = index + choose(right:above(left), right:above(here), -left:above(here))
  for _ = 1, 4 do
    peak = peak:at(peak)
  end
  return peak
end

--- How far each bin's phase has turned since the last frame.
local function phase_step(bin)
  return bin.phase - bin.phase:previous()
end

recipes.SpectralGain = {
  doc = "Scales every bin.",
  example = "Noise(0.1) >> SpectralGain(0.5)",
  params = {
    { "gain", { default = 1, min = 0, max = 2, doc = "Linear gain." } },
  },
  work = function(bin, p)
    return scaled(bin, p.gain)
  end,
}

recipes.SpectralShelf = {
  doc = "Scales the bins from a frequency upward.",
  example = "Noise(0.1) >> SpectralShelf(2000, 0.1)",
  params = {
    { "cutoff", { default = 1000, unit = "Hz", doc = "Where the shelf begins." } },
    { "gain", { default = 0, max = 2, doc = "Linear gain of the shelf." } },
  },
  work = function(bin, p)
    return scaled(bin, choose(bin.frequency:below(p.cutoff), 1, p.gain))
  end,
}

recipes.BinShelf = {
  doc = "Scales the bins from an index upward.",
  example = "Noise(0.1) >> BinShelf(40, 0.1)",
  params = {
    { "index", { default = 20, max = 512, doc = "The first bin of the shelf, from 0." } },
    { "gain", { default = 0, max = 2, doc = "Linear gain of the shelf." } },
  },
  work = function(bin, p)
    return scaled(bin, choose(bin.index:below(p.index), 1, p.gain))
  end,
}

recipes.SpectralGate = {
  doc = "Passes only the bins that are louder than a threshold.",
  example = "Noise(0.1) >> SpectralGate(0.008)",
  params = {
    { "threshold", { default = 0.01, min = 1e-5, max = 1, scale = "log", doc = "A magnitude." } },
    { "floor", { default = 0, doc = "Gain of the other bins." } },
  },
  work = function(bin, p)
    return scaled(bin, choose(bin.magnitude:above(p.threshold), 1, p.floor))
  end,
}

recipes.CrossSynthesis = {
  doc = "Gives the first of two inputs the magnitudes of the second.",
  example = "(Noise() | Saw(110, 0.2)) >> CrossSynthesis()",
  params = {
    { "amount", { default = 1, doc = "From its own magnitudes to those of the second." } },
  },
  inputs = 2,
  work = function(carrier, modulator, p)
    local magnitude = carrier.magnitude + (modulator.magnitude - carrier.magnitude) * p.amount
    return scaled(carrier, magnitude / carrier.magnitude)
  end,
}

recipes.SpectralConvolution = {
  doc = "Multiplies the spectra of two inputs, frame by frame.",
  example = "(Noise() | Saw(110)) >> SpectralConvolution(4)",
  params = {
    { "gain", { default = 1, min = 0.1, max = 100, scale = "log", doc = "Linear gain." } },
  },
  inputs = 2,
  work = function(a, b, p)
    return (a.real * b.real - a.imag * b.imag) * p.gain, (a.real * b.imag + a.imag * b.real) * p.gain
  end,
}

recipes.SpectralCentroid = {
  doc = "The mean frequency in Hz, weighted by magnitude; 0 in silence.",
  example = "Sine(Saw(110) >> SpectralCentroid(), 0.1)",
  ifft = false,
  work = function(bin)
    return (bin.frequency * bin.magnitude):sum() / bin.magnitude:sum()
  end,
}

recipes.Freeze = {
  doc = "Sustains the sound of one moment.",
  example = "Sine(Line(200, 800, 2), 0.2) >> Freeze(Line(0, 2, 2):above(1))",
  params = {
    { "freeze", { default = 0, gate = true, doc = "The sound is held while this is not 0." } },
  },
  size = 4096,
  work = function(bin, p)
    -- The frame in which the gate opens is the one that is kept. Bins turn with their peak, so
    -- that each partial keeps its shape.
    local frozen = p.freeze * p.freeze:previous()
    local angle = phase_step(bin):at(peak_above(bin)):hold(frozen):recur(function(last, step)
      return choose(frozen, (last + step):wrap(), 0)
    end)
    return rotated(bin.real:hold(frozen), bin.imag:hold(frozen), angle)
  end,
}

recipes.Denoiser = {
  doc = "Learns the print of a steady noise, and takes it off.",
  example = "Noise(0.1) >> Denoiser(Line(0, 2, 1):below(1))",
  params = {
    { "capture", { default = 0, gate = true, doc = "It learns while this is not 0." } },
    { "amount", { default = 3, max = 8, doc = "Multiples of the noise's power to take off." } },
    { "floor", { default = 0.03, min = 0.001, scale = "log", doc = "The least gain of a bin." } },
  },
  size = 2048,
  work = function(bin, p)
    local power, pressed = bin.magnitude ^ 2, p.capture:abs():above(0)
    -- The print is the mean over the press, and over the four frames up to it for a mere tap.
    local count = pressed:recur(function(last)
      return (last + 1) * pressed
    end)
    local recent = (power + power:previous(1) + power:previous(2) + power:previous(3)) / 4
    local noise = recent:recur(function(last)
      return last + (recent - last) / count
    end)
    local around = (
      noise:at(bin.index - 2)
      + noise:at(bin.index - 1)
      + noise:at(bin.index + 1)
      + noise:at(bin.index + 2)
    ) / 4
    -- A print of few frames has gaps, which its neighbours fill. Judging by recent frames keeps
    -- single bins from twinkling through.
    local gain = 1 - p.amount * noise:at_least(around) / recent:at_least(power / 2)
    return scaled(bin, gain:at_least(p.floor))
  end,
}

recipes.SpectralDelay = {
  doc = "Delays each bin by its own time, of at most `longest` (2 seconds).",
  example = "Noise(0.3) * AD(0, 0.05) >> SpectralDelay(0, 1)",
  params = {
    { "low", { default = 0.05, max = 2, unit = "s", doc = "The delay at 0 Hz." } },
    { "high", { default = 0.5, max = 2, unit = "s", doc = "The delay at half the sample rate." } },
    { "feedback", { default = 0, max = 0.95, doc = "Gain of each further echo." } },
    { "wet", { default = 1, doc = "From the input alone to the echoes alone." } },
  },
  options = { longest = 2 },
  work = function(bin, p, options)
    local longest = duration.check("SpectralDelay: longest", options.longest)
    local frames = ((p.low + (p.high - p.low) * bin.index * 2 / bin.size) * bin.rate / bin.hop):round()
    local feedback = p.feedback:at_least(-0.99):at_most(0.99)
    local function delayed(part)
      local sent = part:recur(function(last)
        return part + feedback * last:previous(frames - 1, longest)
      end)
      return part + (sent:previous(frames, longest) - part) * p.wet
    end
    return delayed(bin.real), delayed(bin.imag)
  end,
}

recipes.SpectralMorph = {
  doc = "Filters by the mean spectrum of one sound, of another, or of a blend in decibels.",
  example = "Noise() >> SpectralMorph(render(Saw(110):cut(0, 1)), render(Square(330):cut(0, 1)), Line(0, 1, 2))",
  params = {
    { "from", { default = "a path", doc = "A Sound, a Buffer or a path." } },
    { "to", { default = "a path", doc = "Another." } },
    { "position", { default = 0, doc = "From the first to the second." } },
  },
  size = 2048,
  work = function(bin, p)
    local function level(sound)
      return (sound:spectrum() / sound:spectrum():peak()):at_least(1e-5):log()
    end
    local shape = level(p.from) + (level(p.to) - level(p.from)) * p.position:at_least(0):at_most(1)
    return scaled(bin, (shape - shape:peak()):exp())
  end,
}

recipes.PitchShift = {
  doc = "Changes pitch, and keeps time.",
  example = "Saw(220, 0.2) >> PitchShift(7)",
  params = {
    { "semitones", { default = 0, min = -24, max = 24, doc = "Upward if above 0." } },
  },
  size = 2048,
  work = function(bin, p)
    -- After Laroche and Dolson: each peak moves with its slopes by whole bins, and they all turn
    -- alike from frame to frame, by the exact change of frequency. Frequencies count bins here.
    local ratio, peak = 2 ^ (p.semitones / 12), peak_above(bin)
    local turn_per_bin = TURN * bin.hop / bin.size
    local frequency = bin.index + (phase_step(bin) - bin.advance):wrap() / turn_per_bin
    local own = peak:at((bin.index / ratio):round():at_most(bin.size / 2))
    local change = frequency:at(own) * (ratio - 1)
    local shift = change:round()
    local source = bin.index - shift
    local angle = change:recur(function(last)
      return (last:at((own + shift):at_least(0)) + change * turn_per_bin):wrap()
    end)
    -- A shift by an odd number of bins inverts the frame's centre.
    local gain = peak:at(source):equals(own) * (1 - 2 * (shift % 2))
    return rotated(bin.real:at(source) * gain, bin.imag:at(source) * gain, angle)
  end,
}

return recipes
