/* Scale, Clip, Multiplier and Power: each value on its own. */
#include "analysis/kit.h"

enum { TYPE, IN_MIN, IN_MAX, OUT_MIN, OUT_MAX };

static const FmOption scale_options[] = {
    FM_CHOICE("type", 0, FM_NAMES("linear"), "The curve.", FM_AT_ONCE),
    FM_NUMBER("inputMin", 0, "The input's low end.", FM_AT_ONCE),
    FM_NUMBER("inputMax", 1, "The input's high end.", FM_AT_ONCE),
    FM_NUMBER("outputMin", 0, "The output's low end.", FM_AT_ONCE),
    FM_NUMBER("outputMax", 1, "The output's high end.", FM_AT_ONCE),
};

static const FmOption clip_options[] = {
    FM_NUMBER("min", 0, "The least value.", FM_AT_ONCE),
    FM_NUMBER("max", 1, "The greatest value.", FM_AT_ONCE),
};

static const FmOption multiplier_options[] = {
    FM_NUMBERS("factor", "One for all values, or one for each element; 1 by default."),
};

static const FmOption power_options[] = {FM_NUMBER("exponent", 1, "The power.", FM_AT_ONCE)};

static void setup(FmOperator *op)
{
    *(float **)op->state = fm_frame_like_input(op);
}

static void setup_multiplier(FmOperator *op)
{
    const int count = op->settings[0].count;
    if (count > 1 && count != fm_frame_size(&op->in))
        fm_refuse(op, "factor has %d numbers, but a frame has %d values", count,
                  fm_frame_size(&op->in));
    setup(op);
}

static double map(const FmOperator *op, int index, double x)
{
    const FmOption *options = op->type->options;
    const FmSetting *factors = &op->settings[0];
    if (options == clip_options)
        return fmin(fmax(x, fm_option(op, 0)), fm_option(op, 1));
    if (options == power_options)
        return pow(x, fm_option(op, 0));
    if (options == multiplier_options)
        return factors->count ? x * factors->numbers[index % factors->count] : x;
    const double along =
        (x - fm_option(op, IN_MIN)) / (fm_option(op, IN_MAX) - fm_option(op, IN_MIN));
    return fm_option(op, OUT_MIN) + along * (fm_option(op, OUT_MAX) - fm_option(op, OUT_MIN));
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    float *out = *(float **)op->state;
    for (int i = 0; i < rows * op->in.columns; i++) {
        const float y = (float)map(op, i, values[i]);
        out[i] = isfinite(y) ? y : 0;
    }
    fm_emit(op, time, out, rows);
}

#define MAP .state_size = sizeof(float *), .any_rows = true, .frame = frame

FM_OPERATOR(lfo_scale) = {.name = "Scale",
                          .doc = "Maps one range to another, without clipping.",
                          FM_OPTIONS(scale_options),
                          .setup = setup,
                          MAP};

FM_OPERATOR(lfo_clip) = {.name = "Clip",
                         .doc = "Keeps each value within a range.",
                         FM_OPTIONS(clip_options),
                         .setup = setup,
                         MAP};

FM_OPERATOR(lfo_multiplier) = {.name = "Multiplier",
                               .doc = "Multiplies each value.",
                               FM_OPTIONS(multiplier_options),
                               .setup = setup_multiplier,
                               MAP};

FM_OPERATOR(lfo_power) = {.name = "Power",
                          .doc = "Raises each value to a power; 0 where that is undefined.",
                          FM_OPTIONS(power_options),
                          .setup = setup,
                          MAP};
