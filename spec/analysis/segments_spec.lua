local F = require "fermata"
local support = require "spec.analysis.support"

local shell = require "spec.support.shell"

local near, ramp, run, series = support.near, support.ramp, support.run, support.series

describe("the statistics", function()
  local function steps()
    return series { 0, 0, 20, 22, 24, 50, 54, -99, -99, 0, 2 }
  end

  it("follow any segmenter", function()
    near({ { 0.1, 22 }, { 0.4, 52 }, { 0.8, 1 } }, run("onseg:mean", { ["onseg.filtersize"] = 1 }, steps()))
    near({ { 0.1, 20, 54 } }, run("gate<min,max>", { ["gate.threshold"] = 10 }, steps()))
    near({ { 0, 0.5, 0.5 }, { 0.2, 2.5, 0.5 }, { 0.4, 4, 0 } }, run("chop:meanstd", { ["chop.size"] = 200 }, ramp(5)))
    near({ { 0.2, 54 } }, run("Segmenter:max", { ["Segmenter.threshold"] = 10, ["Segmenter.minInter"] = 9 }, steps()))
    near({ { 0, math.sqrt(2) } }, run("std", {}, ramp(5)))
  end)

  it("agree with a segmenter's own, each alone too", function()
    for name, flag in pairs { mean = "mean", std = "stddev", min = "min", max = "max" } do
      local own = run("onseg", { filtersize = 1, [flag] = true }, steps())
      local after = run("onseg:" .. name, { ["onseg.filtersize"] = 1 }, steps())
      assert.are.equal(3, #own)
      assert.are.same({ own.labels, support.rows(own) }, { after.labels, support.rows(after) })
    end
  end)

  it("let nothing of a dropped segment into the next", function()
    local settings = { ["onseg.filtersize"] = 1, ["onseg.durthresh"] = 250 }
    local input = series { 0, 10, 10, 30, 30, 30 }
    near({ { 0.2, 30 } }, run("onseg:mean", settings, input))
    settings["onseg.mean"] = true
    near({ { 0.2, 30 } }, run("onseg", settings, input))
  end)

  it("give each sung note's geometric mean pitch, though onsets come late", function()
    local settings = { ["mean.columns"] = "Frequency", ["mean.geometric"] = true, ["mean.duration"] = true }
    local notes = run("onsets:pitch:mean", settings, support.INPUTS .. "tones.wav")
    assert.are.same({ "Duration", "FrequencyMean" }, notes.labels)
    assert.are.equal(4, #notes)
    for index, frequency in ipairs { 110, 220, 329.63, 523.25 } do
      assert.is_near(350, notes[index].Duration, 25)
      assert.is_true(support.cents(notes[index].FrequencyMean, frequency) < 60)
    end
    near({ { 0, 20 } }, run("mean", { geometric = true }, series { 10, 0, 40 }))
  end)

  it("take markers from a list or a file, which may overlap", function()
    local expected = { { 0.2, 2.5 }, { 0, 2 }, { 0.6, 6.5 }, { 0.8, 8.5 } }
    near(expected, run("mean", { markers = { { 0, 0.5 }, { 0.2, 0.4 }, 0.6, 0.8 } }, ramp(10)))
    local folder <close> =
      shell.folder { ["l.txt"] = "0,0\t0,5\ta, b\r\n\\\t1\t2\r\n0.2\t0.4\t\r\n0.6\t0.6\tc\r\n0.8\r\n" }
    near(expected, run("mean", { markers = folder:file "l.txt" }, ramp(10)))
    run("chop", { size = 300, duration = true }, ramp(10)):save(folder:file "c.csv")
    near({ { 0, 2 }, { 0.3, 5 }, { 0.6, 8 }, { 0.9, 9 } }, run("max", { markers = folder:file "c.csv" }, ramp(10)))
  end)

  it("take boundaries by hand", function()
    local stream = F.Analysis("mean"):open { rate = 10, columns = 1, segmented = true }
    stream:segment(0.1, true)
    stream:segment(0.3, false)
    near({ { 0.1, 3 } }, stream:push { 1, 2, 4, 8 })
  end)

  it("run for several segmentations side by side", function()
    local settings = { ["a.size"] = 200, ["b.size"] = 400, ["max.columns"] = { 0 }, ["max.duration"] = true }
    near({ { 0, 200, 1 }, { 0, 400, 3 }, { 0.2, 200, 3 } }, run("<chop(b),chop(a)>:max", settings, ramp(4)))
  end)
end)

describe("a segmenter", function()
  it("gate marks each opening once", function()
    near({ { 0 }, { 0.5 } }, run("gate", {}, series { -99, 0, 0, 0, 0, -99, 0, 0 }))
  end)

  it("onseg's divergence ignores a change of gain, and sees one of shape", function()
    local frames = { rate = 10, { 1, 3 }, { 10, 30 }, { 30, 10 } }
    local odf = run("onseg", { odfmode = "kullbackleibler", odfoutput = true }, frames)
    near({ { -0.1, 0 }, { 0, 0 }, { 0.1, math.log(3) / 4 } }, odf)
  end)

  it("Segmenter starts its statistics afresh", function()
    local frames = run("Segmenter", { filterOrder = 1 }, series { 0, 10, 12, 30, 30 })
    near({ { 0.1, 0.2, 10, 12, 11, 1 }, { 0.3, 0.2, 30, 30, 30, 0 } }, frames)
  end)

  it("sylseg finds phrases, syllables and their parts", function()
    local function syllable(seconds)
      return F.Saw(130, 0.3):cut(0, seconds):fade(0.06, 0.08) >> F.OnePole(1500)
    end
    local speech = F.Silence(0.2) .. syllable(0.2) .. syllable(0.3) .. syllable(0.2) .. F.Silence(0.6) .. syllable(0.25)
    speech = support.rendered(speech, 2, 16000)
    local starts = { [1] = {}, [11] = {}, [22] = {} }
    for _, marker in ipairs(run("sylseg", { enablesubsyllable = true, enableduration = true }, speech)) do
      table.insert(starts[marker.SyllableMarkerType] or {}, { time = marker.time })
    end
    near({ { 0.2 }, { 1.5 } }, starts[1], 0.03)
    near({ { 0.2 }, { 0.4 }, { 0.7 }, { 1.5 } }, starts[11], 0.03)
    near({ { 0.26 }, { 0.46 }, { 0.76 }, { 1.56 } }, starts[22], 0.03)
    near(
      { { 0.2, 130 }, { 0.4, 130 }, { 0.7, 130 }, { 1.5, 130 } },
      run("sylseg:pitch:mean", { ["mean.columns"] = 0 }, speech),
      1
    )
  end)
end)
