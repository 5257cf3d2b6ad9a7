-- Every reader of text, on its files as people save them.
local F = require "fermata"
local cues = require "fermata.io.cues"
local journal = require "fermata.io.journal"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"
local sources = require "fermata.analysis.sources"
local text = require "fermata.io.text"

local function wide(content, format)
  return (content:gsub(utf8.charpattern, function(character)
    return format:pack(utf8.codepoint(character))
  end))
end

local function encodings(plain)
  return {
    plain = plain,
    ["a byte-order mark"] = "\u{FEFF}" .. plain,
    ["UTF-16"] = wide("\u{FEFF}" .. plain:gsub("\n", "\r\n"), "<I2"),
    ["big-endian UTF-16 with no mark"] = wide(plain, ">I2"),
    ["UTF-32"] = wide("\u{FEFF}" .. plain, "<I4"),
    ["Windows-1252"] = plain:gsub("é", "\xE9"),
    CRLF = plain:gsub("\n", "\r\n"),
    CR = plain:gsub("\n", "\r"),
    ["no last line feed"] = plain:sub(1, -2),
    ["empty rows"] = plain .. "\n \n",
    ["zeros at the end"] = plain .. "\0\0\0",
  }
end

local function frames_in(path)
  local frames = F.Analysis("_"):run(path)
  local rows = { table.concat(frames.labels, " ") }
  for index, frame in ipairs(frames) do
    rows[index + 1] = { frame.time, table.unpack(frame) }
  end
  return rows
end

local function markers_in(path)
  return { sources.markers(path) }
end

local FRAMES = { "é b", { 0, 1.5, 1 }, { 0.5, -1234.5, 0 } }
local MARKERS = { { 0.5, 62 }, { 1.25, 62 } }

-- stylua: ignore
local READERS = {
  lua = { "-- é\nreturn Constant(#'é' / 4, 0.001)\n", 0.5, function(path) return F.render(path):get(1, 1) end },
  cues = { "# é\n1 /a é\n", { "é" }, function(path) return cues.read(path)[1].values end },
  csv = { "time,é,b\n0,1.5,1\n0.5,-1234.5,0\n", FRAMES, frames_in },
  json = { '[{"time":0,"é":1.5,"b":1},\n{"time":0.5,"é":-1234.5,"b":0}]\n', FRAMES, frames_in },
  txt = { "0.5\t1.25\té\n62\t62\tb\n", MARKERS, markers_in },
  scl = { "! a\né\n2\n700.\n2/1\n", "Tuning of 2 notes: é", function(path) return tostring(F.Tuning(path)) end },
  kbm = { "! é\n0\n0\n127\n60\n60\n100.5\n0\n", 201, function(path) return F.Tuning(12, path):frequency(72) end },
  dsp = { "// é\nprocess = 0.5;\n", 0.5, function(path) return sound.samples(F.Faust(path), 1)[1] end },
  journal = { '# fermata-journal 1\n5smp /a "é"\n# frames 9\n', { "é", 9 }, function(path)
    local found = journal.parse(text.read(path), path)
    return { found.cues[1].values[1], found.settings.frames[1] }
  end },
}

--- Writes each content to a file with that extension, and gives its path and its entry to `examine`.
local function each_file(extension, entries, examine)
  local folder <close> = shell.folder()
  for content, entry in pairs(entries) do
    examine(folder:write("été 1/a b." .. extension, content), entry)
  end
end

local function all_give(expected, read, extension, contents)
  for _, content in ipairs(contents) do
    each_file(extension, { [content] = true }, function(path)
      assert.are.same(expected, read(path), content)
    end)
  end
end

local function all_refused(read, extension, messages)
  each_file(extension, messages, function(path, message)
    sound.refuses(function()
      read(path)
    end, "a b." .. extension, message)
  end)
end

for extension, reader in pairs(READERS) do
  describe("a ." .. extension .. " file", function()
    it("reads the same in any encoding and with any line endings", function()
      local folder <close> = shell.folder()
      for variant, bytes in pairs(encodings(reader[1])) do
        assert.are.same(reader[2], reader[3](folder:write("été 1/a b." .. extension, bytes)), variant)
      end
    end)

    if extension ~= "journal" then
      it("is told from a spreadsheet, rich text and sound", function()
        all_refused(reader[3], extension, {
          ["PK\3\4\20\0\6\0x"] = "save it as CSV or plain text",
          ["{\\rtf1\\ansi 1 /a}"] = "save it as plain text",
          ["RIFF\36\0\0\0WAVE"] = "it is not text",
        })
      end)
    end
  end)
