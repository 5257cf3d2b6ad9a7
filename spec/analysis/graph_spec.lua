local F = require "fermata"
local sound = require "spec.support.sound"
local support = require "spec.analysis.support"

local near, ramp, rows, run = support.near, support.ramp, support.rows, support.run

describe("a graph", function()
  it("gives frames with times, labels and attributes", function()
    local frames = run("slice<yin,fft<sum:scale,moments>>", { ["SLICE.Size"] = 2048 }, support.INPUTS .. "tones.wav")
    assert.are.same(
      { "Frequency", "Energy", "Periodicity", "AC1", "", "Centroid", "Spread", "Skewness", "Kurtosis" },
      frames.labels
    )
    assert.are.equal(44100 / 512, frames.rate)
    assert.is_near(1024 / 44100, frames[1].time, 1e-12)
    assert.are.equal(frames[1][1], frames[1].Frequency)
    assert.are.equal(frames[3][6], frames:column("Centroid")[3])
  end)

  it("names the operator, the parameter and the likely fix", function()
    local function refuses(graph, settings, ...)
      sound.refuses(function()
        F.Analysis(graph, settings):run(support.INPUTS .. "silence.wav")
      end, "graph_spec.lua:", ...)
    end
    refuses("slice:ftt", {}, "did you mean 'fft'?\n  slice:ftt\n        ^")
    refuses("slice", { ["slice.siz"] = 1 }, "did you mean 'size'?")
    refuses("slice", { ["slice.size"] = 0.5 }, "slice.size must be a whole number")
    refuses("slice", { ["slice.wind"] = "han" }, "did you mean 'hann'?")
    refuses("scale:scale", { ["scale.base"] = 2 }, "2 operators called 'scale'")
    refuses("scale(a):sum(A)", {}, "two operators are called 'A'")
    refuses("slice:yin(low)", { ["slice.size"] = 256 }, "low: a minfreq of 24 Hz needs slices of")
    refuses("descr:select", { ["select.columns"] = { "Pitch" } }, "select: there is no column 'Pitch'")
    refuses("descr:select", { ["select.columns"] = { 9 } }, "there is no column 9")
    refuses("mel:onseg:delta", {}, "delta: it needs values")
    refuses("Slicer:Magnitude", {}, "Magnitude: it takes vectors")
    refuses("slice:fft:mvavrg", { ["mvavrg.size"] = 1 << 20 }, "more than 1 GB")
  end)

  it("takes a duration for what counts in milliseconds", function()
    assert.are.equal(1500, F.Analysis("chop", { ["chop.size"] = "1.5s" }):get "chop.size")
    assert.are.equal(0.25, F.Analysis("Segmenter", { minInter = "250ms" }):get "minInter")
  end)

  it("merges only when every branch has a frame, at the first one's exact time", function()
    near({ { 0.2, 1, 2 }, { 0.3, 1, 3 } }, run("<delta,_>", { ["delta.size"] = 3 }, ramp(4)))
    local frames = run(
      "<slice(a),slice(b)>",
      { ["a.size"] = 3, ["a.hop"] = 3, ["a.wind"] = "none", ["b.size"] = 2, ["b.hop"] = 1, ["b.wind"] = "none" },
      ramp(3)
    )
    near({ { 0.2, 0, 1, 1, 2, 2, 0 } }, frames)
  end)

  it("joins branches of different rates before a Merger", function()
    local settings = { ["chop.size"] = 200, ["Merger.frameSizes"] = { 1, 1 } }
    near({ { 0, 0.5, 2 }, { 0.2, 2.5, 4 } }, run("<chop,_>:Merger", settings, ramp(5)))
  end)

  it("fans out to two slicers of different sizes, and both are right", function()
    local short, long, source = {}, {}, support.INPUTS .. "chirp.wav"
    local a, b =
      F.Analysis("slice:sum", { ["slice.size"] = 256 }), F.Analysis("Slicer:Rms", { ["Slicer.frameSize"] = 1000 })
    local alone = { rows(a:run(source)), rows(b:run(source)) }
    F.Analysis("_"):to(a:to(short), b:to(long)):stream(source)
    assert.are.same(alone, { rows(short), rows(long) })
    sound.refuses(function()
      a:to(b:to(a))
    end, "cannot feed itself")
  end)

  it("slices alike however the samples are divided, also with a hop above the size", function()
    for _, hop in ipairs { 1, 3, 7, 5000 } do
      local settings, expected = { size = 7, hop = hop, wind = "none" }, {}
      local samples = ramp(hop > 7 and 12000 or 40)
      for start = 0, #samples - 7, hop do
        expected[#expected + 1] = { (start + 4) / 10, table.unpack(samples, start + 1, start + 7) }
      end
      near(expected, run("slice", settings, samples))
      near(expected, run("slice", settings, F.Buffer { rate = 10, table.move(samples, 1, #samples, 1, {}) }))
    end
  end)
end)

describe("a stream that is fed by hand", function()
  it("takes its shape from the first frame", function()
    assert.is_near(math.sqrt(12.5), F.Operator("Rms"):push({ 3, 4 })[1].rms, 1e-6)
    near({ { 0, 7 } }, F.Operator("sum"):push { 3, 4 })
    local samples = sound.samples(F.Noise(), 3000)
    local expected = run("mfcc", { numcoeffs = 5 }, F.Buffer { rate = 8000, samples })
    assert.are.same(rows(expected), rows(F.Operator("mfcc", { rate = 8000, numcoeffs = 5 }):push(samples)))
  end)

  it("finishes, and resets", function()
    local chop = F.Operator("chop", { rate = 10, size = 0, duration = true })
    for _ = 1, 2 do
      chop:push(2)
      chop:push(4)
      near({ { 0, 200, 3 } }, chop:finish())
      sound.refuses(function()
        chop:push(1)
      end, "reset it first")
      chop:reset()
    end
  end)

  it("refuses a frame that does not fit", function()
    local stream = F.Analysis("sum"):open { labels = { "a", "b" } }
    sound.refuses(function()
      stream:push { 1 }
    end, "has 1 values, but the stream has 2")
    sound.refuses(function()
      stream:push { 1, 0 / 0 }
    end, "value 2 must be a finite number")
  end)

  it("applies some parameters at once, and for others sets up only what follows", function()
    local analysis = F.Analysis("mvavrg(a):Clip:mvavrg(b)", { ["a.size"] = 2, ["b.size"] = 2, ["Clip.max"] = 100 })
    local stream = analysis:open { rate = 1, columns = 1 }
    stream:push(8)
    analysis:set("Clip.max", 10)
    assert.are.equal((8 + 10) / 2, stream:push(16)[1][1])
    stream:set("b.size", 3)
    assert.are.equal(9, stream:push(2)[1][1]) -- a still holds 16, and b has forgotten
  end)

  it("is unchanged by a change that fails", function()
    local stream = F.Analysis("mvavrg:select"):open { columns = 2 }
    stream:push { 2, 2 }
    sound.refuses(function()
      stream:set("select.columns", { 5 })
    end, "no column 5")
    assert.are.same({ 3, 4 }, { table.unpack(stream:push({ 4, 6 })[1]) })
  end)

  it("carries a variable number of rows", function()
    local shape = { rows = 3, columns = 1, variable_rows = true }
    local stream = F.Analysis("scale", { outmax = 2 }):open(shape)
    near({ { 0, 2, 4 } }, stream:push { 1, 2 })
    near({ { 0, 1.5 } }, F.Analysis("sum", { norm = true }):open(shape):push { 1, 2 })
    near({ { 0, 1, 2, 0 } }, F.Analysis("median"):open(shape):push { 1, 2 })
  end)
end)

describe("an operator in Lua", function()
  F.define_operator {
    name = "running_sum",
    params = { gain = 1, every = { default = 1, min = 1, immediate = false } },
    setup = function(self, input)
      return { labels = { "Total" }, rate = input.rate / self.every }
    end,
    reset = function(self)
      self.total, self.count = 0, 0
    end,
    frame = function(self, frame)
      self.total, self.count = self.total + frame.x * self.gain, self.count + 1
      return self.count % self.every == 0 and self.total
    end,
    finish = function(self)
      self:emit { -self.total }
    end,
  }

  it("stands anywhere in a graph, with parameters", function()
    local frames = run("<running_sum,_>:scale", { ["running_sum.gain"] = 10, ["running_sum.every"] = 2 }, ramp(4))
    near({ { 0.1, 10, 1 }, { 0.3, 60, 3 } }, frames)
    assert.are.same({ "Total", "x" }, frames.labels)
    near({ { 0, 0 }, { 0.1, 1 }, { 0.2, -1 } }, run("running_sum", {}, ramp(2)))
  end)

  it("keeps its state through changes", function()
    local stream = F.Analysis("running_sum:mvavrg"):open { labels = { "x" } }
    stream:push(1)
    stream:set("running_sum.gain", 5)
    stream:set("mvavrg.size", 1)
    assert.are.equal(6, stream:push(1)[1].Total)
  end)

  it("has its mistakes told", function()
    local stream
    for problem, frame in pairs {
      ["graph_spec.lua:"] = function()
        return nil + 1
      end,
      ["faulty: its frame has 2 values"] = function()
        return { 1, 2 }
      end,
      ["cannot feed or change the stream"] = function()
        stream:push(1)
      end,
    } do
      F.define_operator { name = "faulty", frame = frame }
      stream = F.Operator "faulty"
      sound.refuses(function()
        stream:push(1)
      end, problem)
    end
    sound.refuses(function()
      F.define_operator { name = "fft", frame = print }
    end, "built-in operator")
  end)
end)
