--- What is fuzzed. Each target runs one case, and returns whether its input was taken.
local F = require "fermata"
local codec = require "fermata.osc.codec"
local smf = require "fermata.io.smf"

local function words(text)
  local list = {}
  for word in text:gmatch "%S+" do
    list[#list + 1] = word
  end
  return list
end

--- Renders a script, which gets `text` as its argument.
local function perform(case, script, text, cues)
  local options = { rate = 8000, duration = 0.05, arg = { text }, cues = cues, on_problem = case.judge }
  return case.try(F.render, case.write("case.lua", script), options)
end

--- A target that gives a damaged text to a script; or, with a `path`, a file that holds it.
local function of_text(script, samples, pieces, path)
  return function(dice, case)
    local text = dice:damage(samples, words(pieces))
    case.write(path or "case.txt", text)
    return perform(case, script, path or text)
  end
end

local CONTROLS = 'Control "/a" Control("/b/c", { min = 0, max = 9 }) '
local SEPARATORS = [[, ; | " "" ' # . - + e : / “ ” − sep=;]]

local targets = { api = require "spec.fuzz.api" }

targets.expressions = of_text(
  CONTROLS .. "return Sequence { Interval { trigger = ..., max = 0.02 }, Interval { condition = ..., Sine() } }",
  { "/a", "/b/c <= 3.14 and not (/a or /a == 'go')", "rises(/a * -2 > 1e3 / (1 + /b/c))", "pressed(/a) or timeout" },
  [[( ) not and or + - * / < <= == ~= != ' " /a /b/c rises( pressed( impulse(/a) timeout true 1.5]]
)

targets.durations = of_text(
  "local t = duration(...) return Sequence { Silence(t), Loop { period = t, Sine():cut(0, t * 2) >> Delay(t) } }",
  { "250ms", "1.5s", "1:30", "1:02:03.5", "3 beats", "1/8 beat", "480smp", "1 bar + 2 beats", "2e-3" },
  "+ / : . e - ms smp bars beat min h 0"
)

targets.graphs = of_text("Analysis(...):run(Saw(220):cut(0, 0.2), { rate = 8000 }) return Sine() >> Analysis(...)", {
  "slice<yin,fft<sum:scale,moments>>",
  "mfcc<_,delta>:chop",
  "onseg:slice:fft:bands:scale(loud):meanstd",
  "Slicer<Rms,Fft:Mel>:Merger",
}, "< > , : ( ) _ :slice :fft :mean :onsets :lpc :median :Yin :Merger :descr :select :dct :gate :psy <_,_>")

targets.patterns =
  of_text("mini(...):events(0, 3) return Interval { tempo = 9600, Pattern(Synth { voices = 2 }, (...)) }", {
    "c4 [e4 g4] ~ <a4 b4>",
    "{60 62 64}%8? , 48*2 | 50/3",
    "60(3,8,<0 1>) 62!3 64@2 _ . 65:0.5",
    "60 .. 64 [1 2]*<2 3>",
  }, "[ ] < > { } ( ) , | . .. * / ! @ ? : % _ ~ - c4 1.5 (3,8) *16")

local function of_cues(samples)
  return function(dice, case)
    local cues = case.write("case.cues", dice:damage(samples, words(SEPARATORS .. " /a /fermata/fire smp true \\u")))
    return perform(case, CONTROLS .. "return Interval { trigger = '/a', Sine(Control '/d') }", "", cues)
  end
end

targets.cues = of_cues {
  '# one\n0.01 /a 1\n120smp /b/c 0.8 # two\n0:00.02 /d "a word" 2\n',
  "My show\ntime;address;value\n0,01;/a;true\n;;\n0,02;/D;0,5\n",
  'Address,Note,Value,Time\n/a,"go, now",1,0.01\n/b/c,,3,1/16 beat\n',
}

targets.journals = of_cues {
  "# fermata-journal 1\n# rate 8000\n# seed 0\n# lanes 4\n# channels 2\n# lookahead 160\n# live\n"
    .. '10smp /d 0.25\n20smp "/b/c" "a\\n\\u0041" true\n30smp /fermata/fire 1\n# frames 100 faded\n',
  '# fermata-journal 1\n# rate 44100\n# from "0.01" "cued"\n# arg "x" 2\n9smp /widgets/add "Slider" "s"\n99smp /a\n',
}

local ANALYSE = "Analysis('Delta:mean'):run(...) return Silence(0)"

targets.csv = of_text(ANALYSE, {
  "time,a,b\n0,1.5,2\n0.5,3,4\n1,-2e3,true\n",
  'My sensor\r\n\r\n"a";"b";"Time (ms)"\r\n1,5;2;0\r\n3;4;500;\r\n',
  "# a note\n0 1.5 2\n0.5  3 4\n",
}, SEPARATORS .. " time t", "case.csv")

targets.json = of_text(ANALYSE, {
  "[[0, 1, 2], [0.5, 3, 4e0]]",
  '[{"time": 0, "\\u00e9\\ud83c\\udfb5": 1, "b": 2}, {"b": 4, "é🎵": 3, "time": 0.5}]',
  '{"streamParams": {"description": ["a", "b"]}, "frames": [{"time": 0, "data": [1, 2]}, {"time": 1, "data": [3, 4]}]}',
  '{"rate":2,"rows":1,"columns":2,"domain":1,"labels":["a","b"],"frames":[[0,1,2],[0.5,3,4]],"duration":1}',
}, '[ ] { } , : " null true [] {} "data":1, "time":[], "labels":1, "rate":0, "frames":{}, 1, "a",', "case.json")

targets.markers = of_text(
  "Analysis('slice:sum:mean', { markers = ... }):run(Saw():cut(0, 0.5), { rate = 8000 }) return Silence(0)",
  { "0.1\t0.2\tone\n\\\t100\t200\n0.3\t0.3\ttwo\n", "Start;End\n0,1;0,2\n0,3;0,4\n", "0.1\n0.2\n0.4\n" },
  SEPARATORS,
  "case.txt"
)

local TUNED = "local keys = Synth { tuning = Tuning(%s), voices = 2 } keys:note(61) keys:note(30) return keys"
local scale = "! a.scl\n!\nA scale\n 4\n!\n 9/8\n 386.3137 third\n 3/2\n 2\n"
local map = "! size\n4\n0\n127\n60\n61\n440.0\n4\n! keys\n0\n1\nx\n3\n"

targets.scales = of_text(TUNED:format "...", { scale }, "! / . - + x , e", "case.scl")
targets.key_maps = of_text(TUNED:format "5, ...", { map }, "! / . - + x , e", "case.kbm")

local function event(tick, status, data, meta)
  return { tick = tick, status = status, data = data, meta = meta }
end

local TRACKS = {
  { event(0, 0xFF, "\7\161\32", 0x51), event(0, 0xFF, "\3\2\24\8", 0x58), event(9, 0xFF, "Name", 3) },
  { event(0, 0x90, "\60\100"), event(2, 0xB0, "\64\127"), event(3, 0xE0, "\0\64"), event(200, 0x80, "\60\0") },
  { event(0, 0xF0, "\1\2\247"), event(1, 0xC1, "\5"), event(1, 0x91, "\64\1"), event(96, 0xFF, "", 0x2F) },
}

--- Half of the damage is inside tracks whose lengths are right, so that it is not refused at once.
function targets.midi_files(dice, case)
  local pieces = words "MTrk \xFF\x51\3\0\0\1 \xFF\x58\4\xFF\7\0\0 \xFF\xFF\xFF\x7F \x90 \0\x3C\x40 \xFF\x2F\0 \xF7"
  local bytes = smf.encode { format = dice:between(0, 2), division = dice:pick { 96, 1, -6360 }, table.unpack(TRACKS) }
  if dice:one_in(2) then
    local track = dice:damage({ smf.encode({ format = 0, division = 1, dice:pick(TRACKS) }):sub(23) }, pieces)
    bytes = bytes:sub(1, 10) .. "\0\4" .. bytes:sub(13) .. (">c4s4"):pack("MTrk", track)
  else
    bytes = dice:damage({ bytes }, pieces)
  end
  local script = "local file = MidiFile(...) file:save 'copy.mid' return Pattern(Synth { voices = 2 }, file)"
  return perform(case, script, case.write("case.mid", bytes))
end

function targets.sound_files(dice, case)
  local path = "case." .. dice:pick { "wav", "aiff", "au", "caf", "w64", "flac" }
  F.Buffer({ { 0, 0.5, -0.5, 1 }, { 1, 0, 0.25, 0 }, rate = 8000 }):save(path)
  local file <close> = assert(io.open(path, "rb"))
  case.write(path, dice:damage({ file:read "a" }, { "\xFF\xFF\xFF\x7F", "\0\0\0\0", "\1\0\0\0", "\0\0\0\1" }))
  return perform(case, "return Sound(...)", path)
end

--- Nothing that comes over the network may raise an error.
function targets.osc(dice)
  local one, other =
    codec.message("/b/c", { 1, 0.5, "word", true }), codec.message("/{a,b}//[c-e]*?", { "\0\1", 2 }, "bd")
  local samples = { one, other, codec.bundle(nil, { one, codec.bundle(1e9, { other, one }) }), "/a\0\0" }
  local messages = codec.decode(dice:damage(samples, words "#bundle\0 \0\0\0\0 \xFF\xFF\xFF\xFC , b s m t [ ] { * //"))
  for _, message in ipairs(messages or {}) do
    assert(#message.values == #message.types)
    require("fermata.osc.pattern").compile(message.address) "/b/x/c/voice"
  end
  return messages
end

targets.web = require "spec.fuzz.web"

return targets