end

describe("a table of frames", function()
  it("is read as spreadsheets and loggers save it", function()
    all_give(FRAMES, frames_in, "csv", {
      "sep=;\nTIME;é;b\n0;1,5;TRUE\n;;\n0,5;-1.234,5;false\n",
      'time,é,b\n0,1.5,1\n0.5,"-1,234.5",0\n',
      "time\té\tb\n0\t1,5\t1\n0,5\t\u{2212}1\u{A0}234,5\t0\n",
      "Take 3, left hand\n\ntime,é,b\n(ms),g,g\n0,1.5,1\n500,-1234.5,0\n",
      'note,é,empty,Time (µs),b,remark\nstart,1.5,,0,1,"two\nlines"\n,-1234.5,,500000,0\n',
    })
    all_give(FRAMES, frames_in, "json", {
      '[{"sensor":"left","time":"0","é":"1.5","b":true},{"sensor":"left","time":"0.5","é":"-1234.5","b":false}]',
      '{"labels":["é","b"],"domain":null,"frames":[[0,1.5,true],["0.5",-1234.5,false]]}',
    })
  end)

  it("is refused where it could be misread", function()
    all_refused(frames_in, "csv", {
      ['time,x\n0,"1,234"\n'] = ":2: in '1,234' the comma could part decimals or thousands",
      ["time\tx\n0\t1,234\n0.5\t2\n"] = ":2: in '1,234' the comma",
      ["time;x\n0,5;2\n1;1.234\n"] = ":3: in '1.234' the point",
      ["time,x\n#DIV/0!,1\n1,2\n"] = ':2: column 1 must be a finite number, got "#DIV/0!"',
      ["time,x,y\n0,NaN,1\n"] = ':2: column 2 must be a finite number, got "NaN"',
      ["time,x,y\n0,,1\n1,2,3\n"] = ':2: column 2 must be a finite number, got ""',
      ['time,x,note\n0,1,"open\n1,2,"shut"\n'] = ":2: a quote is left open",
      ["time,x,y\n" .. ("0,,1\n"):rep(100) .. "1,2,3\n"] = ":102: column 2 has a number here",
    })
    all_refused(frames_in, "json", {
      ["[[0, NaN]]"] = ":1: this is not JSON: expected a value, got 'NaN'",
      ['[{"time":0,"x":null}]'] = "frame 1: value 1 must be a finite number, got null",
      ['[{"time":0,"x":1},{"x":1}]'] = "frame 2: its time must be a number",
    })
  end)

  it("keeps its line numbers over many pieces, whatever ends its lines", function()
    for _, ending in ipairs { "\n", "\r\n", "\r" } do
      all_refused(frames_in, "csv", { [("0,1.25" .. ending):rep(12000) .. "0,x"] = ":12001: column 2" })
    end
  end)
end)

