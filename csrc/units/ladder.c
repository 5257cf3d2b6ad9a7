/* Four trapezoidal one-poles in a loop that is solved within the frame, so that the cutoff and the
 * resonance are true at any frequency. */
#include "dsp/maths.h"
#include "units/lane_unit.h"

enum { CUTOFF, RESONANCE, DRIVE, MODE };
enum { LOWPASS, HIGHPASS };

static const char *const modes[] = {"lowpass", "highpass", NULL};

typedef struct {
    lanes g;        /* each pole's gain for its present input */
    lanes feedback; /* 4 x resonance */
    lanes solve;    /* 1 / (1 + feedback g^4) */
} Tuning;

typedef struct {
    lanes halves[4]; /* of each pole's state */
} Ladder;

FM_INLINE Tuning tune(lanes turns, lanes feedback)
{
    lanes top, bottom;
    fm_tan_ratio(fm_clamp(turns, 1e-6f, 0.49f), &top, &bottom);
    lanes g = top / (top + bottom), squared = g * g;
    return (Tuning){g, feedback, 1.0f / fm_fma(feedback, squared * squared, fm_splat(1))};
}

/* Above 1 a linear loop would grow without bound; a driven one is held by its saturation. */
FM_INLINE lanes feedback_of(lanes resonance, int_lanes driven)
{
    return 4.0f *
           fm_min(fm_max(resonance, fm_splat(0)), fm_select(driven, fm_splat(1.2f), fm_splat(1)));
}

FM_INLINE lanes next(Ladder *f, Tuning t, lanes x, lanes drive, bool saturates, bool highpass)
{
    /* Pole n gives g^n u, plus 1 - g times a part that is known from the states, ahead of u. */
    const lanes *halves = f->halves, g = t.g, g2 = g * g, rest = 2.0f - (g + g);
    const lanes second = fm_fma(g, halves[0], halves[1]);
    const lanes gains[] = {g, g2, g2 * g, g2 * g2},
                known[] = {halves[0], second, fm_fma(g, second, halves[2]),
                           fm_fma(g2, second, fm_fma(g, halves[2], halves[3]))};
    if (saturates) /* above 1 it is gain on the input alone, so that the loop keeps its own */
        x *= fm_clamp(drive, 1, 1000);
    lanes u = fm_fma(-t.feedback * t.solve * rest, known[3], x * t.solve);
    if (saturates) {
        lanes amount = fm_clamp(drive, 1e-6f, 1);
        u = fm_select(fm_less(fm_splat(1e-6f), drive), fm_tanh(u * amount) / amount, u);
    }
    lanes y[4];
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++) { /* each half becomes y - half, without waiting for y */
        const lanes half = fm_fma(gains[k], u, fm_fma(rest, known[k], -halves[k]));
        y[k] = half + halves[k];
        f->halves[k] = half;
    }
    return highpass ? u - 4.0f * (y[0] + y[2]) + 6.0f * y[1] + y[3] : y[3];
}

static void process(FmOp *op, int from, int to)
{
    Ladder f = *(Ladder *)op->state;
    const float frame = 1 / op->context->rate;
    const lanes *input = fm_input(op, 0);
    FmPort cutoff = fm_port(op, CUTOFF), resonance = fm_port(op, RESONANCE),
           drive = fm_port(op, DRIVE);
    lanes *out = fm_output(op, 0);
    const bool highpass = fm_setting(op, MODE) == HIGHPASS;
    const bool saturates = drive.mask || fm_any(fm_less(fm_splat(1e-6f), fm_at(drive, 0)));

    if (saturates || highpass || resonance.mask) {
        for (int i = from; i < to; i++) {
            lanes feedback =
                feedback_of(fm_at(resonance, i), fm_less(fm_splat(1e-6f), fm_at(drive, i)));
            out[i] = next(&f, tune(fm_at(cutoff, i) * frame, feedback), input[i], fm_at(drive, i),
                          saturates, highpass);
        }
    } else {
        const lanes feedback = feedback_of(fm_at(resonance, 0), (int_lanes){0});
        Tuning tunings[FM_SLICE];
        for (int i = from; i < (cutoff.mask ? to : from + 1); i++)
            tunings[i & cutoff.mask] = tune(fm_at(cutoff, i) * frame, feedback);
        for (int i = from; i < to; i++)
            out[i] = next(&f, tunings[i & cutoff.mask], input[i], feedback, false, false);
    }
    *(Ladder *)op->state = f;
}

static const FmParam params[] = {
    {.name = "cutoff",
     .doc = "Corner frequency.",
     .unit = "Hz",
     .initial = 1000,
     .min = 20,
     .max = 20000,
     .logarithmic = true},
    {.name = "resonance",
     .doc = "A quarter of the feedback; at 1 it rings for ever.",
     .min = 0,
     .max = 1},
    {.name = "drive", .doc = "Gain into a tanh inside the loop; 0 is linear.", .min = 0, .max = 10},
    {.name = "mode", .doc = "The response.", .kind = FM_PARAM_CHOICE, .choices = modes},
};

FM_LANE_UNIT(ladder) = {
    .name = "Ladder",
    .doc =
        "A resonant filter of 24 dB an octave. Its gain below the cutoff is 1 / (1 + 4 resonance).",
    .example = "Saw(55, 0.5) >> Ladder(900, 0.5)",
    FM_PARAMS(params),
    .inputs = 1,
    .outputs = 1,
    .state_size = sizeof(Ladder),
    .ring = fm_rings_briefly,
    .process = process,
};
