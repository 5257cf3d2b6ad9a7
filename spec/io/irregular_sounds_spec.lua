local F = require "fermata"
local files = require "spec.support.sound_files"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local put, after = files.put, files.after
local MORE, LESS = "holds more sound than its header says", "holds less sound than its header says"

--- Noise after a quiet start, so that a guess from the first frames of an MP3 is wrong.
local function signal(seconds)
  return (F.Noise(0.3) * F.Line(0, 1, seconds) + F.Sine(440, 0.3)):cut(0, seconds)
end

describe("a sound file", function()
  local folder, count = nil, 0

  setup(function()
    folder = shell.folder()
  end)

  teardown(function()
    folder:__close()
  end)

  local function write(extension, bytes)
    count = count + 1
    return folder:write(("%d.%s"):format(count, extension), bytes)
  end

  --- Its bytes, and its sound.
  local function regular(extension, seconds, options)
    local bytes = files.encoded(folder, "regular." .. extension, signal(seconds or 0.5), options)
    return bytes, F.Buffer(folder:file("regular." .. extension))
  end

  --- Reads it, and expects one warning that names it, or none.
  local function read(extension, bytes, warning)
    local path = write(extension, bytes)
    local found, warnings = files.warnings_of(F.Sound, path)
    assert.are.equal(warning and 1 or 0, #warnings, path .. " " .. table.concat(warnings))
    if warning then
      assert.matches(("'%s' %s"):format(path, warning), warnings[1], 1, true)
    end
    return found
  end

  local function near(tolerance, expected, found)
    assert.are.equal(#expected, #found)
    assert.near(0, sound.difference(expected, found), tolerance)
  end

  local function same(expected, found)
    near(0, expected, found)
  end

  local function start_of(whole, frames)
    return (F.render(whole:cut(0, F.samples(frames))))
  end

  -- The text before the size of the data, the offset from there, and its format.
  for extension, field in pairs {
    wav = { "data", 0, "<I4" },
    w64 = { "data", 12, "<I8" },
    aiff = { "SSND", 0, ">I4" },
    caf = { "data", 0, ">I8", may_be_unknown = true },
    au = { ".snd", 4, ">I4", may_be_unknown = true },
  } do
    it("is read whole whatever size its data claims, as ." .. extension, function()
      local bytes, whole = regular(extension, 0.5, { bits = 16 })
      local function claiming(size)
        return put(bytes, after(bytes, field[1]) + field[2], string.pack(field[3], size))
      end
      same(whole, read(extension, bytes))
      same(whole, read(extension, claiming(0), MORE))
      same(whole, read(extension, claiming(10000), MORE))
      same(whole, read(extension, claiming(0x7fffffff), LESS))
      same(whole, read(extension, claiming(field[3]:find "8" and -1 or 0xffffffff), not field.may_be_unknown and MORE))
      same(start_of(whole, 14000), read(extension, bytes:sub(1, -20000), LESS))
      same(F.render(whole .. whole), read(extension, bytes .. bytes, "is several files joined"))
    end)
  end

  it("is read whole as RF64 or BW64, whatever its ds64 chunk claims", function()
    local bytes, whole = regular("wav", 0.5, { bits = 16 })
    local function rf64(magic, size)
      return magic
        .. "\255\255\255\255WAVE"
        .. files.chunk("ds64", string.pack("<I8I8I8I4", size + 72, size, size // 2, 0))
        .. put(bytes, 40, "\255\255\255\255"):sub(13)
    end
    same(whole, read("wav", rf64("RF64", 48000)))
    same(whole, read("wav", rf64("BW64", 48000)))
    same(whole, read("wav", rf64("RF64", 0), MORE))
    same(whole, read("wav", rf64("RF64", 1000), MORE))
    same(whole, read("wav", rf64("RF64", 1 << 40), LESS))
  end)

  it("never has its tags or padding taken for sound", function()
    local bytes, whole = regular("wav", 0.5, { bits = 16 })
    local list = files.chunk("LIST", "INFO" .. files.chunk("INAM", "a title")) .. files.chunk("odd ", "abc")
    for _, tail in ipairs { list, list:sub(1, 14), "TAG" .. ("x"):rep(125), ("\0"):rep(5000), "\r\n" } do
      same(whole, read("wav", bytes .. tail))
    end
    same(whole, read("wav", put(bytes, 40, "\0\0\0\0") .. list, MORE))
    same(whole, read("wav", put(bytes, 40, "\255\255\255\127") .. list, LESS))
    assert.are.equal(0, #read("wav", put(bytes, 40, "\0\0\0\0"):sub(1, 44)))
    bytes, whole = regular "w64"
    same(whole, read("w64", bytes .. "junk" .. ("\1"):rep(12) .. string.pack("<I8", 32) .. "12345678"))
  end)

  it("is read past the 4 GB that its header can count", function()
    for _, extension in ipairs { "wav", "aiff", "au" } do
      local bytes = regular(extension, 0.5, { bits = 16 })
      local path = write(extension, bytes)
      local file = assert(io.open(path, "r+b"))
      file:write(bytes, "\1\2\3\4")
      file:seek("set", #bytes + (1 << 32) - 2) -- the hole takes no room
      file:write "\64\64"
      file:close()
      local long = files.warnings_of(F.Sound, path)
      assert.are.equal(24000 + (1 << 31), #long, extension)
      assert.are.equal(0x4040 / 32768, long:get(#long))
    end
  end)

  it("is read whole whatever length its FLAC header claims", function()
    local bytes, whole = regular "flac"
    local function claiming(frames)
      return put(bytes, 22, string.pack(">I4", frames))
    end
    same(whole, read("flac", claiming(0)))
    same(whole, read("flac", claiming(5000), MORE))
    same(whole, read("flac", claiming(50000), LESS))
    same(whole, read("flac", "ID3\3\0\0\0\0\0\4\0\0\0\0" .. bytes .. "TAG" .. ("x"):rep(125)))
    same(F.render(whole .. whole), read("flac", bytes .. bytes, "is several files joined"))
    local cut = read("flac", bytes:sub(1, #bytes * 2 // 3), LESS)
    assert.near(16000, #cut, 4096)
    same(start_of(whole, #cut), cut)
  end)

  it("goes on in time after damage in the middle of a FLAC file", function()
    local bytes, whole = regular("flac", 1)
    local found = read("flac", put(bytes, #bytes // 2, ("\0"):rep(50)), "is damaged; silence takes the place")
    assert.are.equal(#whole, #found)
    same(F.render(whole:cut(0, 0.4) .. whole:cut(0.8)), F.render(found:cut(0, 0.4) .. found:cut(0.8)))
  end)

  for _, extension in ipairs { "ogg", "opus" } do
    it("is read through all the links of a chain, and despite its last page, as ." .. extension, function()
      local other = files.encoded(folder, "other." .. extension, F.Sine(200):cut(0, 0.1))
      local stereo = files.encoded(folder, "stereo." .. extension, (F.Sine(200) | F.Sine(300)):cut(0, 0.1))
      local bytes, whole = regular(extension, 3.5)
      local chain = F.render(whole .. F.Buffer(folder:file("other." .. extension)) .. whole)
      same(chain, read(extension, bytes .. other .. bytes))
      same(whole, read(extension, bytes .. stereo, "goes on at another rate, or with other channels"))

      local pages = files.pages(bytes)
      local before, last = table.concat(pages, "", 1, #pages - 1), pages[#pages]
      for granule, warning in pairs { [0] = MORE, [100] = MORE, [-1] = MORE, [10000000] = LESS } do
        local found = read(extension, before .. files.restamped(last, 6, string.pack("<i8", granule)), warning)
        assert.near(#whole + 1024, #found, 1024, granule) -- only the last page could have trimmed its end
        same(whole, start_of(found, #whole))
      end
      local cut = read(extension, bytes:sub(1, -10), LESS)
      assert.is_true(#cut >= 2 * 48000 and #cut < #whole)
      same(start_of(whole, #cut), cut)
      assert.are.equal(#cut + 4800, #read(extension, bytes:sub(1, -10) .. other, LESS))

      pages[4] = put(pages[4], 500, "damage")
      local damaged = read(extension, table.concat(pages), "is damaged, and parts of it are missing")
      assert.is_true(#damaged > 2 * 48000 and #damaged < #whole)
    end)
  end

  --- Without the frame that holds the Xing header.
  local function headless(bytes)
    return bytes:sub((assert(bytes:find("\255\251", after(bytes, "LAME") + 32, true))))
  end

  it("is read whole as MP3, with or without a header, and whatever that claims", function()
    local bytes, whole = regular("mp3", 1)
    assert.are.equal(48000, #whole)
    local function holds_whole(found, delay)
      assert.near(#whole + 1152 + delay, #found, 1152)
      near(1e-6, whole, F.render(found:cut(F.samples(delay), F.samples(delay + #whole))))
    end
    local function claiming(frames)
      return put(bytes, after(bytes, "Xing") + 4, string.pack(">I4", frames))
    end
    holds_whole(read("mp3", headless(bytes)), 576 + 529)
    holds_whole(read("mp3", claiming(10), MORE), 0)
    holds_whole(read("mp3", claiming(0), MORE), 0)
    holds_whole(read("mp3", claiming(1000), LESS), 0)
    same(whole, read("mp3", ("\0"):rep(999) .. bytes .. "TAG" .. ("x"):rep(125)))
    assert.near(2 * #whole + 2304, #read("mp3", bytes .. bytes, MORE), 2304)
    local cut = read("mp3", bytes:sub(1, #bytes // 2), LESS)
    assert.is_true(#cut > 15000)
    same(start_of(whole, #cut), cut)
    local slower = files.encoded(folder, "slower.mp3", signal(1), { rate = 32000 })
    holds_whole(read("mp3", bytes .. slower, "goes on at another rate"), 0)
  end)

  it("is the same streamed as in memory, from any place, whatever its flaw", function()
    local wide = F.Noise(0.2):cut(0, 1) | F.Sine(300, 0.5):cut(0, 1)
    local wav = files.encoded(folder, "part.wav", wide, { bits = 16 })
    for extension, bytes in pairs {
      wav = put(wav, 40, "\0\0\0\0") .. wav:sub(45):rep(44),
      flac = files.encoded(folder, "part.flac", wide, { bits = 16 }):rep(45),
      ogg = files.encoded(folder, "part.ogg", wide):rep(45),
      mp3 = headless(files.encoded(folder, "part.mp3", wide)):rep(45),
    } do
      local path = write(extension, bytes)
      local streamed, whole = files.warnings_of(F.Sound, path), files.warnings_of(F.Buffer, path)
      assert.is_true(#whole >= 45 * 48000)
      local function pieces(file)
        return (F.render(file:cut(44.7) .. file:cut(20.9, 21.2) .. file:cut(0, 0.1)))
      end
      near(extension == "mp3" and 1e-6 or 0, pieces(whole), pieces(streamed))
    end
  end)

  it("reports damage that it meets while it streams, and plays on", function()
    local part = files.encoded(folder, "part.flac", F.Noise(0.2):cut(0, 1) | F.Sine(300, 0.5):cut(0, 1), { bits = 16 })
    local path = write("flac", put(part, #part // 4, ("\0"):rep(50)) .. part:rep(44))
    local played, _, report = sound.perform(files.warnings_of(F.Sound, path):cut(0, 1))
    assert.are.equal(1, #report.faults)
    assert.matches("Sound has a gap: its file is damaged", report.faults[1])
    same(F.render(F.Buffer(folder:file "part.flac"):cut(0.6)), F.render(played:cut(0.6)))
  end)

  it("is read whole, with one warning, by every path", function()
    local bytes = files.encoded(folder, "a.wav", F.Constant(0.25, 0.1), { bits = 16 })
    folder:write("a.wav", put(bytes, 40, "\0\0\0\0"))
    for script, arguments in pairs {
      ["return Sound 'a.wav' + Sound 'a.wav' * 0 + Buffer 'a.wav' * 0"] = "",
      ["return Buffer 'a.wav'"] = "",
      ["return Input(1):cut(0, 0.1)"] = "--input a.wav",
      ["return Buffer { 1 } >> Convolver 'a.wav'"] = "--duration 0.1",
      ["local s = Sampler { 'a.wav', amp = 1, pan = -1 } s:note() return s:cut(0, 0.1)"] = "",
      ["return Constant(Analysis 'mean':run(Sound 'a.wav')[1][1], 0.1)"] = "",
    } do
      folder:write("s.lua", script)
      local output, status = folder:fermata("render s.lua -o out.wav " .. arguments)
      assert.are.same({ 0, 1 }, { status, select(2, output:gsub("a.wav' " .. MORE, "")) }, output)
      assert.near(0.25, F.Buffer(folder:file "out.wav"):get(4700), 1e-4, script)
    end
    local output, status = folder:fermata "analyze mean a.wav"
    assert.are.same({ 0, 1 }, { status, select(2, output:gsub(MORE, "")) }, output)
    assert.matches(",0.25", output, 1, true)
  end)

  it("is refused with its name, the cause, and a command that can convert it", function()
    local bytes = regular "wav"
    for content, cause in pairs {
      ["\0\0\0\28ftypM4A \0\0\2\0M4A isomiso2"] = "it is MPEG-4 (AAC or ALAC), which fermata does not decode",
      ["\255\241\80\128\1\63\252"] = "it is AAC",
      ["\26\69\223\163 and so on"] = "it is WebM",
      [("no sound at all\n"):rep(99)] = "Format not recognised",
      [bytes:sub(1, after(bytes, "data") + 4)] = "it is cut short or damaged where its sound begins",
      [bytes:sub(1, 30)] = "as sound",
    } do
      for _, extension in ipairs { "m4a", "mp3" } do
        local path = write(extension, content)
        sound.refuses(function()
          F.Sound(path)
        end, path, cause, not cause:find "cut short" and "ffmpeg -i" or nil)
      end
    end
  end)
end)
