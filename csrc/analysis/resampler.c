#include "analysis/resampler.h"

enum { PHASES = 64, ZEROS = 12 }; /* of the sinc, on each side */

#define PASSED 0.9 /* of the lower rate's band */

static float *design(FmOperator *op, int taps, double cutoff)
{
    float *phases = FM_ARRAY(op, float, (size_t)(PHASES + 1) * (size_t)taps);
    for (int phase = 0; phase <= PHASES; phase++)
        for (int k = 0; k < taps; k++) {
            const double x = k + 1 - taps / 2.0 - (double)phase / PHASES,
                         angle = 2 * M_PI * x / taps;
            const double sinc = x == 0 ? cutoff : sin(M_PI * cutoff * x) / (M_PI * x);
            phases[phase * taps + k] =
                (float)(sinc * (0.42 + 0.5 * cos(angle) + 0.08 * cos(2 * angle)));
        }
    return phases;
}

FmResampler fm_resampler(FmOperator *op, double rate, int size, int hop, double tagged,
                         FmSliceTaker take)
{
    const double in_rate = fm_slice_rate(&op->in), step = in_rate / rate;
    if (step < 1.0 / 64 || step > 256)
        fm_refuse(op, "it takes sound, but its input has %g frames a second", in_rate);
    FmResampler resampler = {fm_slicer(op, size, hop, 1, rate, take), fm_kernels(), in_rate,
                             .step = step};
    if (step != 1) {
        resampler.taps = 2 * (int)ceil(ZEROS * fmax(step, 1));
        resampler.phases = design(op, resampler.taps, PASSED / fmax(step, 1));
        resampler.past = FM_ARRAY(op, float, 2 * resampler.taps);
    }
    op->out.rate = rate / hop;
    op->out.latency += (size - tagged) / rate + resampler.taps / (2 * in_rate);
    op->out.burst = (int)((op->in.sliced ? op->in.rows : 1) / step / hop) + 1;
    return resampler;
}

void fm_resampled_reset(FmOperator *op)
{
    FmResampler *r = op->state;
    fm_sliced_reset(op);
    r->taken = r->made = 0;
    r->next = 0;
}

/* The first new sample is the first whose filter lies wholly within the input. */
static void take_sample(FmOperator *op, FmResampler *r, double time, float x)
{
    if (!r->taps) {
        fm_slicer_feed(op, &r->slicer, &(FmFrames){time, 0, 1, &x});
        return;
    }
    r->past[r->at] = r->past[r->at + r->taps] = x;
    r->at = r->at + 1 == r->taps ? 0 : r->at + 1;
    const double first = (double)(++r->taken - r->taps);
    for (; r->next < first + 1; r->next = (double)++r->made * r->step) {
        const double fraction = r->next - first, place = fraction * PHASES;
        const float *phase = r->phases + (int)place * r->taps,
                    blend = (float)(place - floor(place));
        float y = r->kernels->dot(r->past + r->at, phase, r->taps);
        if (blend > 0)
            y += blend * (r->kernels->dot(r->past + r->at, phase + r->taps, r->taps) - y);
        fm_slicer_feed(op, &r->slicer,
                       &(FmFrames){time + (fraction - r->taps / 2.0) / r->in_rate, 0, 1, &y});
    }
}

void fm_resampled_frame(FmOperator *op, double time, const float *values, int rows)
{
    FmResampler *r = op->state;
    for (int i = 0; i < (op->in.sliced ? rows : 1); i++)
        take_sample(op, r, i ? time + i / r->in_rate : time, values[i * op->in.columns]);
}

void fm_resampled_pad(FmOperator *op, double end, double seconds)
{
    FmResampler *r = op->state;
    for (int i = 0; i < seconds * r->in_rate; i++)
        take_sample(op, r, end + i / r->in_rate, 0);
}
