from units import delayed, lfo, saw


def build(score, DUR, N, AMP):
    for i in range(N):
        g = score.define(f"track{i}")
        x = saw(g, 55 + 6.13 * i, 1) * lfo(g, 0.1 + 0.01 * i, 0.5, 0.5)
        x = delayed(g, g.ar("LPF", x, 1000 + 100 * i), 0.1 + 0.003 * i, 0.3, 0.3)
        g.out(*g.ar("Pan2", x, 2 * i / max(N - 1, 1) - 1, AMP, outs=2))
        score.start(g, time=DUR * i / (4 * N))
