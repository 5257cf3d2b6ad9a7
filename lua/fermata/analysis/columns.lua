--- A stream's columns as signals, which are the channels of the engine's analysis unit.
local check = require "fermata.check"
local core = require "fermata.native"
local frames = require "fermata.analysis.frames"
local units = require "fermata.signal.units"

local HERTZ, UNIT = { unit = "Hz" }, { min = 0, max = 1 }

--- What a mapping makes of a column, by its label. Any other is taken to run from 0 to 1.
local RANGES = {
  Frequency = HERTZ,
  FormantFrequency = HERTZ,
  FormantBandwidth = HERTZ,
  FundamentalFrequency = HERTZ,
  SpectralCentroid = HERTZ,
  SpectralRolloff = HERTZ,
  Centroid = HERTZ,
  Loudness = { min = -72, max = 0 },
  LogPower = { min = -96, max = 0 },
  AC1 = { min = -1, max = 1 },
  Duration = { min = 0, max = 2000 },
}

---@class fermata.Columns
---@field probe table
---@field unit fermata.Signal
---@field output fermata.Attributes
---@field private signals table<integer, fermata.Signal>
local Columns = {}
Columns.__index = Columns

local columns = {}

---@param elements table[] What runs on the audio thread.
---@param input table Its attributes; no rate means audio.
---@param output fermata.Attributes Of the frames that the columns show.
---@param sources { input: any, taps: any, relayed: boolean }
---@return fermata.Columns
function columns.new(elements, input, output, sources)
  local probe, data = core.probe(elements, input, sources.relayed)
  local unit = units.make(units.get "analysis", sources, { label = "Analysis", data = data, probe = probe })
  return setmetatable({ probe = probe, unit = unit, output = output, signals = {} }, Columns)
end

--- 1 for one sample at each frame.
---@return fermata.Signal
function Columns:marker()
  self.signals[0] = self.signals[0] or self.unit:pick(2)
  return self.signals[0]
end

--- A column's latest value; 0 before the first frame.
---@param column string|integer A label, or a place from 1.
---@return fermata.Signal
function Columns:get(column)
  if column == "Marker" then
    return self:marker()
  end
  local place = frames.place("Analysis: the stream", self.output, column)
  if not self.signals[place] then
    local channel = self.probe:watch(place - 1) or check.fail "Analysis: at most 254 columns of a stream can be signals"
    local label = frames.capitalised(self.output.labels[(place - 1) % self.output.columns + 1])
    self.signals[place] = self.unit:pick(channel)
    core.props(self.signals[place]).mapping = RANGES[label] or RANGES[label:match "^(.*)M[eia][anx]n?$"] or UNIT
  end
  return self.signals[place]
end

return columns
