-- Wheels of 3, 5, 7 and 16 steps turn against one another, in six sections.
-- Try --seed, and --from for any of the sections.
local kick, snare, hat = Kick(46, 0.45), Snare(), Hat()
local clave, conga = Clave(), Conga()
local kit = { k = kick, s = snare, h = hat, c = clave }
local bass =
  Monosynth { cutoff = 250, resonance = 0.6, sweep = 1400, decay = 0.22, sustain = 0.3, release = 0.06, amp = 0.3 }
local chime = FM { ratio = 2, index = 1.6, decay = 0.5, pan = Sine(0.13, 0.7), amp = 0.17 }
local pad = Synth2 { cutoff = 900, sweep = 0, attack = 0.6, sustain = 0.8, release = 1.2, amp = 0.08 }
local minor = "minor_pentatonic"

local hats = Pattern(kit, "[h:0.3 h:0.15?0.3 h:0.7 h:0.2?]*4")
local four = Pattern(kit, "k*4, ~ s:0.6 ~ <s:0.6 s:0.6 s:0.6 [s:0.6 [s:0.2 s:0.4]]>")
local broken = Pattern(kit, "k(3,8), c:0.4(5,16,<0 3>)")
local congas = Pattern(conga, "{g3:0.5 ~ ~ d4:0.3 ~ c4:0.4? ~}%16")
local low =
  Pattern(bass, "<[1(5,16,2)]!2 [-1(5,16,2)] [0(3,8) [~ 4|~ 3]]>", { scale = scale("g1", minor), legato = 0.9 })
local five = Pattern(chime, "{1 4:0.5 6:0.7 ~ <5 3>:0.6}%16", { scale = scale("g4", minor) })
local three = Pattern(chime, "{<8 9 7 10>:0.5 ~ ~}%8", { scale = scale("g4", minor) })
local chords = Pattern(pad, "<[bb3,d4,f4]@2 [g3,bb3,d4] [a3,c4,f4]>", { legato = 0.9 })

--- A section in which the bass's filter moves between two frequencies.
local function section(name, count, from, to, parts)
  parts.name, parts.duration = name, bars(count)
  table.insert(parts, Automation { bass.Cutoff, { 0, from }, { bars(count), to, "exp" } })
  return Interval(parts)
end

local drums = kick * 0.8
  + snare * 0.6
  + (hat * 0.5 >> Pan(0.3))
  + (clave * 0.5 >> Pan(-0.6))
  + (conga * 0.6 >> Pan(0.5))
local air = (chime >> Delay { beats(3 / 4), 0.45, damping = 0.4 }) + (pad >> Chorus())
  >> Reverb { room = 0.8, wet = 0.25 }

return Interval {
  tempo = 122,
  duration = bars(46),
  fade_out = bars(1),
  effects = { Compressor(db(-12), 2), Limiter(db(-1)) },
  drums + bass + air,
  Sequence {
    section("winding", 4, 200, 200, { five }),
    section("ticking", 8, 150, 400, { five, broken, hats, low }),
    section("running", 8, 400, 1200, { five, three, four, hats, low, congas }),
    section("hanging", 8, 200, 200, { three, chords, congas, Pattern(kit, "<~@7 [s:0.2*4 s:0.4*8]>") }),
    section("striking", 12, 1800, 300, { five, three, four, broken, hats, low, congas, chords }),
    section("unwinding", 4, 300, 150, { five, chords, Pattern(kit, "<k ~ ~ ~>") }),
  },
}
