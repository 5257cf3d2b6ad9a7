--- Constructors and descriptors for the ready-made effects, from their recipes.
local check = require "fermata.check"
local params = require "fermata.spectral.params"
local recipes = require "fermata.spectral.recipes"
local transform = require "fermata.spectral.transform"
local units = require "fermata.signal.units"

local effects = { public = {}, descriptors = {} }

---@param name string
---@param recipe fermata.SpectralRecipe
---@return fermata.BinWork
local function describe(name, recipe)
  local list = {}
  for index, entry in ipairs(recipe.params or {}) do
    list[index] = params.read(entry[1], entry[2])
  end
  return {
    name = name,
    doc = recipe.doc .. " It also takes the size, overlap and window of `Spectral`.",
    example = recipe.example,
    takes_input = true,
    inputs = recipe.inputs or 1,
    ifft = recipe.ifft ~= false,
    params = list,
  }
end

---@param name string
---@param ... any The constructor's arguments.
---@return fermata.Signal
local function make(name, ...)
  local recipe = recipes[name]
  local description = describe(name, recipe)
  local known = check.set(transform.SETTINGS, recipe.options or {}, "name", "input")
  for _, param in ipairs(description.params) do
    known[param.name] = true
  end
  local given = setmetatable(units.arguments(name, description.params, known, ...), { __index = recipe.options })
  for _, param in ipairs(description.params) do
    if param.kind == "samples" and given[param.name] == nil then
      check.fail("%s: %s is missing; give a Sound, a Buffer or a path", name, param.name)
    end
  end
  given.size = given.size or recipe.size
  return transform.traced(description, function(...)
    local arguments = { ... }
    arguments[#arguments + 1] = given
    return recipe.work(table.unpack(arguments))
  end, given)
end

for name, recipe in pairs(recipes) do
  effects.descriptors[name] = describe(name, recipe)
  effects.public[name] = function(...)
    return make(name, ...)
  end
end

return effects
