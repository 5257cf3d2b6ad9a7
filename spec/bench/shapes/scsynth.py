import math

from units import delayed, lfo, saw


def voice(g, shape, f):
    sine = lambda hz: g.ar("SinOsc", hz, 0)
    return [
        lambda: sine(f),
        lambda: g.ar("LPF", saw(g, f, 1), 4 * f),
        lambda: g.ar("OnePole", g.ar("Pulse", f, 0.5) * 2, math.exp(-2 * math.pi * 3 * f / 48000)),
        lambda: g.ar("LFTri", f, 0) * lfo(g, 3, 0.5, 0.5),
        lambda: sine(sine(2 * f).madd(3 * f, f)),
        lambda: g.ar("MoogFF", saw(g, f, 1), lfo(g, 0.3, 1000, 1500), 2, 0),
        lambda: g.ar("BPF", g.ar("WhiteNoise"), f, 1 / 8) * 8,
        lambda: g.ar("Pulse", f, lfo(g, 0.5, 0.3, 0.5)) * 2,
        lambda: (sine(f) * 3).tanh(),
        lambda: sine(f) * sine(1.41 * f),
        lambda: g.ar("RLPF", saw(g, f, 1) + saw(g, 1.01 * f, 1), 5 * f, 0.5),
        lambda: delayed(g, g.ar("LFTri", f, 0), 0.11, 0.4, 0.5),
    ][shape]()


def build(score, DUR, N, AMP):
    g, left, right = score.define("shapes"), None, None
    for i in range(N):
        x, angle = voice(g, i % 12, 110 + 9.7 * i), i / max(N - 1, 1) * math.pi / 2
        left, right = x.madd(AMP * math.cos(angle), left), x.madd(AMP * math.sin(angle), right)
    g.out(left, right)
    score.start(g)
