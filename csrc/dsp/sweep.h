/* What moves the taps of a chorus, a flanger or a vibrato. All [any]. */
#pragma once

#include "dsp/maths.h"

/* A value that cannot jump: two poles of 10 ms each. Zeroed, it starts from its first target. */
typedef struct {
    double halfway, value;
    bool begun;
} FmEased;

FM_INLINE double fm_ease(FmEased *eased, double target, double frame_time)
{
    if (!eased->begun)
        *eased = (FmEased){target, target, true};
    eased->halfway += 100 * frame_time * (target - eased->halfway);
    eased->value += 100 * frame_time * (eased->halfway - eased->value);
    return eased->value;
}

/* Eases toward targets from 0 to `most`, for frames `from` to `to` - 1. */
FM_INLINE void fm_ease_run(FmEased *eased, const float *targets, bool moves, float most, int from,
                           int to, double frame_time, float *restrict out)
{
    int i = from;
    for (bool rests = false; i < to && !rests; i++) {
        const FmEased before = *eased;
        out[i] = (float)fm_ease(eased, fm_clamp(targets[moves ? i : 0], 0, most), frame_time);
        rests = !moves && before.begun && before.halfway == eased->halfway &&
                before.value == eased->value;
    }
    for (const float value = (float)eased->value; i < to; i++)
        out[i] = value;
}

/* A frame's step of a slow oscillator whose phase counts 2^32 to the turn. */
FM_INLINE uint32_t fm_sweep_step(float frequency, double frame_time)
{
    return (uint32_t)(int64_t)(fm_clamp(frequency, -1000, 1000) * frame_time * 0x1p32 + 0.5);
}

/* Its sine at those frames, at `pace` times the frequencies; of half the phase if `shift` is 1. */
FM_INLINE void fm_sweep_run(uint32_t *phase, const float *frequencies, bool moves, float pace,
                            int shift, int from, int to, double frame_time, float *restrict out)
{
    uint32_t now = *phase;
    for (int i = from; moves && i < to; i++) {
        out[i] = fm_sin_phase(now >> shift);
        now += fm_sweep_step(frequencies[i] * pace, frame_time);
    }
    const uint32_t step = moves ? 0 : fm_sweep_step(*frequencies * pace, frame_time);
    for (int i = from; !moves && i < to; i++, now += step)
        out[i] = fm_sin_phase(now >> shift);
    *phase = now;
}
