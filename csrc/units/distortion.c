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

static void process(FmOp *op, int from, int to)
{
    Distortion d = *(Distortion *)op->state;
    FmPort drives = fm_port(op, DRIVE), wets = fm_port(op, WET), drys = fm_port(op, DRY);
    const lanes *input = fm_input(op, 0);
    lanes *out = fm_output(op, 0);

    for (int i = from; i < to; i++) {
        lanes drive = fm_clamp(fm_at(drives, i), 0, 1e4f), fine[FM_OVERSAMPLING];
        lanes wet = fm_at(wets, i) * hypotenuse(0.5f * drive), half_dry = 0.5f * fm_at(drys, i);
        lanes before = hypotenuse(drive * d.last);
        fm_upsample(&d.up, input[i], fine);
#pragma GCC unroll 4
        for (int k = 0; k < FM_OVERSAMPLING; k++) {
            lanes x = fine[k], now = hypotenuse(drive * x);
            fine[k] = (x + d.last) * (wet / (now + before) + half_dry);
            d.last = x;
            before = now;
        }
        out[i] = fm_downsample(&d.down, fine);
    }
    *(Distortion *)op->state = d;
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
