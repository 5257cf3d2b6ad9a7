/* The curve u / sqrt(1 + u^2), at four times the rate. Each point is the curve's mean between two
 * samples, which weakens aliases further; for this curve that mean has a closed form that never
 * divides by a small difference. */
#include "dsp/oversample.h"
#include "units/lane_unit.h"

enum { DRIVE, WET, DRY };

typedef struct {
    FmOversampler up, down;
    lanes last; /* input, at the high rate */
} Distortion;

FM_INLINE lanes hypotenuse(lanes u)
{
    return fm_sqrt(fm_fma(u, u, fm_splat(1)));
}

FM_ALONG_TIME static void process(FmOp *op, int from, int to)
{
    Distortion *d = op->state;
    lanes fine[FM_OVERSAMPLING][FM_SLICE], bent[FM_OVERSAMPLING][FM_SLICE], lasts[FM_SLICE];
    lanes drives[FM_SLICE], wets[FM_SLICE], drys[FM_SLICE];
    fm_upsample(&d->up, fm_input(op, 0), from, to, fine);
    for (int i = from; i < to; i++) {
        drives[i] = fm_at(fm_port(op, DRIVE), i);
        wets[i] = fm_at(fm_port(op, WET), i);
        drys[i] = fm_at(fm_port(op, DRY), i);
        lasts[i] = d->last;
        d->last = fine[FM_OVERSAMPLING - 1][i];
    }
    for (int i = from; i < to; i++) { /* alone, this loop runs along time */
        lanes drive = fm_clamp(drives[i], 0, 1e4f), last = lasts[i];
        lanes wet = wets[i] * hypotenuse(0.5f * drive), before = hypotenuse(drive * last);
#pragma GCC unroll 4
        for (int k = 0; k < FM_OVERSAMPLING; k++) {
            lanes x = fine[k][i], now = hypotenuse(drive * x);
            bent[k][i] = (x + last) * (wet / (now + before) + 0.5f * drys[i]);
            last = x;
            before = now;
        }
    }
    fm_downsample(&d->down, bent, from, to, fm_output(op, 0));
}

static const FmParam params[] = {
    {.name = "drive",
     .doc = "Gain into the curve: 1 warms, 10 crunches, 100 is a fuzz. A level of 0.5 is kept.",
     .initial = 10,
     .min = 1,
     .max = 100,
     .logarithmic = true},
    {.name = "wet", .doc = "Level of the distorted sound.", .initial = 1, .min = 0, .max = 1},
    {.name = "dry", .doc = "Level of the input, in phase with it.", .min = 0, .max = 1},
};

FM_LANE_UNIT(distortion) = {
    .name = "Distortion",
    .doc = "Overdrive: soft clipping, with odd harmonics and little aliasing.",
    .example = "Sine(110, 0.3) + Sine(165, 0.2) >> Distortion(20)",
    FM_PARAMS(params),
    .inputs = 1,
    .outputs = 1,
    .state_size = sizeof(Distortion),
    .ring = fm_rings_briefly,
    .process = process,
};
