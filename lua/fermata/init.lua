--- fermata: interactive scores, exact to the sample. This table holds every public name.
local arguments = require "fermata.arguments"
local check = require "fermata.check"
local core = require "fermata.native"
local modules = require "fermata.modules"
local options = require "fermata.perform.options"
local session = require "fermata.session"

local fermata = {}

--- Renders a signal, or the script at a path. Returns a Buffer, or `path` if there is one; and a report.
---@param score fermata.Signal|string
---@param settings? table
---@return fermata.Buffer|string
---@return fermata.Report
function fermata.render(score, settings)
  return require("fermata.perform.render").score(score, options.check("render", settings))
end

--- In a script or a task, adds to what sounds. In a program, plays through the sound card until the score ends.
---@param score fermata.Signal|string
---@param settings? table
---@return fermata.Signal|fermata.Report
function fermata.play(score, settings)
  if session.current.loading or session.current.conductor then
    return require("fermata.live.playing").play(score)
  end
  return require("fermata.perform.play").score(score, options.check("play", settings))
end

--- The sound cards.
---@return { name: string, system: string, inputs: integer, outputs: integer, rate: integer, default: boolean }[]
function fermata.devices()
  return core.devices()
end

-- Each file in vocabulary/ lists modules whose table `public` is part of the language. A module that
-- comes with its names is loaded when one of them is first called.
for _, topic in ipairs(modules.names_in "vocabulary") do
  for _, entry in ipairs(require("fermata.vocabulary." .. topic)) do
    for name, value in pairs(type(entry) == "string" and require(entry).public or {}) do
      fermata[name] = value
    end
    for index = 2, type(entry) == "table" and #entry or 0 do
      fermata[entry[index]] = core.public_later(function()
        return require(entry[1]).public[entry[index]]
      end)
    end
  end
end
for name, value in pairs(arguments.publish(fermata)) do
  check.constructors[value] = name:match "^%u.*"
end

fermata.version = require "fermata.version"

return fermata
