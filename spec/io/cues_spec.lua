local cues = require "fermata.io.cues"
local duration = require "fermata.duration"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"
local text = require "fermata.io.text"

local function read(bytes)
  local rows = {}
  for index, cue in ipairs(cues.parse(text.decode(bytes), "a.cues")) do
    rows[index] = { duration.frames(cue.time, 48000), cue.address, table.unpack(cue.values) }
  end
  return rows
end

describe("cue files", function()
  local PLAIN = "2.5 /pedal 1\n120000smp /mood 0.8 # calm\n\n# later\n3 beats /word été\n4 /pedal\n"
  local EXPECTED =
    { { 120000, "/pedal", 1 }, { 120000, "/mood", 0.8 }, { 72000, "/word", "été" }, { 192000, "/pedal" } }

  local function wide(format)
    return (
      PLAIN:gsub(utf8.charpattern, function(character)
        return format:pack(utf8.codepoint(character))
      end)
    )
  end

  for variant, bytes in pairs {
    plain = PLAIN,
    ["with a byte-order mark"] = "\u{FEFF}" .. PLAIN,
    ["in UTF-16"] = "\xFF\xFE" .. wide "<I2",
    ["in big-endian UTF-16 with no mark"] = wide ">I2",
    ["in Windows-1252"] = PLAIN:gsub("é", "\xE9"),
    ["with one stray byte"] = PLAIN:gsub("later", "l\xE0"),
    ["with columns in another order, and notes"] = "Address,Note,Value,Time\n/pedal,go,1,2.5\n/mood,,0.8,120000smp\n"
      .. '/word,"a, b",été,3 beats\n/pedal,last,,4\n',
    ["with CRLF"] = PLAIN:gsub("\n", "\r\n"),
    ["with CR"] = PLAIN:gsub("\n", "\r"),
    ["with tabs"] = "2.5\t/pedal\t1\n120000smp\t/mood\t0.8\n3 beats\t/word\tété\n4\t/pedal\t\n",
    ["with commas and a header"] = "time,address,value\n2.5, /pedal, TRUE\n"
      .. '"120000smp","/mood","0.8"\n,,\n3 beats,/word,été\n4,/pedal,',
    ["with semicolons and a title"] = "My show\n2,5;/pedal;true\n"
      .. "120000smp;/mood;0,8\n;;\n3 Beats;/word;été\n0:04;/pedal;\n",
  } do
    it("are read " .. variant, function()
      assert.are.same(EXPECTED, read(bytes))
    end)
  end

  it("keep what is quoted as a word", function()
    assert.are.same({ { 0, "/a", "1", 'go "on" # now', 2 } }, read '0 /a "1" "go ""on"" # now" 2')
  end)

  it("refuse words in a code page that cannot be told, but not such comments", function()
    local folder <close> = shell.folder { a = "1 /a 1 # \xCC\xE8\xEC\xE5\n", b = "1 /a \xCC\xE8\xEC\xE5\n" }
    assert.are.equal(1, #cues.read(folder:file "a"))
    sound.refuses(function()
      cues.read(folder:file "b")
    end, "b:1:", "save the file as UTF-8")
  end)

  for line, message in pairs {
    ["1 /a\nsoon /a"] = "a.cues:2: 'soon' is not a time",
    ["soon /a 1"] = "a.cues:1: 'soon' is not a time",
    ["time,address\nn/a,/a\n2,/a"] = "a.cues:2: 'n/a' is not a time",
    ["1,/a\n#REF!,/a"] = "a.cues:2: '#REF!' is a spreadsheet's error",
    ["-1 /a"] = "a.cues:1: '-1' is not a time",
    ["1 pedal 1"] = "a.cues:1: a cue is TIME ADDRESS",
    ["/pedal 1"] = "a.cues:1: a cue is TIME ADDRESS",
    ["1;/a;1,234"] = "write 1.234 or 1234",
    ["1 /a nan"] = "must be finite",
  } do
    it("refuse " .. line:gsub("\n", " "), function()
      sound.refuses(function()
        read(line)
      end, message)
    end)
  end
end)
