/* What the planner puts between a signal and its reader. */
#include "dsp/maths.h"
#include "units/lane_unit.h"

static const FmParam signal_alone[] = {{.name = "signal"}};
static const FmParam signal_and_life[] = {{.name = "signal"}, {.name = "alive"}};
static const FmParam signal_and_total[] = {{.name = "signal"}, {.name = "total"}};

static const char BLOWN[] = "gave NaN or infinity, and was silenced";

FM_INLINE int_lanes is_sound(lanes x)
{
    return fm_less(fm_abs(x), fm_splat(FM_LOUDEST));
}

static void guard(FmOp *op, int from, int to)
{
    FmPort signal = fm_port(op, 0);
    lanes *out = fm_output(op, 0);
    int_lanes blown = {0};
    for (int i = from; i < to; i++) {
        lanes x = fm_at(signal, i);
        blown |= ~is_sound(x);
        out[i] = fm_keep(is_sound(x), x);
    }
    if (fm_any(blown))
        op->context->fault(op->context, op, fm_lane_bits(blown), BLOWN);
}

FM_LANE_UNIT(guard) = {.name = "guard",
                       FM_PARAMS(signal_alone),
                       .outputs = 1,
                       .pointwise = true,
                       .inspects = true,
                       .process = guard};

/* Adds whatever is there, and tells by its energy whether it was all sound. */
FM_INLINE bool add_unchecked(const lanes *term, FmPort total, int_lanes wanted, int from, int to,
                             lanes *restrict out)
{
    enum { APART = 8 }; /* so that no addition waits for the last */
    lanes energies[APART] = {0}, energy = {0};
    int i = from;
    for (; i + APART <= to; i += APART) {
#pragma GCC unroll 8
        for (int k = 0; k < APART; k++) {
            const lanes x = fm_keep(wanted, term[i + k]);
            energies[k] = fm_fma(x, x, energies[k]);
            out[i + k] = fm_at(total, i + k) + x;
        }
    }
    for (; i < to; i++) {
        const lanes x = fm_keep(wanted, term[i]);
        energy = fm_fma(x, x, energy);
        out[i] = fm_at(total, i) + x;
    }
#pragma GCC unroll 8
    for (int k = 0; k < APART; k++)
        energy += energies[k];
    return !fm_any(~fm_less(energy, fm_splat(FM_LOUDEST * FM_LOUDEST / 2)));
}

/* Adds the lanes that `data` masks into a running total, leaving out any that have blown up. */
FM_ALONG_TIME static void accumulate(FmOp *op, int from, int to)
{
    const lanes *term = (const lanes *)op->in[0];
    const lanes *total = (const lanes *)op->in[1], steady = *total;
    const bool moves = fm_moves(op, 1);
    lanes *restrict out = fm_output(op, 0);
    const int_lanes wanted = *(const int_lanes *)op->data;
    if (FM_LANES > 1 && (moves ? add_unchecked(term, (FmPort){total, -1}, wanted, from, to, out)
                               : add_unchecked(term, (FmPort){&steady, 0}, wanted, from, to, out)))
        return;
    const lanes limit = fm_keep(wanted, fm_splat(FM_LOUDEST));
    int_lanes always = ~(int_lanes){0};
    FM_UNROLL_LANES
    for (int i = from; i < to; i++) {
        int_lanes taken = fm_less(fm_abs(term[i]), limit);
        always &= taken;
        out[i] = (moves ? total[i] : steady) + fm_keep(taken, term[i]);
    }
    if (fm_any(wanted & ~always))
        op->context->fault(op->context, op, fm_lane_bits(wanted & ~always), BLOWN);
}

FM_LANE_UNIT(accumulate) = {
    .name = "accumulate", FM_PARAMS(signal_and_total), .outputs = 1, .process = accumulate};

/* Keeps a signal's last value once it has ended. */
static void hold(FmOp *op, int from, int to)
{
    FmPort signal = fm_port(op, 0), alive = fm_port(op, 1);
    lanes *out = fm_output(op, 0), last = *(lanes *)op->state;
    for (int i = from; i < to; i++)
        out[i] = last = fm_select(fm_equal(fm_at(alive, i), fm_splat(0)), last, fm_at(signal, i));
    *(lanes *)op->state = last;
}

FM_LANE_UNIT(hold) = {.name = "hold",
                      FM_PARAMS(signal_and_life),
                      .outputs = 1,
                      .state_size = sizeof(lanes),
                      .process = hold};

typedef struct {
    lanes target, gap;
    int_lanes begun;
} Smooth;

/* Follows a control with a time constant of 5 ms, from its first value, and arrives exactly. */
static void smooth(FmOp *op, int from, int to)
{
    Smooth s = *(Smooth *)op->state;
    FmPort signal = fm_port(op, 0);
    lanes *out = fm_output(op, 0);
    const lanes keep = fm_exp2(fm_splat(-FM_LOG2_E / (0.005f * op->context->rate)));
    for (int i = from; i < to; i++) {
        lanes target = fm_at(signal, i);
        s.gap = fm_keep(s.begun, (s.gap + (s.target - target)) * keep);
        s.target = target;
        s.begun = ~(int_lanes){0};
        out[i] = target + s.gap;
    }
    *(Smooth *)op->state = s;
}

FM_LANE_UNIT(smooth) = {.name = "smooth",
                        FM_PARAMS(signal_alone),
                        .outputs = 1,
                        .state_size = sizeof(Smooth),
                        .process = smooth};

/* From 0 to 1 over the time of an edit's crossfade, with no corner at either end. */
static void ramp(FmOp *op, int from, int to)
{
    lanes done = *(lanes *)op->state, *out = fm_output(op, 0);
    const lanes step = 1.0f / fm_max(fm_steady(op, 0) * op->context->rate, fm_splat(1));
    for (int i = from; i < to; i++) {
        out[i] = done * done * (3.0f - 2.0f * done);
        done = fm_min(done + step, fm_splat(1));
    }
    *(lanes *)op->state = done;
}

static const FmParam ramp_params[] = {{.name = "seconds", .kind = FM_PARAM_FIXED, .max = 60}};

FM_LANE_UNIT(ramp) = {.name = "ramp",
                      FM_PARAMS(ramp_params),
                      .outputs = 1,
                      .state_size = sizeof(lanes),
                      .process = ramp};
