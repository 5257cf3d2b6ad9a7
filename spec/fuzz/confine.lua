--- Keeps whatever a fuzzed score does inside the working folder, off the network and the devices, and short.
local check = require "fermata.check"
local core = require "fermata.native"
local duration = require "fermata.duration"
local render = require "fermata.perform.render"
local session = require "fermata.session"

local LONGEST = duration.of(0.25)

local resolve, score = session.resolve, render.score

function session.resolve(path)
  return resolve((path:gsub("/", "_")))
end

function render.score(what, options, ...)
  if not options.duration or duration.seconds(options.duration) > LONGEST.seconds then
    options.duration = LONGEST
  end
  for _, name in ipairs { "path", "trace", "journal", "stems" } do
    options[name] = options[name] and session.resolve(options[name])
  end
  return score(what, options, ...)
end

local function refuse()
  check.fail "the fuzzer opens no socket and no device"
end

for _, name in ipairs { "udp", "web", "ipv4_of", "midi_ports", "devices" } do
  core[name] = assert(core[name]) and refuse
end
require("fermata.perform.play").score = refuse
