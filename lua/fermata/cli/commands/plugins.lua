local printable = require "fermata.io.printable"

local FORMATS = { { "ladspa", "Ladspa" }, { "lv2", "LV2" } }

---@param format string
---@param call string
---@param entry fermata.PluginEntry
local function show_ports(format, call, entry)
  local plugins = require "fermata.hosts.plugins"
  local usable, plugin = pcall(plugins.load, call, format, entry.id, entry.file)
  if not usable then
    return print("    " .. printable.text(tostring(plugin), true))
  end
  print(("    %d in, %d out"):format(plugin.inputs, plugin.outputs))
  for _, port in ipairs(require("fermata.hosts.ports").of(plugin, plugins.FIELDS)) do
    local range = ("%.5g to %.5g, default %.5g"):format(port.min, port.max, port.initial)
    print(("    %-24s %-34s %s"):format(port.key, range, printable.text(port.label)))
  end
end

---@type fermata.Command
return {
  summary = "List the LADSPA and LV2 plug-ins.",

  define = function(parser)
    parser:argument("word", "List only those whose name holds this, with their parameters."):args "?"
  end,

  run = function(arguments)
    local word, count = arguments.word, 0
    for _, names in ipairs(FORMATS) do
      local format, call = table.unpack(names)
      local entries, problems = require("fermata.hosts.plugins").list(format)
      for _, problem in ipairs(problems) do
        printable.complain(("%s: %s"):format(call, problem))
      end
      for _, entry in ipairs(entries) do
        if (entry.id .. " " .. entry.name):lower():find((word or ""):lower(), 1, true) then
          print(printable.text(("%-64s %s"):format(("%s %q"):format(call, entry.id), entry.name)))
          count = count + 1
          if word then
            show_ports(format, call, entry)
          end
        end
      end
    end
    if count == 0 then
      print(word and ("No plug-in has '%s' in its name."):format(printable.text(word)) or "No plug-in was found.")
      print "LADSPA_PATH and LV2_PATH say where to look. The Debian packages swh-plugins and swh-lv2 hold a hundred."
    end
    return word and count == 0 and 1 or 0
  end,
}
