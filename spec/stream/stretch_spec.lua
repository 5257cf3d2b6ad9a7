local F = require "fermata"
local recordings = require "spec.support.recordings"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

local TONE = F.render(F.Sine(440, 0.5), { duration = 0.6 })

describe("stretch", function()
  it("keeps pitch and level, at the exact length", function()
    for _, ratio in ipairs { 0.5, 0.77, 1.3, 3 } do
      local samples = sound.samples(TONE:stretch(ratio))
      assert.are.equal(math.floor(28800 * ratio + 0.5), #samples)
      assert.near(0.6 * ratio, TONE:stretch(ratio).length, 1 / 48000)
      assert.near(440, sound.pitch(samples, 3000, #samples - 3000), 0.5)
      assert.near(0, sound.db(sound.rms(samples, 3000, #samples - 3000) / math.sqrt(0.125)), 0.5)
    end
  end)

  it("keeps pitch, level and time where it leaves frames out, faster than 8 times", function()
    local source = F.render(F.Sine(440, 0.5):cut(0, 4) .. F.Silence(2) .. F.Sine(1000, 0.5):cut(0, 2))
    local samples = sound.samples(source:stretch(1 / 16))
    assert.near(440, sound.pitch(samples, 2000, 10000), 2)
    assert.near(0, sound.db(sound.rms(samples, 2000, 10000) / math.sqrt(0.125)), 0.5)
    assert.is_true(sound.peak(samples, 14000, 17000) < 0.01 and sound.peak(samples, 18000, 18600) > 0.2)
  end)

  it("puts the first attack on its frame, and later ones within 4 ms", function()
    for _, ratio in ipairs { 0.6, 0.9, 1.25, 2 } do
      local samples = sound.samples(recordings.clicks(0.25, 5):stretch(ratio))
      assert.near(1, samples[31], 0.1, ratio)
      for click = 1, 4 do
        assert.near(0, recordings.lateness(samples, click * 0.25 * ratio), 192, ratio)
      end
    end
  end)

  it("takes what is synthesised, of any width, and beats at the tempo around it", function()
    local pair = (F.Sine(300) | F.Sine(500)):cut(0, F.beats(1))
    local played = F.render(F.Interval { tempo = 200, pair:stretch(2), pair:pick(1) * 0 })
    assert.are.same({ 28800, 2 }, { #played, played.width })
    assert.near(300, sound.pitch(sound.list(played, 1), 4000, 24000), 0.5)
    assert.near(500, sound.pitch(sound.list(played, 2), 4000, 24000), 0.5)
  end)

  it("takes what is endless, and plays it again from its start", function()
    local endless = (recordings.clicks(0.2, 1):loop() * 1):stretch(1.5)
    assert.are.equal(math.huge, endless.length)
    local samples = sound.samples(endless:every(1, 2))
    for _, seconds in ipairs { 0.3, 0.9, 1.3, 1.9 } do
      assert.near(0, recordings.lateness(samples, seconds), 192)
    end
  end)

  it("is cut, looped and joined like any sound, at any block size and live #threads", function()
    local score = TONE:stretch(1.5):cut(0.2, 0.5):loop(2) .. F.Saw(110, 0.3):stretch(0.8):cut(0, 0.3)
    local rendered = sound.at_any_block(score)
    assert.are.equal(43200, #rendered)
    assert.are.equal(0, sound.difference(rendered, (recordings.live(score))))
  end)

  it("is reported, once, if the card outruns the stretcher #threads", function()
    local report = recordings.at_speed(10000, F.Saw(110, 0.3):stretch(1.5), { duration = 20 })
    assert.are.equal(1, #report.faults)
    assert.matches("had a gap: the disk or the stretcher fell behind", report.faults[1])
  end)

  it("refuses what passes in the score's time, and a ratio out of range", function()
    local bus = F.Bus()
    for text, action in pairs {
      ["live input cannot be stretched"] = function()
        return (F.Input(1) * 2):stretch(2)
      end,
      ["give an Interval a speed"] = function()
        return F.Sine(F.Control("/stretched", { default = 1 })):stretch(2)
      end,
      ["both inside the stretch and outside"] = function()
        F.render(F.Send(TONE, bus):stretch(2) + F.Return(bus), { duration = 1 })
      end,
      ["the ratio must be from 0.0625 to 16, got 0"] = function()
        return TONE:stretch(0)
      end,
      ["must be a Buffer or a Sound"] = function()
        return #TONE:stretch(2)
      end,
      ["depends on itself"] = function()
        local tone = F.Sine()
        tone.frequency = tone:cut(0, 1):stretch(2)
        F.render(tone, { duration = 1 })
      end,
    } do
      sound.refuses(action, text)
    end
  end)
end)

describe("without Rubber Band #unsanitized", function()
  it("names the package, and a live change of speed leaves the sound playing", function()
    local folder <close> = shell.folder {
      ["lib/librubberband.so.2"] = "broken",
      ["lib/librubberband.so.3"] = "broken",
      ["fixed.lua"] = "return Buffer(100):stretch(2)",
      ["live.lua"] = "return Interval { name = 'tape', duration = 0.5, Buffer({ 0.5 }):loop() }",
      ["c"] = "0.1 /tape/speed 0.5",
    }
    for _, arguments in ipairs { "fixed.lua", "live.lua --cues c" } do
      local output, status = folder:fermata("render -o out.wav " .. arguments, "LD_LIBRARY_PATH=lib")
      assert.are.equal(1, status)
      assert.matches("lua:1: [^\n]*librubberband%-dev", output)
    end
    assert.are.equal(0, sound.difference(F.render(F.Constant(0.5, 0.9)), F.Buffer(folder:file "out.wav")))
  end)
end)

describe("transpose", function()
  it("moves the pitch of a sound or of a synthesised signal, and keeps length and level", function()
    for _, signal in ipairs { TONE, F.Sine(440, 0.5):cut(0, 0.6) } do
      for _, semitones in ipairs { -12, 0.5, 7, 24 } do
        local samples = sound.samples(signal:transpose(semitones))
        assert.are.equal(28800, #samples)
        assert.near(1, sound.pitch(samples, 8000, 22000) / 440 / 2 ^ (semitones / 12), 1e-3)
        assert.near(0, sound.db(sound.rms(samples, 8000, 22000) / math.sqrt(0.125)), 0.5)
      end
    end
  end)

  it("keeps attacks in their places", function()
    local clicks = recordings.clicks(0.25, 3)
    for _, signal in ipairs { clicks, clicks * 1 } do
      for _, semitones in ipairs { -5, 4 } do
        local samples = sound.samples(signal:transpose(semitones))
        for click = 0, 2 do
          assert.near(0, recordings.lateness(samples, click * 0.25), 192)
        end
      end
    end
  end)

  it("declares a latency for live input, and none for a sound", function()
    local measure = require("fermata.native").measure
    assert.are.equal(0, measure(TONE:cut(0.1):loop():transpose(3)).latency)
    assert.are.equal(8640, measure(F.Input(1):transpose(-3)).latency)
    local samples = sound.samples(F.Input(1):transpose(12), 24000, { input = TONE })
    assert.near(880, sound.pitch(samples, 4000, 20000), 1)
    assert.is_true(sound.rms(samples, 0, 500) > 0.3)
  end)

  it("is the same at any block size and live #threads", function()
    local score = (F.Saw(110, 0.3) | F.Sine(330, 0.3)):cut(0, 0.3):transpose(5)
    local rendered = sound.at_any_block(score)
    assert.are.equal(2, rendered.width)
    assert.are.equal(0, sound.difference(rendered, (recordings.live(score))))
  end)
end)

describe("write", function()
  it("records a signal from its first frame to its last, and passes it on #threads", function()
    local folder <close> = shell.folder()
    local part = (F.Saw(100) | F.Sine(50)):cut(0, 0.1)
    local function score(each)
      return F.Silence(0.05) .. each + F.Constant(0.1, 0.2)
    end
    for name, perform in pairs { ["offline.wav"] = F.render, ["live.wav"] = recordings.live } do
      local played = perform(score(part:write(folder:file(name))))
      assert.are.equal(0, sound.difference(F.render(score(part)), played))
      assert.are.equal(0, sound.difference(F.render(part), F.Buffer(folder:file(name))))
    end
  end)

  it("joins the passes of a loop, and leaves out a latency", function()
    local folder <close> = shell.folder()
    F.render(TONE:write(folder:file "passes.wav"):loop(3))
    assert.are.equal(0, sound.difference(F.render(TONE:loop(3)), F.Buffer(folder:file "passes.wav")))
    local late = F.render((TONE * 1):transpose(2):write(folder:file "late.wav"))
    assert.are.equal(0, sound.difference(late, F.Buffer(folder:file "late.wav")))
  end)

  it("leaves an existing file as it was if the render fails", function()
    local folder <close> = shell.folder { ["kept.wav"] = "precious", ["s.lua"] = "return Sine():write 'kept.wav'" }
    local output, status = folder:fermata "render s.lua -o out.wav"
    assert.are.equal(1, status, output)
    assert.are.equal("precious", folder:read "kept.wav")
    assert.are.equal("kept.wav\ns.lua\n", (folder:run "ls"))
  end)

  it("refuses a path that cannot be written or that the score reads, and reports a clash", function()
    local folder <close> = shell.folder()
    TONE:save(folder:file "source.wav")
    sound.refuses(function()
      F.Sound(folder:file "source.wav"):write(folder:file "source.wav")
    end, "is a file that the score reads")
    folder:write("s.lua", "return Silence(1):write(arg[1]) + Sound 'source.wav'")
    assert.matches("is a file that the score reads", (folder:fermata "render s.lua -o out.wav -- source.wav"))
    assert.matches("the whole score goes to", (folder:fermata "render s.lua -o out.wav -- out.wav"))
    sound.refuses(function()
      F.render(TONE:write(folder:file "absent/a.wav"))
    end, "stretch_spec.lua:", "write: cannot write", "No such file")
    local _, _, report = sound.perform(TONE:write(folder:file "a.wav") + F.Saw():cut(0, 1):write(folder:file "a.wav"))
    assert.matches("another signal is being written to its file", report.faults[1])
  end)
end)
