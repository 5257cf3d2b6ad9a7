local F = require "fermata"
local sound = require "spec.support.sound"
local support = require "spec.analysis.support"

local dkjson = require "dkjson"
local shell = require "spec.support.shell"

local near, rows, run = support.near, support.rows, support.run
local INPUTS = support.INPUTS

describe("stored frames", function()
  it("are analysed again without the audio", function()
    local folder <close> = shell.folder()
    local spectra = F.Analysis("slice:fft"):to(folder:file "s.json"):run(INPUTS .. "chirp.wav")
    local expected = run("slice:fft:bands:chop", {}, INPUTS .. "chirp.wav")
    assert.are.same(rows(expected), rows(run("bands:chop", {}, spectra)))
    near(rows(expected), run("bands:chop", {}, folder:file "s.json"), 1e-8)
    assert.are.equal(22050, dkjson.decode(folder:read "s.json").domain)
    expected:save(folder:file "c.csv")
    near(rows(expected), run("_", {}, folder:file "c.csv"), 1e-8)
  end)

  it("are read from CSV as people save it", function()
    for _, text in ipairs {
      "time,a,b\n0,1.5,2\n0.5,3,4\n",
      '\xEF\xBB\xBFMy sensor\r\n\r\n"a";"b";"Time (ms)"\r\n1,5;2;0\r\n3;4;500;\r\n',
      (("t\ta\tb\n0\t1.5\t2\n0.5\t3\t4"):gsub(".", "%0\0")),
      "# a note\n0 1.5 2\n0.5  3 4\n",
    } do
      local folder <close> = shell.folder { ["in.csv"] = text }
      local frames = run("_", {}, folder:file "in.csv")
      near({ { 0, 1.5, 2 }, { 0.5, 3, 4 } }, frames)
      assert.are.equal(2, frames.rate)
    end
  end)

  it("are read from a long CSV file", function()
    local folder <close> = shell.folder()
    run("_", {}, support.ramp(20000)):save(folder:file "long.csv")
    near({ { 0, 2e6, 9999.5 } }, run("mean", { duration = true }, folder:file "long.csv"))
  end)

  it("are read from other programs' JSON", function()
    for _, text in ipairs {
      "[[0, 1, 2], [0.5, 3, 4e0]]",
      '[{"time": 0, "\\u00e9\\ud83c\\udfb5": 1, "b": 2}, {"b": 4, "é🎵": 3, "time": 0.5}]',
      '{"streamParams": {"description": ["a", "b"]}, '
        .. '"frames": [{"time": 0, "data": [1, 2]}, {"time": 0.5, "data": [3, 4]}]}',
    } do
      local folder <close> = shell.folder { ["in.json"] = text }
      near({ { 0, 1, 2 }, { 0.5, 3, 4 } }, run("_", {}, folder:file "in.json"))
    end
  end)

  it("have their mistakes placed", function()
    for name, case in pairs {
      ["a.csv"] = { "time,x\n0,1\n1,oops\n", 'a.csv:3: column 2 must be a finite number, got "oops"' },
      ["b.csv"] = { "time,x\n1,1\n0,1\n", "b.csv:3: times must not fall" },
      ["c.csv"] = { "time,x\n0,1\n1,1,1\n", "c.csv:3: this row has 3 fields" },
      ["d.csv"] = { "x,y\n1,2\n", "needs a rate" },
      ["e.csv"] = { "", "has no rows of numbers" },
      ["f.json"] = { "[[0,1],\n[1 2]]", "f.json:2: this is not JSON" },
      ["g.json"] = { "[[0,1],[1,null]]", "frame 2: value 1 must be a finite number" },
      ["h.json"] = { ("["):rep(5000) .. ("]"):rep(5000), "nested too deeply" },
    } do
      local folder <close> = shell.folder { [name] = case[1] }
      sound.refuses(function()
        run("_", {}, folder:file(name))
      end, case[2])
    end
  end)

  it("become Audacity labels and plots, in which a label stays text", function()
    local folder <close> = shell.folder()
    local frames = run("chop", { size = 200, duration = true }, { rate = 10, labels = { '=<a>,"' }, 1, 3, 5 })
    for _, name in ipairs { "l.txt", "p.svg", "c.csv" } do
      frames:save(folder:file(name))
    end
    assert.are.equal('0.000000\t0.200000\t=<a>,"Mean=2\n0.200000\t0.300000\t=<a>,"Mean=5\n', folder:read "l.txt")
    assert.are.equal('time,Duration,"\'=<a>,""Mean"\n0,200,2\n0.2,100,5\n', folder:read "c.csv")
    local reader = [[python3 -c "import xml.etree.ElementTree as E; print(*E.parse('p.svg').getroot().itertext())"]]
    assert.matches('=<a>,"Mean', folder:run(reader), 1, true)
  end)
end)

