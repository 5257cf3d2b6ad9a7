/* The phase of a single oscillator, for a kernel that runs it along time. It takes the same values
 * as in lanes. [audio] */
#pragma once

#include "dsp/phase.h"
#include "units/lane_unit.h"

/* A phase and its step, as they lie in the state of one lane. */
typedef struct {
    uint32_t coarse, fine, coarse_step, fine_step;
} FmLonePhase;

/* Fills `phases` with those of the next `frames`, from the parameter `frequency`. */
FM_INLINE void fm_lone_phases(FmOp *op, int frequency, int frames, uint_lanes *phases)
{
    FmLonePhase *state = op->state;
    const lanes *hertz = (const lanes *)op->in[frequency];
    if (fm_moves(op, frequency)) {
        for (int k = 0; k < FM_SLICE / FM_LANES; k++)
            phases[k] = fm_phase_turns(hertz[k] * (1 / op->context->rate));
        uint32_t *each = (uint32_t *)phases, phase = state->coarse;
        for (int i = 0; i < frames; i++) {
            const uint32_t step = each[i];
            each[i] = phase;
            phase += step;
        }
        state->coarse = phase;
        return;
    }
    if (fm_changed(op)) {
        FmPhase48 step = fm_phase_step(*hertz, op->context->rate);
        state->coarse_step = FM_LANE(step.coarse, 0);
        state->fine_step = FM_LANE(step.fine, 0);
    }
    uint_lanes ahead = {0};
    for (uint32_t lane = 0; lane < FM_LANES; lane++)
        FM_LANE(ahead, lane) = lane;
    FmPhase48 phase = {state->coarse + ahead * state->coarse_step,
                       state->fine + ahead * state->fine_step};
    const FmPhase48 stride = {(uint_lanes){0} + FM_LANES * state->coarse_step,
                              (uint_lanes){0} + FM_LANES * state->fine_step};
    for (int k = 0; k < fm_vectors(frames); k++)
        phases[k] = fm_phase_next(&phase, stride);
    const uint32_t fine = state->fine + (uint32_t)frames * state->fine_step;
    state->coarse += (uint32_t)frames * state->coarse_step + (fine >> 16);
    state->fine = fine & 0xffffu;
}
