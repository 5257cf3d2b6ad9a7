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

/* A frame's step of a slow oscillator whose phase counts 2^32 to the turn. */
FM_INLINE uint32_t fm_sweep_step(float frequency, double frame_time)
{
    return (uint32_t)(int64_t)(fm_clamp(frequency, -1000, 1000) * frame_time * 0x1p32 + 0.5);
}
