local check = require "fermata.check"
local core = require "fermata.native"
local display = require "fermata.cli.display"
local session = require "fermata.session"

--- Where each input's frames go, when `{}` stands for its name.
---@param pattern string
---@param paths string[]
---@return table<string, string>
local function outputs_for(pattern, paths)
  local outputs, inputs = {}, {}
  for _, path in ipairs(paths) do
    local output = pattern:gsub("{}", { ["{}"] = path:match("[^/]*$"):gsub("%.%w+$", ""), nil })
    if inputs[output] then
      check.fail("'%s' and '%s' would both be written to '%s'", inputs[output], path, output)
    end
    outputs[path], inputs[output] = output, path
  end
  return outputs
end

---@param job table
---@return integer
local function run_one(job)
  local path, bar = job.files[1], display.bar()
  local output = job.outputs and job.outputs[path] or job.output
  local shows = output ~= "-" or core.columns(1) == 0
  job.analysis.warn = display.problem
  job.analysis:stream(path, {}, { output }, function(fraction)
    if not fraction then -- it comes over OSC, and an interrupt is its proper end
      io.stdout:flush()
    elseif core.interrupted() then
      error { message = "interrupted", status = 128 + core.interrupted() }
    elseif shows then
      bar(fraction, path)
    end
  end)
  return 0
end

---@param job table
---@return integer
local function run_many(job)
  local files, sinks = require "fermata.analysis.files", require "fermata.analysis.sinks"
  local function work(path, part, warn, on_progress)
    job.analysis.warn = warn
    local target = job.outputs and job.outputs[path] or sinks.custom(files.sink(part, job.format, path))
    job.analysis:stream(path, {}, { target }, on_progress)
  end
  local joined = not job.outputs and { path = job.output, format = job.format } or nil
  session.guard(job.output)
  local failed = require("fermata.cli.jobs").run(job.files, job.jobs, work, joined)
  if failed > 0 then
    display.problem(("%d of %d files could not be analysed"):format(failed, #job.files))
  end
  return failed > 0 and 1 or 0
end

---@param path string
local function load_operators(path)
  if path:find "%.lua$" then
    require("fermata.perform.script").run(path)
  else
    require("fermata").load_operators(path)
  end
end

---@type fermata.Command
return {
  summary = "Analyse sound files, or CSV and JSON streams, with a graph of operators.",

  define = function(parser)
    parser:argument("graph", "Such as 'pitch' or 'slice:fft:moments'. `fermata help operators` lists them.")
    parser
      :argument("files", "Sound, CSV or JSON files; or osc://HOST:PORT/ADDRESS, to listen at.")
      :argname("FILE")
      :args "+"
    parser
      :option("--set", "A parameter, as in slice.size=1024. A list is comma-separated.")
      :argname("NAME=VALUE")
      :count "*"
    parser
      :option(
        "-o --output",
        "A .csv, .json, .svg or .txt (Audacity labels) file, in which {} stands for each input's name; "
          .. "or osc://HOST:PORT/ADDRESS. Default: CSV on standard output."
      )
      :argname "OUT"
    parser:option("--jobs", "Files to analyse at a time. Default: 1."):argname "N"
    parser:option("--markers", "Segments for the graph's statistics: Audacity labels, or times."):argname "FILE"
    parser:option("--rate", "Frames a second, for a table or a sensor that does not tell."):argname "HZ"
    parser:option("--load", "More operators: a C plug-in, or a Lua script that defines them."):argname("FILE"):count "*"
  end,

  prepare = function(arguments)
    local settings = { rate = arguments.rate and check.number("--rate", tonumber(arguments.rate) or arguments.rate, 0) }
    for _, path in ipairs(arguments.load) do
      load_operators(path)
    end
    settings.markers = arguments.markers
    local job = { files = arguments.files, output = arguments.output or "-" }
    job.analysis = require("fermata").Analysis(arguments.graph, settings)
    for _, assignment in ipairs(arguments.set) do
      local name, value = assignment:match "^%s*(.-)%s*=(.*)$"
      job.analysis:set(name or check.fail("--set takes NAME=VALUE, as in slice.size=1024, got '%s'", assignment), value)
    end
    job.jobs = check.integer("--jobs", tonumber(arguments.jobs or 1) or arguments.jobs, 1, 256)
    job.format = job.output:find "^osc://" and "osc" or require("fermata.analysis.files").format_of(job.output)
    job.outputs = job.output:find("{}", 1, true) and outputs_for(job.output, job.files)
    if #job.files > 1 and not job.outputs and job.format ~= "csv" and job.format ~= "json" then
      check.fail("only CSV and JSON can hold several inputs; put {} in --output, where each input's name is to go")
    end
    return job
  end,

  run = function(job)
    local _ <close> = display.borrow()
    for _, path in ipairs(job.files) do
      session.reads(path)
    end
    core.catch_interrupts(true)
    return #job.files > 1 and run_many(job) or run_one(job)
  end,
}
