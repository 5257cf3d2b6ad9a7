/* An oscillator's phase, in 48 bits: a steady tone keeps to its formula for hours. */
#pragma once

#include <math.h>

#include "base/lanes.h"

#define FM_HALF_TURN 0x80000000u

/* `coarse` counts 2^32 to the turn, and `fine` 2^16 to a count of `coarse`. */
typedef struct {
    uint_lanes coarse, fine;
} FmPhase48;

/* [any] The step of one frame at a steady frequency. It divides in double, so call it on changes.
 */
FM_INLINE FmPhase48 fm_phase_step(lanes frequency, double rate)
{
    FmPhase48 step = {0};
    frequency = fm_clamp(frequency, -1e9f, 1e9f);
    for (int lane = 0; lane < FM_LANES; lane++) {
        double turns = FM_LANE(frequency, lane) / rate;
        turns -= (double)(int32_t)turns;
        uint64_t count = (uint64_t)(int64_t)(turns * 0x1p48 + 0.5);
        FM_LANE(step.coarse, lane) = (uint32_t)(count >> 16);
        FM_LANE(step.fine, lane) = count & 0xffff;
    }
    return step;
}

/* [any] The coarse step for a moving frequency, given in turns a frame. */
FM_INLINE uint_lanes fm_phase_turns(lanes turns)
{
    lanes wrapped = fm_remainder(turns);
    if (FM_X86_LANES <= 1) /* x86 vectors convert whatever does not fit to half a turn */
        wrapped = fm_clamp(wrapped, -0.5f, 0x1.fffffep-2f);
    return (uint_lanes)fm_to_int(wrapped * 0x1p32f);
}

/* [any] Returns the phase, and steps it. Call fm_phase_carry at least once a slice. */
FM_INLINE uint_lanes fm_phase_next(FmPhase48 *phase, FmPhase48 step)
{
    uint_lanes now = phase->coarse + (phase->fine >> 16);
    phase->coarse += step.coarse;
    phase->fine += step.fine;
    return now;
}

/* [any] Exact, so it changes no sample wherever it is called. */
FM_INLINE FmPhase48 fm_phase_carry(FmPhase48 phase)
{
    return (FmPhase48){phase.coarse + (phase.fine >> 16), phase.fine & 0xffffu};
}

/* [any] Puts one lane where it would be after `frames` at a steady frequency. */
FM_INLINE void fm_phase_seek(FmPhase48 *phase, int lane, lanes frequency, double rate,
                             int64_t frames)
{
    FmPhase48 step = fm_phase_step(frequency, rate);
    uint64_t count =
        ((uint64_t)FM_LANE(step.coarse, lane) << 16 | FM_LANE(step.fine, lane)) * (uint64_t)frames;
    FM_LANE(phase->coarse, lane) = (uint32_t)(count >> 16);
    FM_LANE(phase->fine, lane) = count & 0xffff;
}
