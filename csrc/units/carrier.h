/* The oscillator inside RingMod and Tremolo. Its frequency is the unit's first parameter, and it is
 * the unit's whole state. All [audio]. */
#pragma once

#include "dsp/maths.h"
#include "units/lone_phase.h"

enum { FREQUENCY };

typedef struct {
    FmPhase48 phase, step;
} FmCarrier;

static inline void fm_carrier_start(FmOp *op, int lane, FmStart start)
{
    if (start.skip && !fm_moves(op, FREQUENCY))
        fm_phase_seek(&((FmCarrier *)op->state)->phase, lane, fm_steady(op, FREQUENCY),
                      op->context->rate, start.skip);
}

/* Fills the output with the input times `gain`, of the carrier's phase. */
FM_INLINE void fm_carrier_run(FmOp *op, int from, int to,
                              lanes (*gain)(const FmOp *, int frame, uint_lanes phase))
{
    FmCarrier carrier = *(FmCarrier *)op->state;
    FmPort frequency = fm_port(op, FREQUENCY);
    const float frame_time = 1 / op->context->rate;
    const lanes *input = fm_input(op, 0);
    lanes *out = fm_output(op, 0);

    if (fm_changed(op) && !frequency.mask)
        carrier.step = fm_phase_step(fm_steady(op, FREQUENCY), op->context->rate);
    for (int i = from; i < to; i++) {
        if (frequency.mask)
            carrier.step = (FmPhase48){.coarse = fm_phase_turns(fm_at(frequency, i) * frame_time)};
        out[i] = input[i] * gain(op, i, fm_phase_next(&carrier.phase, carrier.step));
    }
    carrier.phase = fm_phase_carry(carrier.phase);
    *(FmCarrier *)op->state = carrier;
}

/* The same for an `alone`. */
FM_INLINE void fm_carrier_alone(FmOp *op, int frames,
                                lanes (*gain)(const FmOp *, int frame, uint_lanes phase))
{
    uint_lanes phases[FM_SLICE / FM_LANES];
    fm_lone_phases(op, FREQUENCY, frames, phases);
    for (int k = 0; k < fm_vectors(frames); k++)
        fm_output(op, 0)[k] = fm_input(op, 0)[k] * gain(op, k, phases[k]);
}
