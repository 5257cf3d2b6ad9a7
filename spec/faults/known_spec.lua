-- Faults that users of other systems have met, where no spec of a part covers them. docs/reliability.md lists them all.
local F = require "fermata"
local shell = require "spec.support.shell"
local sound = require "spec.support.sound"

--- Renders a script at every block size; returns its samples, its events and what it reported.
local function perform(code, options)
  local folder <close>, told = shell.folder { ["s.lua"] = code }, {}
  options["run-code"] = true
  function options.on_problem(message)
    told[#told + 1] = message
  end
  local buffer, events = sound.at_any_block(folder:file "s.lua", options)
  return buffer, events, told
end

describe("a known fault that cannot happen:", function()
  it("a state at the very start or end is lost, or sent twice", function()
    local _, events = perform(
      [[Control "/x"
      return Timeline { Message("/x", 1), Interval { name = "a", duration = 0.01 },
        Interval { after = "a", Message("/x", 2) } }]],
      {}
    )
    local messages = {}
    for _, event in ipairs(events) do
      messages[#messages + 1] = event:find "message" and event or nil
    end
    assert.are.same({ "0 message /x 1", "480 message /x 2" }, messages)
  end)

  it("a reload leaves a note on", function()
    local playing = 'out = out or MidiOut() return Interval { name = "all", out, Silence(), %s }'
    local without_output = 'return Interval { name = "all", Silence() }'
    for _, next_one in ipairs { "return Silence()", without_output, playing:format "" } do
      local options = { cues = { { 1, "/fermata/reload", next_one } }, duration = 5, rate = 8000 }
      local _, events = perform(playing:format "function() out:note(60) wait(4) out:off(60) end", options)
      local notes = {}
      for _, event in ipairs(events) do
        notes[#notes + 1] = event:find "/midi/out/note" and event:gsub(" message /midi/out/note", "") or nil
      end
      assert.matches("^0 60 1.0 1, [89]%d%d%d 60 0 1$", table.concat(notes, ", "))
    end
  end)

  it("a seek into a note leaves it on, or sends half of it", function()
    local code = "local out = MidiOut() out:note(60, 1, 4) future(2, function() out:note(62, 1, 1) end) return out"
    local _, events = perform(code, { from = 1, duration = 4, rate = 8000 })
    assert.are.same({ "16000 message /midi/out/note 62 1.0 1", "24000 message /midi/out/note 62 0 1" }, events)
  end)

  it("a callback that calls nil harms other sound", function()
    local played, _, told = perform(
      'on("/pedal", function() missing() end)\nreturn Sine(440):cut(0, 0.1)',
      { cues = { { 0.01, "/pedal" }, { 0.05, "/pedal" } } }
    )
    assert.are.equal(#sound.BLOCKS, #told)
    assert.matches("s.lua:1: attempt to call a nil value %(global 'missing'%)", told[1])
    assert.are.equal(0, sound.difference(F.render(F.Sine(440):cut(0, 0.1)), played))
  end)

  it("a reload with a syntax error, or with one that comes late, stops the rest", function()
    local good = 'return Interval { name = "all", Sine(440), %s }'
    local late = good:format "function() wait(0.05) missing() end"
    local cues = { { 0.05, "/fermata/reload", "return Interval {" }, { 0.1, "/fermata/reload", late } }
    local played, _, told = perform(good:format "", { cues = cues, duration = 0.3 })
    assert.matches("s.lua:1:.*goes on.*global 'missing'", table.concat(told, "\n"))
    assert.are.equal(0, sound.difference(F.render(F.Sine(440):cut(0, 0.3)), played))
  end)

  it("adding 50 voices during play does work on the audio thread #unsanitized", function()
    local folder <close> = shell.folder {
      ["s.lua"] = [[every(0.005, function(n)
        play(Saw(50 + n, 0.01) >> Ladder(900) >> Delay(0.01) >> Pan(n / 50))
        return n < 50
      end)
      return Silence()]],
    }
    local line = "%s s.lua --duration 0.3 --lookahead 0.5 %s"
    local output = folder:fermata(
      line:format("play", "--device null --record live.wav"),
      ("LD_PRELOAD='%s/lib/audit.so'"):format(shell.BUILD)
    )
    assert.matches("audit: %d%d+ pulls, 0 violations", output)
    assert.is_true(sound.peak(sound.list(F.Sound(folder:file "live.wav"))) > 0.05)
  end)

  it("a tail decays into denormal numbers, which are slow", function()
    local click = F.Constant(1, F.samples(1)) .. F.Silence()
    for _, name in ipairs { "OnePole", "Biquad", "SVF", "Ladder", "Reverb", "Delay", "Flanger", "Follow" } do
      local tail = F.render(click >> F[name](), { duration = 120, rate = 8000, channels = 1 })
      for frame = 1, #tail, 97 do
        local size = math.abs(tail:get(frame, 1))
        if size ~= 0 and size < 2 ^ -126 then
          error(("%s gives %g at frame %d"):format(name, size, frame))
        end
      end
      assert.is_true(math.abs(tail:get(#tail, 1)) < 1e-12, name)
    end
  end)

  it("a click that is dry, one through a look-ahead and one sent as MIDI come apart", function()
    local played, events = perform(
      [[local out, click = MidiOut(), Silence(0.1) .. Constant(0.25, samples(1)) .. Silence(0.1)
      future(0.1, function() out:note(60, 1, 0.01) end)
      return (click | click >> Limiter { lookahead = 512 / 48000 }) + out:cut(0, 0.2)]],
      {}
    )
    assert.are.same({ 0.25, 0.25 }, { played:get(4801, 1), played:get(4801, 2) })
    assert.are.equal("4800 message /midi/out/note 60 1.0 1", events[1])
  end)
end)
