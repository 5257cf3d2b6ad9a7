--- Faust programs, along time or along the bins of a transform.
local check = require "fermata.check"
local core = require "fermata.native"
local guards = require "fermata.hosts.faust_guards"
local ports = require "fermata.hosts.ports"
local session = require "fermata.session"
local text = require "fermata.io.text"
local transform = require "fermata.spectral.transform"
local units = require "fermata.signal.units"

local faust = { public = {} }

local FIELDS = check.set("name", "input", "latency", "silence")
local SPECTRAL_FIELDS = check.set(transform.FIELDS, "silence")
local INLINE = "faust"
local MOST_LATENCY = 1 << 20

--- Programs that are compiled already, by their code.
local compiled = setmetatable({}, { __mode = "v" })

--- Faust's message, with the line that it speaks of.
---@param message string
---@param name string
---@param code string
---@return string
local function reworded(message, name, code)
  message = message:gsub("\n=+ stack trace.*", ""):gsub("%s+$", "")
  local file, line, problem = message:match "^([^\n]-) : (%d+) : ERROR : (.*)"
  if not file then
    message = message:gsub("^ERROR%s*:?%s*", "")
    local hint = message:find "stdfaust%.lib" and "; it is in the Debian package faust-common" or ""
    return (name == INLINE and "" or name .. ": ") .. message:gsub("^in ", "an error in ") .. hint
  end
  local place = file == INLINE and ("line %d of the program"):format(line) or file .. ":" .. line
  local source = file == name and code .. "\n" or ""
  for _ = 2, tonumber(line) do
    source = source:match "\n(.*)" or ""
  end
  local shown = source:match "^[ \t]*([^\n]+)"
  return ("%s: %s%s"):format(place, problem, shown and "\n    " .. shown:sub(1, 200) or "")
end

--- The text of a program that is given as code or as a path; its name; and the folder of its imports.
---@param call string
---@param source any
---@return string, string, string
local function read(call, source)
  check.text(call .. ": the program", source)
  if source:find "[=;\n]" and not source:find "^[^\n]*%.dsp$" then
    return text.decode(source), INLINE, session.resolve "."
  end
  local path = session.resolve(source)
  local code, problem = text.read(path)
  if not code then
    check.fail("%s: %s", call, problem)
  end
  session.reads(path)
  return code, --[[@as string]]
    path,
    path:match "^.*/" or "."
end

---@param call string
---@param source any
---@return fermata.Plugin
local function compile(call, source)
  local code, name, folder = read(call, source)
  local key = folder .. "\0" .. code
  local known = compiled[key]
  if known then
    return known
  end
  local assembly, libraries = core.faust_assembly(name, code, folder)
  if not assembly then
    check.fail("%s: %s", call, reworded(libraries, name, code))
  end
  local program, problem = core.load_plugin("faust", guards.add(assembly))
  if not program then
    check.fail("%s: %s", call, problem)
  end
  compiled[key] = program
  for _, library in ipairs(libraries) do
    if not library:find "/share/faust/" then -- the user's own, which may be edited
      session.reads(library)
      compiled[key] = nil
    end
  end
  return program
end

--- A Faust program as a unit: an effect if it has inputs, and otherwise a generator. Its sliders and
--- buttons are parameters: `Faust { "echo.dsp", time = 0.25 }`.
---@param source string|table The code or its file; or a table of that and the fields.
---@param fields? table Its parameters; `name`; `latency` in frames; and `silence`, the longest gap in its tail.
---@return fermata.Signal
function faust.public.Faust(source, fields)
  source, fields = ports.arguments("Faust", source, fields)
  local program = compile("Faust", source)
  local list = ports.of(program, FIELDS)
  local chosen, given = ports.choose("Faust", list, fields, FIELDS, 64)
  if program.inputs == 0 and given.input then
    check.fail "Faust: the program has no input"
  end
  local unit = units.describe(core.hosted_unit {
    name = "Faust",
    doc = "A Faust program.",
    handle = program.handle,
    program = program, -- keeps it among those that are compiled
    inputs = program.inputs,
    params = chosen,
    latency = check.integer("Faust: latency", fields.latency or program.latency, 0, MOST_LATENCY),
    silence = ports.silence("Faust", fields),
  })
  return units.make(unit, given, ports.attach(unit, chosen, list))
end

--- `Spectral { faust = }`.
---@param fields table
---@param inputs integer?
---@param ifft boolean
---@return fermata.Signal
function faust.spectral(fields, inputs, ifft)
  if fields[1] ~= nil or fields.params ~= nil then
    check.fail "Spectral: with `faust` it takes no function and no `params`; the program's sliders are its parameters"
  end
  local program = compile("Spectral", fields.faust)
  inputs = inputs or (program.inputs + 2) // 3
  if program.inputs > 3 * math.max(inputs, 1) then
    local rule = "the program takes (real, imaginary, index) for each channel"
    check.fail("Spectral: %s, so its %d inputs are too many for inputs = %d", rule, program.inputs, inputs)
  elseif ifft and program.outputs % 2 == 1 then
    local rule = "the program must give (real, imaginary) for each channel"
    check.fail("Spectral: %s, but has %d outputs; for an analysis, give ifft = false", rule, program.outputs)
  elseif inputs == 0 and fields.input then
    check.fail "Spectral: the program has no input"
  end
  local description = {
    name = "Spectral",
    doc = "A Faust program on the bins of a short-time transform.",
    handle = program.handle,
    program = program,
    inputs = inputs,
    ifft = ifft,
    results = program.outputs,
    silence = ports.silence("Spectral", fields),
  }
  local list = {}
  for _, port in ipairs(ports.of(program, SPECTRAL_FIELDS)) do
    if port.label ~= "fftSize" and port.label ~= "fftHopSize" then -- the engine sets those
      list[#list + 1] = port
    end
  end
  local chosen, given = ports.choose("Spectral", list, fields, SPECTRAL_FIELDS, transform.MOST_PARAMS)
  description.params = chosen
  local unit = units.describe(core.faust_spectral_unit(description))
  return transform.make(unit, given, ifft, ports.attach(unit, chosen, list))
end

return faust