describe("markers", function()
  it("are read as editors and spreadsheets save them", function()
    all_give(MARKERS, markers_in, "csv", {
      "start,end,label\n0.5,1.25,é\n62,62,b\n",
      "Take 3\nName;Start (ms);Length (ms)\né;500;750\n;;\nb;62000;0\n",
      "#,Name,Start,End\nR1,é,0:00.500,0:01.250\nM2,b,1:02.000,\n",
      '0.5,1.25,"two\nlines"\n62\n',
      "start,end\nms,ms\n500,1250\n62000,62000\n",
      "start,end\n-,-\n0.5,1.25\n62,62\n",
      "time,Duration,rms\n0.5,750,3\n62,0,4\n",
    })
  end)

  it("are points if a second column only numbers them, with a warning where it might not", function()
    each_file("csv", {
      ["0.25,1\n0.75,2\n5.5,3\n"] = { { 0.25, 0.75, 5.5 } },
      ["1\t3\n2\t4\n3\t1\n"] = { { 1, 2, 3 } },
      ["0.25,1\n0.75,2\n1.25,3\n"] = { { 0.25, 0.75, 1.25 }, "taken for labels" },
      ["0.25,1\n1.25,2\n"] = { { 1, 2 }, "taken for ends" },
      ["start,end\n0.25,1\n0.75,2\n"] = { { 1, 2 } },
      ["0.25,1.0\n0.75,2.0\n"] = { { 1, 2 }, "taken for ends" },
      ["start,end\n"] = { {}, "holds no marker" },
      ["0,1\n1,2\n"] = { { 1, 2 } },
      ["0,10\n1,11\n"] = { { 10, 11 } },
    }, function(path, expected)
      local _, ends, warning = sources.markers(path)
      assert.are.same(expected, { ends, warning and (warning:match "taken for %a+" or warning:match "holds.*") })
    end)
  end)

  it("are warned of if they start after the sound has ended", function()
    each_file("csv", { ["0\n24000\n"] = true }, function(path)
      local warnings = {}
      local function on_warning(message)
        warnings[#warnings + 1] = message
      end
      F.Analysis("slice:Rms:mean", { markers = path, on_warning = on_warning }):run(F.Buffer(4800))
      assert.are.equal(1, #warnings)
      assert.matches("1 of 2 markers start after the end, at 0.100 s", warnings[1])
    end)
  end)

  it("are never passed over", function()
    all_refused(markers_in, "txt", {
      ["n/a\t1\tone\n2\t3\ttwo\n"] = ':1: a marker\'s times are in seconds, as in 62.5 or 1:02.5, got "n/a"',
      ["\t1\tone\n2\t3\ttwo\n"] = ":1: a marker's times",
      ["#REF!\t1\tone\n"] = ":1: a marker's times",
      ["start,end\n1,soon\n"] = ":2: a marker's times",
      ["2\t1\tone\n"] = ":1: this marker ends at 1",
      ["#,Name,Start,End\nR1,Opening,1.1.00,2.1.00\n"] = ":2: a marker's times are in seconds",
      ["Name,Start\nOpening,00:00:01:12\n"] = ":2: a marker's times",
      ["Name,Start\nOpening,soon\nAnswer,later\n"] = ":3: a marker's times",
      ["Name,Start\nOpening,soon\n"] = ":2: there is no marker here",
      ["Start (samples),Name\n48000,a\n"] = ":1: a marker's times are in seconds, as in 62.5 or 1:02.5, got samples",
      ["time,label\nbeats,\n4,a\n"] = ":2: a marker's times are in seconds, as in 62.5 or 1:02.5, got beats",
      ["Dear all,\nsee you\n"] = ":1: there is no marker here",
    })
  end)
end)

describe("a cue file", function()
  it("may have a note of several lines in a cell", function()
    local list = cues.parse('time,address,note\n1,/a,"two\nlines"\n2,/b, # 12,"\n', "a")
    assert.are.same({ "a:2: ", "a:4: ", 2 }, { list[1].place, list[2].place, #list })
  end)

  it("can come through a pipe", function()
    local folder <close> = shell.folder { ["a.lua"] = "return Interval { name = 'a', trigger = Control '/go' }" }
    local output = folder:fermata("render a.lua --cues /dev/stdin -o a.wav --trace -", "echo 10smp /go |")
    assert.matches('{"frame":10,"event":"stop"', output, 1, true)
  end)
end)

describe("a journal", function()
  it("ignores a count of frames that a crash has cut short", function()
    assert.are.same({ 24000 }, journal.parse("# fermata-journal 1\n# frames 24000\n# frames 480", "a").settings.frames)
  end)
end)

describe("a sound file", function()
  it("is read as MP3, Ogg or Opus, from a path with spaces and accents", function()
    local folder <close> = shell.folder { ["été 1/a.lua"] = "return Sound(...)" }
    for _, name in ipairs { "ça va.mp3", "ça va.ogg", "ça va.opus", "ÇA VA.FLAC" } do
      F.render(F.Sine(440, 0.5), { duration = 0.5, path = folder:file("été 1/" .. name) })
      local samples = sound.list((F.render(folder:file "été 1/a.lua", { arg = { name } })))
      assert.near(24000, #samples, 1, name)
      assert.near(0.5, sound.component(samples, 440, 4800, 19200), 0.02, name)
    end
  end)
end)
