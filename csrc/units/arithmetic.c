/* The operators on signals. */
#include "dsp/maths.h"
#include "units/lane_unit.h"

static const FmParam one[] = {{.name = "a"}}, two[] = {{.name = "a"}, {.name = "b"}};

FM_INLINE void apply(FmOp *op, int from, int to, lanes (*operation)(lanes, lanes), int last)
{
    const lanes *a = (const lanes *)op->in[0], *b = (const lanes *)op->in[last];
    lanes *out = fm_output(op, 0);
    if (!fm_moves(op, last)) { /* if both are steady, so is this, and it has one frame */
        const lanes steady = *b;
        FM_UNROLL_LANES
        for (int i = from; i < to; i++)
            out[i] = operation(a[i], steady);
    } else if (!fm_moves(op, 0)) {
        const lanes steady = *a;
        FM_UNROLL_LANES
        for (int i = from; i < to; i++)
            out[i] = operation(steady, b[i]);
    } else {
        FM_UNROLL_LANES
        for (int i = from; i < to; i++)
            out[i] = operation(a[i], b[i]);
    }
}

FM_INLINE lanes power(lanes a, lanes b)
{
    const lanes zero = fm_splat(0);
    lanes exponent = b * fm_log2(fm_abs(a));
    lanes result = fm_keep(~(fm_equal(a, zero) & fm_less(zero, b)), fm_exp2(exponent));
    int_lanes odd = ~fm_equal(fm_round(b * 0.5f), b * 0.5f), whole = fm_equal(fm_round(b), b);
    lanes if_negative =
        fm_select(whole, fm_select(odd, -result, result), fm_splat(__builtin_nanf("")));
    result = fm_select(fm_equal(a, zero) & fm_less(b, zero), fm_splat(__builtin_inff()), result);
    return fm_select(fm_less(a, zero), if_negative, result);
}

#define OPERATOR(id, operands, formula)                       \
    FM_INLINE lanes id##_of(lanes a, lanes b)                 \
    {                                                         \
        (void)b;                                              \
        return formula;                                       \
    }                                                         \
    static void id##_kernel(FmOp *op, int from, int to)       \
    {                                                         \
        apply(op, from, to, id##_of, FM_COUNT(operands) - 1); \
    }

#define POINTWISE(id, operands) \
    .name = #id, FM_PARAMS(operands), .outputs = 1, .pointwise = true, .process = id##_kernel

OPERATOR(add, two, a + b)
FM_LANE_UNIT(add) = {POINTWISE(add, two)};

OPERATOR(multiply, two, (a * b))
FM_LANE_UNIT(multiply) = {POINTWISE(multiply, two)};

OPERATOR(divide, two, a / b)
FM_LANE_UNIT(divide) = {POINTWISE(divide, two), .risky = true};

OPERATOR(power, two, power(a, b))
FM_LANE_UNIT(power) = {POINTWISE(power, two), .risky = true};

OPERATOR(negate, one, -a)
FM_LANE_UNIT(negate) = {POINTWISE(negate, one), .keeps_zero = true};

OPERATOR(abs, one, fm_abs(a))
FM_LANE_UNIT(abs) = {POINTWISE(abs, one), .keeps_zero = true};

OPERATOR(sqrt, one, fm_sqrt(a))
FM_LANE_UNIT(sqrt) = {POINTWISE(sqrt, one), .keeps_zero = true, .risky = true};

OPERATOR(tanh, one, fm_tanh(a))
FM_LANE_UNIT(tanh) = {POINTWISE(tanh, one), .keeps_zero = true};

OPERATOR(at_most, two, fm_min(a, b))
FM_LANE_UNIT(at_most) = {POINTWISE(at_most, two)};

OPERATOR(at_least, two, fm_max(a, b))
FM_LANE_UNIT(at_least) = {POINTWISE(at_least, two)};

OPERATOR(above, two, fm_keep(fm_less(b, a), fm_splat(1)))
FM_LANE_UNIT(above) = {POINTWISE(above, two)};

OPERATOR(below, two, fm_keep(fm_less(a, b), fm_splat(1)))
FM_LANE_UNIT(below) = {POINTWISE(below, two)};

/* a b, and exactly 0 where b is, whatever a holds: it may be a buffer that is no longer written. */
OPERATOR(gate, two, fm_keep(~fm_equal(b, fm_splat(0)), (a * b)))
FM_LANE_UNIT(gate) = {POINTWISE(gate, two)};

OPERATOR(log2, one, fm_log2(fm_max(a, fm_splat(1e-30f))))
FM_LANE_UNIT(log2) = {POINTWISE(log2, one)};

/* A note's own value for a field, or else its instrument's. */
OPERATOR(unless_given, two, fm_select(fm_less(a, fm_splat(-1e29f)), b, a))
FM_LANE_UNIT(unless_given) = {POINTWISE(unless_given, two)};
