--- Finds the modules of a folder, so that adding a command, a service or a topic is adding a file.
local core = require "fermata.native"

local modules = {}

--- Where fermata's Lua files are, with a final slash.
modules.ROOT = debug.getinfo(1, "S").source:match "^@(.*)modules%.lua$"

---@param folder string Below lua/fermata/.
---@return string[]
function modules.names_in(folder)
  local names = {}
  for _, file in ipairs(core.list_folder(modules.ROOT .. folder)) do
    names[#names + 1] = file:match "^(.*)%.lua$"
  end
  return names
end

return modules
