"""The nearest that scsynth's own units come to some of fermata's."""
import math


def saw(g, frequency, amp):
    return g.ar("Saw", frequency) * (2 * amp)  # it spans about -0.5 to 0.5


def lfo(g, frequency, amp, middle):
    return g.kr("SinOsc", frequency, 0).madd(amp, middle)


def decay_time(time, feedback):
    return time * math.log(0.001) / math.log(feedback)


def delayed(g, x, time, feedback, wet):
    return g.ar("CombN", x, time, time, decay_time(time, feedback)).madd(wet, x)


def flanged(g, x, frequency):
    time = g.ar("SinOsc", frequency, 0).madd(0.002, 0.003)
    return (g.ar("CombC", x, 0.05, time, decay_time(0.002, 0.4)) + x) * 0.5


def compressed(g, x, threshold, ratio):
    return g.ar("Compander", x, x, threshold, 1, 1 / ratio, 0.01, 0.15)
