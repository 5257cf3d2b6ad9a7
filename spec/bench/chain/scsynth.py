from units import compressed, delayed, flanged, lfo, saw


def build(score, DUR):
    g = score.define("chain")
    x = saw(g, 110, 0.5)
    for name, *settings in [("BLowPass", 12000, 1.4), ("BHiPass", 40, 1.4), ("BPF", 600, 10), ("BRF", 3000, 0.25),
                            ("BAllPass", 800, 1), ("BPeakEQ", 1200, 1, 6), ("BLowShelf", 200, 1, 6),
                            ("BHiShelf", 5000, 1, -6), ("BLowPass", lfo(g, 0.3, 2000, 6000), 1.4),
                            ("LPF", 10000), ("HPF", 30), ("BPF", 500, 10), ("BRF", 2000, 0.25), ("OnePole", 0.31),
                            ("MoogFF", 8000, 0.4, 0), ("MoogFF", lfo(g, 0.2, 2000, 7000), 0.4, 0)]:
        x = g.ar(name, x, *settings)
    x = flanged(g, delayed(g, x, 0.25, 0.3, 0.3), 0.25)
    x = g.ar("DelayC", x, 0.1, g.ar("SinOsc", 5, 0).madd(0.00033, 0.0004))
    x = x * lfo(g, 4, 0.15, 0.85) * g.ar("SinOsc", 310, 0).madd(0.2, 0.8)
    x = ((x * 3).unary("distort") * 0.8).unary("softclip")
    x = g.ar("Latch", x, g.ar("Impulse", 24000, 0)).binary("round", 2 ** -11)
    x = g.ar("Limiter", compressed(g, x, 0.25, 3), 0.9, 0.003)
    x = (x.madd(4, 0.01).unary("neg").binary("/", 2)).binary("min", 0.9).binary("max", -0.9)
    x = x.unary("abs").madd(0.1, x).tanh()
    sides = g.ar("Pan2", x, 0.2, 1, outs=2)
    copies = [[g.ar("DelayC", side, 0.1, g.ar("SinOsc", 0.7 * pace, 0).madd(0.0016, 0.016 * far))
               for pace, far in ((1, 0.71), (0.79, 1), (1.23, 1.37))] for side in sides]
    sides = [(a + b + c).madd(0.32, side * 0.75) for side, (a, b, c) in zip(sides, copies)]
    g.out(*g.ar("FreeVerb2", *sides, 0.3, 0.7, 0.5, outs=2))
    score.start(g)
