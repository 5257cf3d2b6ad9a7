#include "dsp/maths.h"
#include "units/oscillator.h"

FM_INLINE lanes shape(const FmOp *op, int frame, uint_lanes phase, lanes period)
{
    (void)op, (void)frame, (void)period;
    return fm_sin_phase(phase);
}

/* In a pack, at a steady frequency, it is sin(a + b): a is the phase at every 16th frame of its
 * interval, and b comes from a table. Nothing accumulates, and a frame costs two multiplications.
 */
enum { STRIDE = 16 };

typedef struct {
    FmOscillator oscillator;
    lanes frequency; /* behind the table */
    lanes cosines[STRIDE], sines[STRIDE];
} Sine;

/* The phase so many frames later, or earlier. */
FM_INLINE FmPhase48 moved(FmPhase48 phase, FmPhase48 step, int frames)
{
    const int_lanes fine = (int_lanes)phase.fine + (int_lanes)step.fine * frames;
    return (FmPhase48){phase.coarse + step.coarse * (uint32_t)frames + (uint_lanes)(fine >> 16),
                       (uint_lanes)fine & 0xffffu};
}

FM_INLINE lanes cos_phase(uint_lanes phase)
{
    return fm_sin_phase(phase + (1u << 30));
}

static void tune(Sine *sine, lanes frequency, float rate)
{
    if (!fm_any(~fm_equal(frequency, sine->frequency) | fm_equal(sine->cosines[0], fm_splat(0))))
        return;
    const FmPhase48 step = sine->oscillator.step = fm_phase_step(frequency, rate);
    sine->frequency = frequency;
    for (int k = 0; k < STRIDE; k++) {
        const uint_lanes phase = moved((FmPhase48){0}, step, k).coarse;
        sine->cosines[k] = k ? cos_phase(phase) : fm_splat(1);
        sine->sines[k] = fm_sin_phase(phase);
    }
}

FM_INLINE void turn(const Sine *sine, lanes sin_a, lanes cos_a, int first, int end,
                    lanes *restrict out)
{
#pragma GCC unroll 16
    for (int k = first; k < end; k++)
        out[k - first] = fm_fma(sin_a, sine->cosines[k], cos_a * sine->sines[k]);
}

static void hold_pitch(FmOp *op, int from, int to)
{
    Sine *sine = op->state;
    if (fm_changed(op))
        tune(sine, fm_steady(op, FREQUENCY), op->context->rate);
    const FmPhase48 step = sine->oscillator.step, stride = moved((FmPhase48){0}, step, STRIDE);
    const lanes amp = fm_moves(op, AMP) ? fm_splat(1) : fm_steady(op, AMP);
    lanes *out = fm_output(op, 0);
    int first = (int)((op->context->frame + from - op->origin) & (STRIDE - 1));
    FmPhase48 anchor = moved(sine->oscillator.phase, step, -first);
    for (int i = from; i < to; i += STRIDE - first, first = 0) {
        const uint_lanes a = fm_phase_next(&anchor, stride);
        const lanes sin_a = fm_sin_phase(a) * amp, cos_a = cos_phase(a) * amp;
        if (!first && i + STRIDE <= to)
            turn(sine, sin_a, cos_a, 0, STRIDE, out + i);
        else
            turn(sine, sin_a, cos_a, first, FM_MIN(STRIDE, first + to - i), out + i);
    }
    for (int i = from; fm_moves(op, AMP) && i < to; i++)
        out[i] *= ((const lanes *)op->in[AMP])[i];
    sine->oscillator.phase = moved(sine->oscillator.phase, step, to - from);
}

static void process(FmOp *op, int from, int to)
{
    const lanes amp = fm_steady(op, AMP);
    if (FM_LANES > 1 && !fm_moves(op, FREQUENCY))
        hold_pitch(op, from, to);
    else if (fm_moves(op, AMP))
        fm_oscillate(op, from, to, shape, fm_port(op, AMP));
    else
        fm_oscillate(op, from, to, shape, (FmPort){&amp, 0});
}

static void alone(FmOp *op, int from, int to)
{
    fm_oscillate_alone(op, from, to, shape, fm_port(op, AMP));
}

static const FmParam params[] = {FM_FREQUENCY_PARAM, FM_AMP_PARAM};

FM_LANE_UNIT(sine) = {
    .name = "Sine",
    .doc = "A pure tone, starting at phase 0.",
    .example = "Sine(440, 0.2)",
    FM_PARAMS(params),
    .outputs = 1,
    .state_size = FM_LANES > 1 ? sizeof(Sine) : sizeof(FmOscillator),
    .start = fm_oscillator_start,
    .process = process,
    .alone = alone,
};
