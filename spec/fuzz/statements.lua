-- luacheck: no max line length
--- What the fuzzer of the Lua API builds its scripts from.
local statements = {}

local function split(text, pattern)
  local list = {}
  for item in text:gmatch(pattern) do
    list[#list + 1] = item
  end
  return list
end

statements.PRELUDE = [[
local judge = ... or print
local function try(action) local passed, problem = pcall(action) return passed or judge(problem) end
local control, go = Control("/level", { min = 0, max = 1 }), Control "/go"
local osc, fx, bus, fb = Saw(220, 0.2), Ladder { name = "vcf" }, Bus(), Feedback()
local buffer = Buffer { 0, 0.5, -0.5, 1, rate = 8000 }
local a, b, x = osc >> fx, Sine(3):cut(0, 0.05), nil
local s, p = Interval { duration = 0.05, b }, Message("/level", 1)
local inst, group, date, sync = Synth { voices = 2 }, Group(), Date(), Sync { trigger = "/go" }
local property, time, tuning, tune = fx.Cutoff, beats(0.1), Tuning(5), MidiFile { "c4", "e4" }
local analysis, stream, frames = Analysis "Slicer:Rms", Operator "Rms", { rate = 100, 1, 2, 3 }
local pattern, widget, handle, remote = mini "60 62", Slider(), nil, nil
local cyclic = {} cyclic[1] = cyclic
local function f() return 1 end]]

statements.VARIABLES = split(
  [[a b x x x s p osc fx bus fb buffer control inst group date sync property time tuning tune analysis stream frames
  pattern widget handle remote]],
  "%S+"
)

statements.METHODS = split(
  [[above abs at_least crossfade cut every fade loop note off pick record sqrt stretch transpose write get save start
  stop set invert remove frequency events seconds run stream to open push segment finish reset close column poll param
  send detach cc program bend]],
  "%S+"
)

statements.VALUES = split(
  [[nil; true; false; 0; 1; -1; 2; 3; 0.5; 0.01; -0.5; 17; 300; 70000; 1e-9; 1e-300; 1e9; 1e300; -1e300; (0/0); (1/0); (-1/0);
  math.maxinteger; math.mininteger; (1 << 31); ""; "a"; "1"; "c4"; "/level"; "/go"; "/vcf/cutoff"; "/"; "\0"; "\255"; "%s%";
  "1 beat"; "exp"; "out"; "case.lua"; "x.wav"; ("x"):rep(5000); {}; { 1 }; { 0, 0 }; { "a" }; { {} }; { { 0, 1 } }; { a, a }; { a = 1 };
  { [2] = 1 }; { [1 << 40] = 1 }; { 0/0 }; { true }; { f }; { [f] = 1 }; cyclic; f; Sine; Sine(); Reverb(); (a | a | a); Silence(0); Noise();
  (function() end); (function() return {} end); (function(...) return ... end); setmetatable({}, {}); io.stdout;
  coroutine.create(f); samples(1); bars(1e6); beats(0); osc.Out; (Delay() >> Pan());]],
  "%s*([^;]+);"
)

--- Each is right as it stands, after the prelude.
statements.VALID = split(
  [[
a = a + b * 0.5 - Noise(0.1) / 2
a = Mix { a, b, 0.1 } ^ 2
a = b .. a
a = b:crossfade(a, 0.01)
a = (a | b):pick(2, 1)
b = a:cut(0.01, 0.05):fade(0.01, "5ms")
b = b:loop(3)
a = b:every(0.02, 4)
b = b:stretch(1.5):transpose(-2)
a = a:at_most(0.5):above(b):abs()
a = a:write("out.wav")
a = a >> fx
fx = Delay { 0.01, 0.5, damping = 0.4 } >> Biquad(200, 0.7, "highpass")
a = a >> Compressor(db(-20), 4) >> Limiter(0.9) >> Pan(b)
a = a >> Reverb { room = 0.5 } >> Chorus() >> Flanger(1) >> Shuffler()
a = a >> Waveshaper { curve = { 1, 0, 1 } } >> Waveshaper(function(v) return v * 2 end)
a = a >> Convolver { buffer, wet = 0.3, normalize = true }
a = Granulator { buffer, size = 0.02, position = b } + (a >> Granulator { speed = 2 })
a = a >> VBAP { speakers = { -45, 45, { 180, 30 } }, azimuth = b, spread = 0.1 }
a = Wavetable { 220, 0.5, table = buffer } * ADSR(0.01, 0.01, 0.5, 0.01)
b = Line(0, 1, 0.03) * AD(0.01, time) + Constant(1, 0.02) + Silence(0.01)
a = a + Input(1, 2)
buffer = Buffer(100, 2) b = buffer
buffer = Buffer { { 1, 2 }, { 3, 4 }, rate = 44100 } x = buffer:get(1, 2)
buffer:save("saved.wav", { bits = 16 }) b = Sound("saved.wav")
buffer = render(b, { rate = 8000, channels = 2, duration = 0.01, seed = 1 })
a = Send(a, bus, 0.5) + Return(bus)
x = Send(b) a = x + Return(x)
fb.input = (a + fb * 0.5):tanh() a = fb
osc.frequency = 440 + b
osc.frequency = control
osc.amp = fx.Cutoff
fx.cutoff = osc.Out property = fx.Cutoff
property.min, property.max = 200, 800
osc.amp = widget osc.Amp:invert() osc.Amp:remove()
x = a.length + a.width
time = duration("10ms") * 2 + samples(8) - beats(0) + bars(0.01) / 2
control = Control("/other", { min = 1, max = 2, default = 1, scale = "log" }) control.value = 2
s = Interval { name = "one", trigger = "/go", min = 0.01, max = 0.05, quantize = time, s, a }
s = Interval { duration = 0.04, speed = 2, tempo = 90, meter = { 3, 4 }, gain = b, s, p }
s = Interval { effects = { Reverb() }, tail = 0.01, fade_in = 0.01, fade_out = 0.01, release = 0.01, s }
s = Interval { trigger = b:above(0.1), exit = { Message("/level", 0) }, speed = 1 + b, a }
s = Sequence { s, b, Interval { condition = "/level > 0.2", duration = 0.01, a } }
s = Choice { Interval { condition = "/level == 1", b }, s }
s = Loop { times = 3, period = 0.02, s }
s = Loop { again = "/level < 1", b }
s = Timeline { Interval { name = "u", to = sync, a }, Interval { from = sync, at = 0.01, s }, Interval { after = { "u" }, b } }
s = Interval { a, b, Mixer { { a, "out", 0.5 }, { b, Reverb(), 0.3 }, { b, bus } } }
s = Interval { s, function() wait(0.01) align(time) wait_for("/go") osc.amp = now() end }
sync = Sync { trigger = "rises(/level > 0)", quantize = 0.01 }
p = Automation { property, { 0, 200 }, { 0.05, 2000, "exp" }, { 0.06, 100, 2 } }
p = Mapping { from = "/level", to = "/vcf/cutoff", curve = { { 0, 100 }, { 1, 800 } } }
p = Mapping { from = b, to = property, curve = function(v) return v + 100 end }
p = Message(property, 300, "word")
p = Seq { target = inst, key = "note", values = { 60, { 62, 64 }, false }, durations = { 0.01, time }, rate = 1 + b, times = 2 }
p = Seq { target = osc, key = "frequency", values = { 100, 200 }, durations = { 0.01 } }
p = Pattern(inst, "1 [2 3]*16", { scale = scale("c4", "dorian", 2), velocity = 0.4 })
p = Pattern(inst, tune)
p = Pattern(property, pattern)
group:start(b, 0.01) group:stop(b, date)
date:set(0.04)
inst = Instrument(function(n) return Sine(n.frequency * n.index) * AD(0.01, 0.01) end, { voices = 3, params = { index = 1 }, glide = 0.01 })
inst = Instrument(function(n) return a * n.velocity end, { name = "keys", tuning = tuning })
inst = Sampler { buffer, speed = -0.5 } inst:record(a, 0.01)
inst = pick({ Kick, Snare, Pluck, FM, Monosynth, Hat }, { 1, 1, 1, 1, 1, 2 })()
inst:note("c4", 0.8, 0.02) inst:note { frequency = 440, duration = time } inst:off(60)
handle = play(a)
handle = task(function(v) wait(v) play(b) end, 0.01)
handle = every(0.02, function() inst:note(60) end)
handle = on("/go", function() stop(a) end)
future(0.01, function() stop(handle or a) tempo(200) end)
live("slot", s)
future(0.05, hush)
x = { note("eb3"), hz(60), chord("c4", "maj7", 1), degree({ 60, 62 }, 10), euclid(3, 8, 1), shuffle({ 1, 2 }) }
x = walk({ 1, 2, 3 }, { step = 2 })() + markov({ [1] = { [2] = 1 }, [2] = { [1] = 3 } })()
pattern = mini("100 <200 300>?", 1) x = pattern:events(0, 2)
tuning = Tuning({ "9/8", 700, "2/1" }, { root = "a3", frequency = 220 }) x = tuning:frequency(60)
tune = MidiFile { tempo = { { 0, 90 } }, meter = { 3, 4 }, { "e4", 0.5, time }, { kind = "bend", value = 0.5, beat = 1 } }
tune:save("saved.mid") tune = MidiFile("saved.mid") x = tune:seconds(1)
analysis = Analysis("slice:fft:bands", { ["slice.size"] = 64, ["slice.hop"] = 32, ["bands.num"] = 4 })
analysis = Analysis("Slicer:Rms:mean", { markers = { 0, { 0.01, 0.02 } }, ["Slicer.frameSize"] = 16 })
analysis = Analysis("median", { rate = 50, labels = { "v" }, size = 3 }) analysis:set("size", 5) x = analysis:get("size")
analysis:to(f, {}, { frame = f, finish = f }, "frames.csv", Analysis("mean"))
frames = analysis:run(b, { rate = 8000 }) x = frames:column(1) frames:save("frames.svg")
x = Analysis("Delta"):run(frames):save("frames.json") x = Analysis("_"):run("frames.json")
x = b >> analysis osc.amp = x:column(1) x:to(f) p = x
s = Interval { trigger = a >> Analysis("onsets"), max = 0.05, b }
stream = Analysis("Delta:Magnitude"):open { rate = 100, labels = { "u", "v" } } stream:push({ 1, 2 }, 0) b = stream.Magnitude
stream = Operator("mean", { segmented = true, rate = 10 }) stream:segment(0, true, 1) stream:push({ 1 }) stream:finish(1)
define_operator { name = "own", params = { gain = { default = 1, min = 0 } }, setup = function() return { columns = 1 } end, frame = function(self, v) self:emit({ v[1] }, 0) end } analysis = Analysis("Slicer:own")
fx = Spectral { size = 64, overlap = 4, window = "hann", params = { cutoff = 440 }, function(bin, q) return choose(bin.frequency:below(q.cutoff), bin.real, 0), bin.imag:previous(2) end } a = a >> fx
a = a >> Spectral { size = 32, ifft = false, params = { curve = buffer }, function(bin, q) return (bin.magnitude:at(1) * q.curve:at(0.5, 1)):sum() end }
a = Spectral { size = 32, inputs = 0, function(bin) return polar(bin.index:hold(1), bin.advance:recur(function(u, v) return u + v end)) end }
a = a >> PitchShift { size = 64 } >> Freeze { size = 64 } >> SpectralDelay { size = 64 }
x = Faust { 'process = *(hslider("level", 0.5, 0, 1, 0.1));', level = b, name = "own" } a = a >> x x = x:param("level")
widget = Slider { name = "fader", min = 1, max = 2, value = 1, bounds = { 0, 0, 0.5, 0.5 }, target = osc, key = "amp" } widget.value = 2
widget = XY { pucks = 2, on_change = f } x = MultiButton { rows = 2, columns = 2 } x = Range { value = { 0.2, 0.7 } }
x = Piano { from = "c4", to = "c5", target = inst } x = Menu { options = { "u", "v" } } x = Label { value = "text" }
x = Patchbay { points = { "u", "v" }, value = { { "u", "v" } } } x = Display(a, "spectrum", { label = "text" })
remote = Remote("/lights", { port = 7700, rate = 30 }) remote:send("/lights/1", 1) p = Message("/lights/2", "on")
a = a + MidiIn { inst, channel = 1, controls = { [74] = control } } learn(property)
inst = MidiOut { channel = 2 } inst:cc(74, 0.3) inst:program(3) p = MidiClock()
]],
  "[^\n]+"
)

return statements
