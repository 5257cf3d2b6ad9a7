--- LADSPA and LV2 plug-ins: finding them, and running them as units.
local check = require "fermata.check"
local core = require "fermata.native"
local ports = require "fermata.hosts.ports"
local session = require "fermata.session"
local units = require "fermata.signal.units"

---@class fermata.PluginEntry
---@field id string A LADSPA label, or an LV2 URI.
---@field name string
---@field file? string A LADSPA plug-in's library.

local plugins = { public = {} }

plugins.FIELDS = check.set("name", "input", "block", "silence", "file")

---@return string[]
local function ladspa_files()
  local home = os.getenv "HOME"
  local usual = (home and home .. "/.ladspa:" or "") .. "/usr/local/lib/ladspa:/usr/lib/ladspa:/usr/lib64/ladspa"
  local files, seen = {}, {}
  for folder in (os.getenv "LADSPA_PATH" or usual):gmatch "[^:]+" do
    local names = core.file_identity(folder) and core.list_folder(folder) or {}
    table.sort(names)
    for _, name in ipairs(names) do
      local path = folder:gsub("/$", "") .. "/" .. name
      local identity = name:find "%.so$" and core.file_identity(path)
      if identity and not seen[identity] then
        files[#files + 1], seen[identity] = path, true
      end
    end
  end
  return files
end

--- What is installed, and what went wrong in looking.
---@param format "ladspa"|"lv2"
---@param files? string[] LADSPA libraries to look in, in place of all.
---@return fermata.PluginEntry[]
---@return string[]
function plugins.list(format, files)
  if format == "lv2" then
    local entries, problem = core.list_plugins()
    return entries or {}, { problem }
  end
  local entries, problems = {}, {}
  files = files or ladspa_files()
  for _, file in ipairs(files[1] and files or { "" }) do -- even with none, a build without LADSPA says so
    local found, problem = core.list_plugins(file)
    table.move(found or {}, 1, #(found or {}), #entries + 1, entries)
    problems[#problems + 1] = problem ~= problems[#problems] and problem or nil
  end
  return entries, problems
end

--- The last part of a URI; a label stays as it is.
---@param id string
---@return string
function plugins.short_id(id)
  return id:match "([^/#:]+)[/#]*$" or id
end

---@param call string
---@param format "ladspa"|"lv2"
---@param id string
---@param file string?
---@return fermata.PluginEntry
local function find(call, format, id, file)
  local entries, problems = plugins.list(format, file and { file })
  local matches, known = {}, {}
  for _, entry in ipairs(entries) do
    if entry.id == id then
      return entry
    elseif plugins.short_id(entry.id) == id or entry.name == id then
      matches[#matches + 1] = entry
    end
    known[#known + 1] = id:find ":" and entry.id or plugins.short_id(entry.id)
  end
  if #matches > 1 then
    check.fail("%s: '%s' could be %s or %s; say which", call, id, matches[1].id, matches[2].id)
  elseif #entries == 0 and problems[1] then
    check.fail("%s: %s", call, problems[1])
  elseif #matches == 0 then
    local nearest = core.nearest(id, known)
    local hint = nearest and ("did you mean '%s'?"):format(nearest)
      or "`fermata plugins` lists those that are installed"
    check.fail("%s: there is no plug-in '%s'; %s", call, id, hint)
  end
  return matches[1]
end

local loaded = setmetatable({}, { __mode = "v" })

---@param call string
---@param format "ladspa"|"lv2"
---@param id string
---@param file string?
---@return fermata.Plugin
function plugins.load(call, format, id, file)
  local key = table.concat({ format, id, file }, "\0")
  local plugin, problem = loaded[key], nil
  if not plugin then
    local entry = find(call, format, id, file)
    plugin, problem = core.load_plugin(format, entry.id, entry.file)
  end
  if not plugin then
    check.fail("%s '%s': %s", call, id, problem)
  end
  loaded[key] = plugin
  return plugin
end

---@param call string
---@param format "ladspa"|"lv2"
---@param id any
---@param fields any
---@return fermata.Signal
local function make(call, format, id, fields)
  id, fields = ports.arguments(call, id, fields)
  check.text(call .. (format == "lv2" and ": the URI" or ": the label"), id)
  local file = fields.file and session.resolve(check.text(call .. ": file", fields.file))
  if file and format == "lv2" then
    check.fail "LV2 takes no file; list the folder of its bundle in LV2_PATH"
  end
  local plugin = plugins.load(call, format, id, file and (file:find "/" and file or "./" .. file))
  local label, list = ("%s %s"):format(call, plugins.short_id(id)), ports.of(plugin, plugins.FIELDS)
  local chosen, given = ports.choose(label, list, fields, plugins.FIELDS, 64)
  local block = check.integer(label .. ": block", fields.block or 64, 1, 8192)
  if block & (block - 1) ~= 0 then
    check.fail("%s: block must be a power of two, got %d", label, block)
  elseif plugin.outputs == 0 then
    check.fail("%s has no audio output", label)
  elseif plugin.inputs == 0 and given.input then
    check.fail("%s has no audio input", label)
  end
  local unit = units.describe(core.hosted_unit {
    name = label,
    doc = plugin.name or id,
    handle = plugin.handle,
    plugin = plugin, -- keeps it among those that are loaded
    inputs = plugin.inputs,
    params = chosen,
    block = block,
    silence = ports.silence(label, fields),
  })
  return units.make(unit, given, ports.attach(unit, chosen, list))
end

--- A LADSPA plug-in as a unit, with its control ports as parameters: `Ladspa { "amp", amps_gain = -6 }`.
---@param label string|table As `fermata plugins` lists it; or a table of that and the fields.
---@param fields? table Its parameters; `name`; `file`, its library; `block`; `silence`, the longest gap in its tail.
---@return fermata.Signal
function plugins.public.Ladspa(label, fields)
  return make("Ladspa", "ladspa", label, fields)
end

--- An LV2 plug-in as a unit, with its control ports as parameters: `LV2 { "eg-amp", gain = -6 }`.
---@param uri string|table Its URI, or the last part of that; or a table of that and the fields.
---@param fields? table Its parameters; `name`; `block`; and `silence`, the longest gap in its tail.
---@return fermata.Signal
function plugins.public.LV2(uri, fields)
  return make("LV2", "lv2", uri, fields)
end

return plugins
