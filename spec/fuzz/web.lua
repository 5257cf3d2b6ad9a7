--- What a page may send, given to the real service of a real performance. Only the server is a stand-in.
local dkjson = require "dkjson"
local options = require "fermata.perform.options"
local performance = require "fermata.perform.performance"
local render = require "fermata.perform.render"

local SCRIPT = [[
for kind in ("Slider Range MultiSlider Button MultiButton XY Piano Label TextField Gyroscope"):gmatch "%a+" do
  _ENV[kind] { name = kind:lower(), on_change = function() end }
end
Menu { name = "menu", options = { "calm", "storm" } }
Patchbay { name = "bay", points = { "saw", "out" } }
return Interval { trigger = "/go", Sine(Control "/a") * Control "/go" }
]]

local SAMPLES = {
  '["set","/slider",0.5]',
  '["set","/range",0.2,0.7]',
  '["set","/multislider/2",1]',
  '["set","/button",1]',
  '["set","/multibutton",1,2,1]',
  '["set","/xy",0.5,0.5]',
  '["set","/piano",60,0.8]',
  '["set","/textfield","\\u00e9\\ud83c\\udfb5\\""]',
  '["set","/gyroscope",1,2,3]',
  '["set","/menu",2]',
  '["set","/bay","saw","out",1]',
  '["set","/a","word"]',
  '["fire",1]',
  '["listen",1]',
  '["monitor",1]',
}
local PIECES = { "[", "]", ",", '"', ",1", ',"a"', ",-1e300", "\\u", "\\ud800", "/1", "/x", ".5", "null" }

return function(dice, case)
  local queue, next_one, raised = { { "joined", 1, "here fuzzer" }, { "message", 1, '["monitor",1]' } }, 0, false
  for _ = 1, 40 do
    queue[#queue + 1] = { "message", 1, dice:damage(SAMPLES, PIECES):sub(1, 4096) }
  end
  queue[#queue + 1] = { "left", 1 }
  local server = { close = function() end }
  function server.receive()
    next_one = next_one + 1
    return table.unpack(queue[next_one] or {})
  end
  function server.send(_, _, text, kind)
    assert(kind == "stream" or utf8.len(text) and dkjson.decode(text), text)
  end
  require("fermata.web.site").open = function()
    return server, {}
  end
  local settings = options.check("render", { rate = 8000, duration = 1 })
  settings.web = 0
  function settings.on_problem(problem)
    raised = true
    case.judge(problem)
  end
  local running <close> = performance.load(case.write("case.lua", SCRIPT), settings)
  render.run(running)
  return next_one > #queue and not raised
end
