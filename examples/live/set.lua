-- A live-coded set. Start `fermata repl`, and send the blocks one at a time from an editor. Or hear it
-- played for you, with the waits as its timing: `fermata repl < examples/live/set.lua`.

tempo(112)
local kit = { k = Kick { amp = 0.6 }, s = Snare { amp = 0.25 }, h = Hat { amp = 0.15 }, c = Clave { amp = 0.15 } }
local bass = Monosynth { cutoff = 300, resonance = 0.5, decay = 0.3, amp = 0.3 }
local keys = FM { ratio = 2, index = 1.2, decay = 0.9, amp = 0.16 }
local echo = Delay { time = beats(3 / 4), feedback = 0.45, wet = 0.3 }
play(0.7 * (kit.k + kit.s + kit.h + kit.c + bass + (keys >> echo >> Reverb { room = 0.8 })))

-- A figure alone.
live("keys", Pattern(keys, "{1 5 8 3 7}%8", { scale = scale("d4", "dorian") }))
wait(bars(3.5))

-- The beat comes in at the next bar line.
live("beat", Pattern(kit, "k*4, [~ h]*4"))
live("bass", Pattern(bass, "<d2 d2 f2 c2>(5,16)"))
wait(bars(4))

-- The filter starts to breathe, and the kick's level brightens the keys.
bass.cutoff = 700 + Sine(0.12, 500)
keys.index = kit.k.Out
keys.Index.min, keys.Index.max = 0.8, 6
live("beat", Pattern(kit, "k*4, [~ s]*2, [h:0.4 h]*4, c(3,8,2)?0.3"))
wait(bars(4))

-- A melody that finds its own way.
local step = walk(scale("a4", "minor_pentatonic", 2), { step = 2 })
live("lead", function()
  while true do
    keys:note { step(), 0.9, pan = math.random() - 0.5 }
    wait(beats(pick({ 0.5, 1, 1.5 }, { 4, 2, 1 })))
  end
end)
wait(bars(8))

-- The break: the floor drops out, and the echoes pile up.
live "beat"
live "bass"
echo.feedback = Line(0.45, 0.8, bars(4))
wait(bars(4))

-- All back, and then out.
echo.feedback = 0.4
live("beat", Pattern(kit, "k*4, [~ s]*2, h*16?0.2"))
live("bass", Pattern(bass, "<d2 d2 f2 [c2 a1]>(7,16)"))
wait(bars(8))

for _, name in ipairs { "beat", "bass", "keys", "lead" } do
  live(name)
end
wait(bars(3))
hush()
