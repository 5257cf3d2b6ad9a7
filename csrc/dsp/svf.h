/* The trapezoidal state-variable filter. Mixing its three signals gives every response of the Audio
 * EQ Cookbook exactly; unlike a direct form it stays stable under modulation, and exact in float at
 * low cutoffs. All [any]. */
#pragma once

#include "dsp/maths.h"

typedef struct {
    lanes band, low; /* the integrators */
} FmSvfState;

typedef struct {
    lanes a1, a2, a3;
    lanes input, band, low; /* the mix */
} FmSvfTuning;

/* Sets the poles: g = top / bottom is tan(pi cutoff / rate), and `damping` is 1 / Q. */
FM_INLINE void fm_svf_tune(FmSvfTuning *tuning, lanes top, lanes bottom, lanes damping)
{
    lanes scale = 1.0f / fm_fma(top, fm_fma(damping, bottom, top), bottom * bottom);
    tuning->a1 = top * fm_fma(damping, bottom, top) * scale;
    tuning->a2 = top * bottom * scale;
    tuning->a3 = top * top * scale;
}

FM_INLINE lanes fm_svf_next(FmSvfState *state, const FmSvfTuning *t, lanes x)
{
    /* Steps are computed apart from the states that they change, to keep their small digits. */
    lanes drive = x - state->low;
    lanes band_step = fm_fma(t->a2, drive, -t->a1 * state->band);
    lanes low_step = fm_fma(t->a3, drive, t->a2 * state->band);
    lanes band = state->band + band_step, low = state->low + low_step;
    state->band = fm_fma(fm_splat(2), band_step, state->band);
    state->low = fm_fma(fm_splat(2), low_step, state->low);
    return fm_fma(t->low, low, fm_fma(t->band, band, t->input * x));
}
