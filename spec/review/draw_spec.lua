local json = require "fermata.io.json"
local options = require "fermata.perform.options"
local performance = require "fermata.perform.performance"
local picture = require "fermata.review.picture"
local shell = require "spec.support.shell"

--- The layout of a script, and its boxes by name or label.
local function layout_of(script, cues)
  local folder <close> = shell.folder { ["a.lua"] = script, ["a.cues"] = cues }
  local settings = options.check("render", { cues = cues and folder:file "a.cues" })
  local running <close> = performance.load(folder:file "a.lua", settings)
  local layout, boxes = (cues and picture.performed or picture.written)(running, { waveforms = true }), {}
  for _, box in ipairs(layout.boxes) do
    boxes[box.label] = box
  end
  return layout, boxes
end

local function times(span)
  return { span.start, span.earliest, span.stop, span.latest }
end

local PIECE = [[
Control "/go"
Control("/x", { min = 0, max = 1 })
return Sequence {
  Interval { name = "wait", trigger = "/go", min = 1, duration = 2, max = 4, Sine(440, 0.5) * Line(0, 1, 2) },
  Choice {
    Interval { name = "high", condition = "/x > 0.5", duration = 3, Saw() },
    Loop { name = "low", times = 2, Interval { name = "pass", duration = 0.5, Sine() } },
  },
  Interval { name = "end", duration = 1 },
}]]

describe("a layout", function()
  it("has no box around a score with Lua in it", function()
    local layout = layout_of 'return Interval { name = "all", duration = 1, Sine(), function() end }'
    assert.are.equal("all", layout.boxes[1].label)
  end)

  it("has every branch at its nominal date", function()
    local _, boxes = layout_of(PIECE)
    assert.are.same({ 0, 1, 2, 4 }, times(boxes.wait.spans[1]))
    assert.are.same({ 2, nil, 5 }, times(boxes.high.spans[1]))
    assert.are.same({ { 2, nil, 2.5 }, { 2.5, nil, 3 } }, { times(boxes.pass.spans[1]), times(boxes.pass.spans[2]) })
    assert.are.same({ 5, "/go", "/x > 0.5" }, { boxes["end"].spans[1].start, boxes.wait.trigger, boxes.high.condition })
    assert.is_true(boxes.low.top >= boxes.high.top + boxes.high.height)
  end)

  it("follows a performance, with what was skipped and what was heard", function()
    local layout, boxes = layout_of(PIECE, "1.5 /go")
    assert.are.same({ 0, 1, 1.5, 4 }, times(boxes.wait.spans[1]))
    assert.are.same({ true, 1.5, 2.5 }, { boxes.high.skipped, layout.cues[1].time, boxes["end"].spans[1].start })
    local sound = boxes.wait.sound
    for index = 20, #sound.peaks - 20, 50 do
      assert.near(0.25 * (sound.stop - sound.start) * index / #sound.peaks, sound.peaks[index], 0.01)
    end
  end)

  it("places a sync, and a curve under a changing tempo", function()
    local layout, boxes = layout_of [[
      local join = Sync { trigger = Control "/go" }
      return Timeline { name = "t",
        Interval { to = join, max = 20, Automation { "/t/tempo", { 0, 60 }, { beats(8), 120 } } },
        Interval { to = join, at = 1, max = 6 },
        Interval { name = "next", from = join, at = beats(1), duration = 1 } }]]
    assert.are.same({ 7, "/go", 3 }, { layout.syncs[1].time, layout.syncs[1].trigger, #layout.syncs[1].joints })
    assert.near(7.5, boxes.next.spans[1].start, 1e-4)
    assert.near(8 * math.log(2), boxes["/t/tempo"].spans[1].stop, 1e-4)
    assert.are.same({ { 0, 0 }, { 0, 0 }, { 1, 1 } }, boxes["/t/tempo"].spans[1].curve)
  end)

  it("gives waits without a bound a width, and tells what is never reached", function()
    local layout, boxes = layout_of [[return Sequence {
      Interval { name = "a", trigger = Control "/go" },
      Interval { name = "b", Sine() }, Saw(), Interval { name = "c" } }]]
    assert.are.same({ 0, 0, 2 }, times(boxes.a.spans[1]))
    assert.are.same({ "/b/trigger", true }, { boxes.b.trigger, boxes.Saw.spans[1].unfinished })
    assert.are.same({ "c" }, layout.unreached)
  end)

  it("draws three passes of a loop that a condition repeats", function()
    local _, boxes = layout_of 'Control "/x" return Loop { again = "not (pressed(/x) or /x > 2)", Silence(1) }'
    assert.are.same({ "again if not (pressed(/x) or (/x > 2))", { 1, 2 } }, { boxes.Loop.details, boxes.Loop.repeats })
  end)

  it("is plain data", function()
    local function walk(value)
      if type(value) ~= "table" then
        return assert.is_truthy(json.scalar(value) ~= "null" and type(value) ~= "userdata")
      end
      assert.is_nil(getmetatable(value))
      for _, inner in pairs(value) do
        walk(inner)
      end
    end
    walk((layout_of(PIECE)))
  end)
end)

describe("draw", function()
  local function draw(script, arguments)
    local folder <close> = shell.folder { ["a.lua"] = script }
    local output, status = folder:fermata("draw a.lua -o a.svg " .. (arguments or ""))
    assert.are.equal(0, status, output)
    assert.are.same({ "", 0 }, { folder:run "xmllint --noout a.svg" })
    return folder:read "a.svg"
  end

  it("keeps names as text", function()
    local svg = draw 'return Sequence { Interval { name = "<b>&\\"%s\\1", duration = 1 }, Interval { name = "\\xff" } }'
    assert.is_truthy(svg:find("&lt;b&gt;&amp;&quot;%s", 1, true))
  end)

  it("takes a score with no length, and one with no end", function()
    assert.matches("</svg>", draw "return Interval {}")
    assert.matches(">Sine<", draw "return Sine()")
  end)

  it("stays small for huge scores", function()
    local many = "local s = {} for i = 1, 5000 do s[i] = Interval { duration = 0.01 } end return Sequence(s)"
    assert.matches("5000 more", draw(many))
    assert.is_true(#draw "local a = Sine() for _ = 1, 1000 do a = Interval { duration = 1, a } end return a" < 20000)
    assert.matches("100000 passes", draw("return Loop { times = 1e5, Interval { duration = 0.1 } }", "--plain"))
  end)

  it("writes nothing but SVG, and nothing for a faulty score", function()
    local folder <close> = shell.folder { ["a.lua"] = "return Sine()", ["b.lua"] = "return Sin()" }
    assert.are.equal(2, select(2, folder:fermata "draw a.lua -o a.png"))
    assert.are.equal(1, select(2, folder:fermata "draw b.lua -o b.svg"))
    assert.are.equal("a.lua\nb.lua\n", (folder:run "ls"))
  end)
end)
