/* What the periodic oscillators share: their first two parameters, their state and their loop. */
#pragma once

#include "dsp/edges.h"
#include "units/lone_phase.h"

enum { FREQUENCY, AMP };

#define FM_FREQUENCY_PARAM                                                                       \
    {                                                                                            \
        .name = "frequency", .doc = "Cycles a second.", .unit = "Hz", .initial = 440, .min = 20, \
        .max = 20000, .logarithmic = true                                                        \
    }
#define FM_AMP_PARAM                                                          \
    {                                                                         \
        .name = "amp", .doc = "Peak level.", .initial = 1, .min = 0, .max = 1 \
    }
#define FM_NAIVE_PARAM                                                                  \
    {                                                                                   \
        .name = "naive", .doc = "The plain shape, which aliases; for slow modulation.", \
        .kind = FM_PARAM_FLAG                                                           \
    }

typedef struct {
    FmPhase48 phase, step;
} FmOscillator;

/* The waveform at `phase`; `period` is in frames. */
typedef lanes (*FmShape)(const FmOp *op, int frame, uint_lanes phase, lanes period);

/* [audio] Inlined with its shape, so that each oscillator gets loops of its own. */
FM_INLINE void fm_oscillate(FmOp *op, int from, int to, FmShape shape, FmPort amp)
{
    FmOscillator *state = op->state;
    FmPhase48 phase = state->phase;
    const float rate = op->context->rate;
    lanes *out = fm_output(op, 0);

    if (fm_moves(op, FREQUENCY)) {
        const lanes *frequency = (const lanes *)op->in[FREQUENCY];
        const float frame = 1 / rate;
        /* Two short loops keep more frames in flight than one long one. */
        uint_lanes *phases = (uint_lanes *)out;
        FM_UNROLL_LANES
        for (int i = from; i < to; i++) {
            phases[i] = phase.coarse;
            phase.coarse += fm_phase_turns(frequency[i] * frame);
        }
        for (int i = from; i < to; i++)
            out[i] = shape(op, i, phases[i], fm_edge_period(frequency[i], rate)) * fm_at(amp, i);
    } else {
        if (fm_changed(op))
            state->step = fm_phase_step(fm_steady(op, FREQUENCY), rate);
        const FmPhase48 step = state->step;
        const lanes period = fm_edge_period(fm_steady(op, FREQUENCY), rate);
        for (int i = from; i < to; i++)
            out[i] = shape(op, i, fm_phase_next(&phase, step), period) * fm_at(amp, i);
    }
    state->phase = fm_phase_carry(phase);
}

/* [audio] The same for an `alone`. */
FM_INLINE void fm_oscillate_alone(FmOp *op, int from, int to, FmShape shape, FmPort amp)
{
    (void)from;
    const FmPort frequency = fm_port(op, FREQUENCY);
    const float rate = op->context->rate;
    uint_lanes phases[FM_SLICE / FM_LANES];
    fm_lone_phases(op, FREQUENCY, to, phases);
    lanes *out = fm_output(op, 0), period = fm_edge_period(fm_at(frequency, 0), rate);
    for (int k = 0; k < fm_vectors(to); k++) {
        period = frequency.mask ? fm_edge_period(fm_at(frequency, k), rate) : period;
        out[k] = shape(op, k, phases[k], period) * fm_at(amp, k);
    }
}

/* [audio] The `start` of every oscillator. */
static inline void fm_oscillator_start(FmOp *op, int lane, FmStart start)
{
    FmOscillator *state = op->state;
    if (start.skip && !fm_moves(op, FREQUENCY))
        fm_phase_seek(&state->phase, lane, fm_steady(op, FREQUENCY), op->context->rate, start.skip);
}
