/* The difference of two saws, one for each edge. */
#include "units/oscillator.h"

enum { PULSEWIDTH = AMP + 1, NAIVE };

typedef struct {
    FmOscillator oscillator;
    lanes last_width;
    int_lanes has_last; /* a mask */
} Pulse;

FM_INLINE lanes width_at(const FmOp *op, int frame)
{
    return fm_clamp(fm_at(fm_port(op, PULSEWIDTH), frame), 0, 1);
}

FM_INLINE lanes pulse(uint_lanes phase, lanes width, lanes period, lanes falling_period)
{
    uint_lanes falls = (uint_lanes)fm_to_int(width * 0x1p30f) << 2;
    return fm_smooth_saw(phase - falls, falling_period) - fm_smooth_saw(phase, period) +
           (width + width - 1.0f);
}

FM_INLINE lanes smooth(const FmOp *op, int frame, uint_lanes phase, lanes period)
{
    return pulse(phase, width_at(op, frame), period, period);
}

/* The phase meets a moving edge at another speed, which sets how wide that edge is. */
FM_INLINE lanes swept(const FmOp *op, int frame, uint_lanes phase, lanes period)
{
    Pulse *state = op->state;
    const float rate = op->context->rate;
    const lanes width = width_at(op, frame);
    const lanes drift = fm_keep(state->has_last, width - state->last_width) * rate;
    state->last_width = width;
    state->has_last = ~(int_lanes){0};
    return pulse(phase, width, period,
                 fm_edge_period(fm_at(fm_port(op, FREQUENCY), frame) - drift, rate));
}

FM_INLINE lanes naive(const FmOp *op, int frame, uint_lanes phase, lanes period)
{
    (void)period;
    const lanes turn = fm_to_float((int_lanes)(phase >> 8)) * 0x1p-24f;
    return fm_select(fm_less(turn, width_at(op, frame)), fm_splat(1), fm_splat(-1));
}

static void process(FmOp *op, int from, int to)
{
    if (fm_setting(op, NAIVE))
        fm_oscillate(op, from, to, naive, fm_port(op, AMP));
    else if (fm_moves(op, PULSEWIDTH))
        fm_oscillate(op, from, to, swept, fm_port(op, AMP));
    else
        fm_oscillate(op, from, to, smooth, fm_port(op, AMP));
}

static const FmParam params[] = {
    FM_FREQUENCY_PARAM,
    FM_AMP_PARAM,
    {.name = "pulsewidth",
     .doc = "The share of each cycle that is high. The mean is 2 pulsewidth - 1.",
     .initial = 0.5,
     .min = 0.01,
     .max = 0.99},
    FM_NAIVE_PARAM,
};

FM_LANE_UNIT(pwm) = {
    .name = "PWM",
    .doc = "A band-limited pulse, 1 and then -1, whose width can move.",
    .example = "PWM(110, 0.2, 0.5 + Sine(0.5, 0.4))",
    FM_PARAMS(params),
    .outputs = 1,
    .state_size = sizeof(Pulse),
    .start = fm_oscillator_start,
    .process = process,
};