describe("fermata analyze", function()
  local function folder_with_inputs()
    local folder = shell.folder { ["bad.wav"] = "RIFF nonsense" }
    folder:run(("cp '%schirp.wav' '%stones.wav' ."):format(INPUTS, INPUTS))
    return folder
  end

  it("reports one bad file and does the rest, in order, with any number of jobs", function()
    local folder <close> = folder_with_inputs()
    for _, jobs in ipairs { 1, 3 } do
      local output, status =
        folder:fermata("analyze Slicer:Rms:max tones.wav bad.wav chirp.wav -o all.csv --jobs " .. jobs)
      assert.are.equal(1, status)
      assert.matches("^fermata: [^\n]*bad.wav[^\n]*\nfermata: 1 of 3 files could not be analysed\n$", output)
      assert.matches("^file,time,rmsMax\ntones.wav,0,[%d.]+\nchirp.wav,0,[%d.]+\n$", folder:read "all.csv")
    end
  end)

  it("writes a file for each input, or one JSON list", function()
    local folder <close> = folder_with_inputs()
    assert.are.same({ "", 0 }, { folder:fermata "analyze mfcc tones.wav chirp.wav -o '{}-mfcc.csv' --jobs 2" })
    assert.are.equal(folder:fermata "analyze mfcc chirp.wav", folder:read "chirp-mfcc.csv")
    folder:fermata "analyze onsets tones.wav chirp.wav -o all.json"
    local all = dkjson.decode(folder:read "all.json")
    assert.are.same({ "tones.wav", 4, "chirp.wav" }, { all[1].file, #all[1].frames, all[2].file })
  end)

  it("exits 2 for a fault in the command line, and never writes over its input", function()
    local folder <close> = shell.folder { ["in.csv"] = "time,x\n0,1\n" }
    for _, arguments in ipairs {
      "'a<' in.csv",
      "sum in.csv --set sum.nrm=1",
      "sum in.csv --set x",
      "sum in.csv -o x.wav",
      "sum a b -o x.svg",
    } do
      assert.are.equal(2, select(2, folder:fermata("analyze " .. arguments)), arguments)
    end
    assert.are.equal(1, select(2, folder:fermata "analyze sum in.csv -o in.csv"))
    assert.are.equal("time,x\n0,1\n", folder:read "in.csv")
  end)

  it("streams in constant memory #unsanitized", function()
    local folder <close> = shell.folder()
    folder:run "sox -n -r 48000 -b 16 -c 1 short.flac trim 0 1 && sox -n -r 48000 -b 16 -c 1 long.flac trim 0 300"
    local function peak(name)
      local line = "import resource as r, subprocess as s, sys; s.run(sys.argv[1:], check=True); "
        .. "print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)"
      return tonumber((folder:run(("python3 -c '%s' %s analyze mfcc %s -o out.csv"):format(line, shell.FERMATA, name))))
    end
    assert.is_true(peak "long.flac" < peak "short.flac" + 4096) -- kB; its samples alone are 56 MB
  end)

  it("shows a bar on a terminal #unsanitized", function()
    local folder <close> = shell.folder()
    folder:run "mkfifo waiting.csv && echo '0,1' > ready.csv"
    local screen, press = folder:terminal(shell.FERMATA .. " analyze sum ready.csv waiting.csv -o out.csv")
    screen "%[#+%.+%]  50%%  1 of 2 files"
    press "C-c"
    screen "interrupted after 1 of 2 files"
  end)

  it("spans processes over OSC #unsanitized", function()
    local folder <close> = shell.folder()
    local free = require("fermata.osc").listen(0)
    local url = ("osc://127.0.0.1:%d/voice"):format(free.port)
    free:close()
    local id = folder:start(("%s analyze delta:chop %s -o far.csv"):format(shell.FERMATA, url), "log")
    shell.await(function()
      return shell.run("cat /proc/net/udp"):find(("0100007F:%04X"):format(free.port))
    end)
    folder:fermata(("analyze mfcc '%sspeech.wav' -o %s"):format(INPUTS, url))
    shell.await(function()
      return not shell.is_running(id)
    end)
    assert.are.equal(folder:fermata(("analyze mfcc:delta:chop '%sspeech.wav'"):format(INPUTS)), folder:read "far.csv")
  end)
end)

describe("a sensor over OSC", function()
  it("feeds a stream, and what does not fit is ignored", function()
    local osc = require "fermata.osc"
    local free = osc.listen(0)
    free:close()
    local frames = {}
    local stream <close> =
      F.Analysis("sum"):to(frames):open { osc = ("osc://:%d/accel"):format(free.port), labels = { "x", "y" } }
    local sender <close> = osc.connect(free.port)
    sender:send("/accel", 1)
    sender:send("/accel", "a", "b")
    sender:send("/other", 1, 1)
    sender:send("/accel", 1.5, 2)
    stream:poll(5)
    assert.are.same({ 3.5 }, frames:column(1))
  end)
end)
