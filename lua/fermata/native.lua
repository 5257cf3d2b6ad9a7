--- The C module, told which files are fermata's own so that errors name the user's.
local core = require "fermata.core"

core.own_source((debug.getinfo(1, "S").source:gsub("native%.lua$", "")))

return core
