local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

describe("sound in memory and on disk", function()
  it("is resampled at its pitch and length, cleanly", function()
    local tone = F.render(F.Sine(10000, 0.5), { rate = 44100, duration = 0.5 })
    local samples = sound.samples(tone)
    assert.are.equal(24000, #samples)
    sound.follows({ table.unpack(samples, 4801, 19200) }, function(frame)
      return 0.5 * math.sin(2 * math.pi * 10000 * frame / 48000)
    end, 1e-6)
  end)

  it("is saved and read back in each format", function()
    local folder <close> = shell.folder()
    local tone = F.render(F.Sine(440, 0.5) | F.Sine(660, 0.25), { duration = 0.25 })
    for name, tolerance in pairs {
      ["é a.wav"] = 0,
      ["a.flac"] = 2e-7,
      ["a.AIFF"] = 2e-7,
      ["a.ogg"] = 0.1,
      ["a.opus"] = 0.2,
      ["a.mp3"] = 0.2,
    } do
      tone:save(folder:file(name))
      assert.is_true(sound.difference(tone, F.Sound(folder:file(name))) <= tolerance, name)
    end
  end)

  it("clips, and does not wrap, at 16 bits", function()
    local folder <close> = shell.folder()
    F.render(F.Buffer { 1.2, -1.2, 0.5 }, { path = folder:file "a.wav", bits = 16 })
    assert.are.same({ 32767 / 32768, -1, 0.5 }, sound.list(F.Sound(folder:file "a.wav")))
  end)

  it("is rounded to the nearest step in every integer format", function()
    local folder <close> = shell.folder()
    for _, extension in ipairs { "wav", "rf64", "w64", "aiff", "caf", "au", "flac" } do
      for bits, step in pairs { [16] = 2 ^ -15, [24] = 2 ^ -23 } do
        local given, expected = { 2, -2 }, { 1 - step, -1 }
        for _, steps in ipairs { 0.01, -0.01, 0.4, -0.4, 0.6, -0.6, 100.7, -100.3 } do
          given[#given + 1], expected[#expected + 1] = steps * step, math.floor(steps + 0.5) * step
        end
        local path = folder:file("a." .. extension)
        F.render(F.Buffer(given), { path = path, bits = bits })
        assert.are.same(expected, sound.list(F.Buffer(path)), path .. bits)
      end
    end
  end)

  it("is made of lists or of silence, and can be set", function()
    local buffer = F.Buffer(3, 2)
    buffer:set(2, 2, 0.5)
    assert.are.same({ 3, 2, 48000, 0.5 }, { #buffer, buffer.width, buffer.rate, buffer:get(2, 2) })
    assert.are.same({ 3, 4 }, sound.list(F.render(F.Buffer { { 1, 2 }, { 3, 4 } }, { rate = 8000 }), 2))
    sound.refuses(function()
      buffer:get(0, 1)
    end, "buffer_spec.lua:", "frames run from 1 to 3")
  end)

  it("reads the public test files as libsndfile and sox do #conformance", function()
    local folder = shell.SHARED .. "/data/sound-files/"
    local listing <close> = assert(io.open(folder .. "expected.json"))
    local files = require("dkjson").decode(listing:read "a")
    assert.is_true(#files > 20)
    for _, expected in ipairs(files) do
      if expected.libsndfile == "reads" then
        local file = F.Sound(folder .. expected.file)
        assert.are.same(
          { expected.frames, expected.channels, expected.rate },
          { #file, file.width, file.rate },
          expected.file
        )
        for channel, rms in ipairs(expected.channel_rms or { expected.rms }) do
          assert.near(rms, sound.rms(sound.list(file, channel)), 1e-6 + 1e-5 * rms, expected.file)
        end
        assert.near(expected.frames * 48000 / expected.rate, #F.render(file), 0.5, expected.file)
      else
        sound.refuses(function()
          F.Sound(folder .. expected.file)
        end, expected.file, "convert it: ffmpeg")
      end
    end
  end)
end)
