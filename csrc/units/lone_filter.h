/* A single state-variable filter with a steady tuning, run along time. The filter is linear, so a
 * vector of outputs is a sum of columns: one for each input of that stride, and one for each
 * integrator. Strides count from the filter's own last change, so no sample depends on where a
 * block begins. All [audio]. */
#pragma once

#include <math.h>

#include "dsp/svf.h"
#include "units/lane_unit.h"

/* The state of one lane: an FmSvfState, an FmSvfTuning, and then what only a lone filter has. */
typedef struct {
    float band, low; /* at the start of the stride */
    float a1, a2, a3, input_mix, band_mix, low_mix;
    int taken; /* frames of the stride */
    bool is_tabulated;
    _Alignas(64) float inputs[FM_MOST_LANES];
    float response[2 * FM_MOST_LANES];    /* as many zeros as lanes, then that to an impulse */
    float from_state[2][FM_MOST_LANES];   /* the outputs that each integrator makes */
    float to_state[FM_MOST_LANES + 2][4]; /* what each input, and integrator, adds to the two */
} FmLoneFilter;

#define FM_FILTER_SIZE(type) (FM_LANES == 1 ? sizeof(FmLoneFilter) : sizeof(type))

static inline double fm_lone_step(const FmLoneFilter *f, double *state, double x)
{
    const double drive = x - state[1], band_step = f->a2 * drive - f->a1 * state[0],
                 low_step = f->a3 * drive + f->a2 * state[0];
    const double y = f->low_mix * (state[1] + low_step) + f->band_mix * (state[0] + band_step) +
                     f->input_mix * x;
    state[0] += 2 * band_step;
    state[1] += 2 * low_step;
    return y;
}

/* Brings the integrators up to the present frame, and starts a new stride there. */
static inline void fm_lone_settle(FmOp *op)
{
    FmLoneFilter *f = op->state;
    double state[] = {f->band, f->low};
    for (int k = 0; k < f->taken; k++)
        fm_lone_step(f, state, f->inputs[k]);
    f->band = (float)state[0];
    f->low = (float)state[1];
    f->taken = 0;
    f->is_tabulated = false;
}

static inline void fm_lone_tabulate(FmLoneFilter *f)
{
    double struck[] = {0, 0}, left[2][2] = {{1, 0}, {0, 1}};
    for (int k = 0; k < FM_LANES; k++) {
        f->response[FM_LANES + k] = (float)fm_lone_step(f, struck, k == 0);
        for (int s = 0; s < 2; s++) {
            f->to_state[FM_LANES - 1 - k][s] = (float)struck[s];
            f->from_state[s][k] = (float)fm_lone_step(f, left[s], 0);
        }
    }
    for (int s = 0; s < 4; s++) /* changes, not values, to keep their small digits */
        f->to_state[FM_LANES + s / 2][s % 2] = (float)(left[s / 2][s % 2] - (s / 2 == s % 2));
    f->is_tabulated = true;
}

static inline void fm_lone_tune(FmOp *op, FmSvfTuning t)
{
    FmLoneFilter *f = op->state;
    const float tuning[] = {FM_LANE(t.a1, 0),    FM_LANE(t.a2, 0),   FM_LANE(t.a3, 0),
                            FM_LANE(t.input, 0), FM_LANE(t.band, 0), FM_LANE(t.low, 0)};
    if (f->is_tabulated && tuning[0] == f->a1 && tuning[1] == f->a2 && tuning[2] == f->a3 &&
        tuning[3] == f->input_mix && tuning[4] == f->band_mix && tuning[5] == f->low_mix)
        return;
    fm_lone_settle(op);
    memcpy((char *)f + offsetof(FmLoneFilter, a1), tuning, sizeof tuning);
    fm_lone_tabulate(f);
}

FM_INLINE lanes fm_lone_outputs(const FmLoneFilter *f, const float *x, float band, float low)
{
    lanes sums[2] = {0}, column;
#pragma GCC unroll 16
    for (int k = 0; k < FM_LANES; k++) {
        memcpy(&column, f->response + FM_LANES - k, sizeof column);
        sums[k & 1] = fm_fma(fm_splat(x[k]), column, sums[k & 1]);
    }
    return fm_fma(fm_splat(band), *(const lanes *)f->from_state[0],
                  fm_fma(fm_splat(low), *(const lanes *)f->from_state[1], sums[0] + sums[1]));
}

FM_INLINE void fm_lone_stride(const FmLoneFilter *f, const float *x, float *band, float *low)
{
    typedef float Quad __attribute__((vector_size(16)));
    const Quad *columns = (const Quad *)f->to_state;
    Quad sums[4] = {0};
#pragma GCC unroll 16
    for (int k = 0; k < FM_LANES; k++)
        sums[k & 3] += x[k] * columns[k];
    const Quad change = (*band * columns[FM_LANES] + *low * columns[FM_LANES + 1]) +
                        ((sums[0] + sums[1]) + (sums[2] + sums[3]));
    *band += change[0];
    *low += change[1];
}

static inline void fm_lone_filter(FmOp *op, int frames)
{
    FmLoneFilter *f = op->state;
    const float *input = op->audio[0];
    float *out = op->out[0], band = f->band, low = f->low;
    for (int i = 0, count; i < frames; i += count) {
        count = FM_MIN(FM_LANES - f->taken, frames - i);
        if (count == FM_LANES) {
            const lanes y = fm_lone_outputs(f, input + i, band, low);
            fm_lone_stride(f, input + i, &band, &low);
            memcpy(out + i, &y, sizeof y);
            continue;
        }
        if (!f->taken) /* what has yet to come must be finite, to count for nothing */
            memset(f->inputs, 0, sizeof f->inputs);
        memcpy(f->inputs + f->taken, input + i, (size_t)count * sizeof(float));
        const lanes y = fm_lone_outputs(f, f->inputs, band, low);
        memcpy(out + i, (const float *)&y + f->taken, (size_t)count * sizeof(float));
        f->taken = (f->taken + count) % FM_LANES;
        if (!f->taken)
            fm_lone_stride(f, f->inputs, &band, &low);
    }
    f->band = band;
    f->low = low;
}
