local F = require "fermata"
local core = require "fermata.native"
local files = require "spec.support.sound_files"
local recordings = require "spec.support.recordings"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

describe("a long file", function()
  local folder, path, other_rate, whole

  setup(function()
    folder = shell.folder()
    path, other_rate = recordings.long(folder:file "long.wav"), recordings.long(folder:file "44.flac", 44100)
    whole = F.Buffer(path)
  end)

  teardown(function()
    folder:__close()
  end)

  local function copy(name, from)
    folder:run(("cp '%s' %s"):format(from or path, name))
    return folder:file(name)
  end

  local function pieces(file)
    return file:cut(0, 0.1)
      .. file:cut(30.00001, 30.5):loop(2)
      .. (file .. file):cut(file.length + 7, file.length + 7.1)
      .. file:loop():cut(file.length - 0.1, file.length + 0.1)
      .. file:cut(file.length - 0.1)
  end

  it("plays as it would from memory, and tells its shape and samples", function()
    local file = F.Sound(path)
    assert.are.same({ 46 * 48000, 2, 48000, 46 }, { #file, file.width, file.rate, file.length })
    for _, frame in ipairs { 1, 2000000, 8192, 8193, #file } do
      assert.are.equal(whole:get(frame, 2), file:get(frame, 2))
    end
    assert.are.equal(0, sound.difference(whole, F.render(file)))
    assert.are.equal(0, sound.difference(F.render(pieces(whole)), (sound.at_any_block(pieces(file)))))
  end)

  it("is resampled to its exact length, with the same bits wherever it starts", function()
    local file = F.Sound(other_rate)
    local streamed = F.render(file)
    assert.are.equal(math.floor(#file * 48000 / 44100 + 0.5), #streamed)
    assert.is_true(sound.difference(F.render(F.Buffer(other_rate)), streamed) < 2e-7)
    assert.are.equal(0, sound.difference(F.render(streamed:cut(33.3, 35)), F.render(file:cut(33.3, 35))))
    for _, rate in ipairs { 8000, 44101, 192000 } do
      local options = { rate = rate, duration = 0.2, from = 4 }
      local from_memory = F.render(F.render(F.Buffer(other_rate):cut(0, 5), { rate = 44100 }), options)
      assert.near(0, sound.difference(from_memory, F.render(file, options)), 1e-6, rate)
    end
  end)

  it("starts, loops and is cut without a gap live #threads", function()
    for _, name in ipairs { path, other_rate } do
      local score = pieces(F.Sound(name))
      local live, report = recordings.live(score)
      assert.are.same({}, report.faults)
      assert.are.equal(0, sound.difference(F.render(score), live))
    end
  end)

  it("is ready on the first frame after a seek #threads", function()
    local live, report = recordings.live(F.Sound(path), { from = 21.5, duration = 0.3 })
    assert.are.same({}, report.faults)
    assert.are.equal(0, sound.difference(F.render(whole:cut(21.5, 21.8)), live))
  end)

  it("shares a few threads with forty others #threads", function()
    local function threads()
      local status <close> = assert(io.open "/proc/self/status")
      return tonumber(status:read("a"):match "Threads:%s*(%d+)")
    end
    local parts, before, during = {}, threads(), nil
    for index = 1, 40 do
      parts[index] = F.Sound(path):cut(index, index + 0.6)
    end
    local score = F.Interval { name = "all", F.Mix(parts) }
    local live = recordings.live(score, {
      on_event = function()
        during = during or threads()
      end,
    })
    assert.is_true(during > before and during - before < 12, during)
    assert.are.equal(0, sound.difference(F.render(score), live))
  end)

  it("gives back what it holds when it is stopped, however many times it starts", function()
    local parts = {}
    for index = 1, 700 do
      parts[index] = F.Interval { duration = 0.01, F.Sound(path):cut((index - 1) / 100) }
    end
    local played, _, report = sound.perform(F.Sequence(parts))
    assert.are.same({}, report.faults)
    assert.are.equal(0, sound.difference(F.render(whole:cut(0, 7)), played))
  end)

  it("is brought into memory for what needs all of it", function()
    local file = F.Sound(copy "fetched.wav")
    file:save(folder:file "saved.wav")
    assert.are.equal(0, sound.difference(whole, F.Buffer(folder:file "saved.wav")))
    local table_of = function(samples)
      return F.render(F.Wavetable { frequency = 1, table = samples }, { duration = 0.01 })
    end
    assert.are.equal(0, sound.difference(table_of(whole), table_of(F.Sound(copy "parameter.wav"))))
  end)

  it("goes silent, with one report, if it is cut short while it plays", function()
    local file = F.Sound(copy "shrinks.wav")
    local played, _, report = sound.perform(F.Interval { name = "it", file:cut(0, 8) }, {
      on_event = function()
        folder:run("truncate -s " .. 44 + 4 * 48000 * 5 .. " shrinks.wav")
      end,
    })
    assert.are.equal(1, #report.faults)
    assert.matches("file_spec.lua:%d+: Sound went silent: its file has been cut short", report.faults[1])
    assert.are.equal(0, sound.difference(F.render(whole:cut(0, 5) .. F.Silence(3)), played))
  end)

  it("goes silent, with one report, if it is gone when it is to start #threads", function()
    local file = F.Sound(copy "vanishes.wav")
    os.remove(folder:file "vanishes.wav")
    local score = file:cut(0, 0.1):loop(2) + F.Constant(0.5, 0.2)
    for _, played in ipairs {
      { recordings.live(file:cut(0, 0.6) + F.Constant(0.5), { duration = 0.6, on_problem = function() end }) },
      { F.render(score, { on_problem = function() end }) },
    } do
      assert.are.equal(1, #played[2].faults)
      assert.matches("Sound went silent", played[2].faults[1])
      assert.are.equal(0.5, played[2].peak)
    end
    sound.refuses(function()
      file:get(1, 1)
    end, "vanishes.wav")
  end)

  it("has the length that can be read, whatever its header claims", function()
    local bytes = folder:read "44.flac"
    local function claiming(frames) -- the low 32 bits of the count in STREAMINFO
      return bytes:sub(1, 22) .. string.pack(">I4", frames) .. bytes:sub(27)
    end
    local truth = #F.Sound(other_rate)
    assert.are.equal(truth, #files.warnings_of(F.Sound, folder:write("more.flac", claiming(4000000000))))
    assert.are.equal(truth, #F.Sound(folder:write("unknown.flac", claiming(0))))
    local half = folder:write("half.flac", bytes:sub(1, #bytes // 2))
    assert.near(truth / 2, #files.warnings_of(F.Sound, half), truth / 20)
    assert.are.equal(0, sound.difference(files.warnings_of(F.Buffer, half), (files.warnings_of(F.Sound, half))))
    assert.are.equal(truth, core.load_sound(folder:file "more.flac"):shape())
  end)

  it("is streamed, stretched and written with nothing forbidden on the audio thread #unsanitized", function()
    folder:write(
      "s.lua",
      [[local file = Sound "44.flac"
      return Interval { name = "all", duration = 1.2, file:cut(3, 3.5):loop(), file:cut(9):stretch(1.5),
        Saw(110, 0.1):stretch(2), Saw(220, 0.1):transpose(3):write "w.wav" }]]
    )
    folder:write("c", "0.3 /all/speed 1.5")
    local output =
      folder:fermata("play s.lua --device null --cues c", "LD_PRELOAD='" .. shell.BUILD .. "/lib/audit.so'")
    assert.matches("audit: %d%d+ pulls, 0 violations", output)
  end)
end)
