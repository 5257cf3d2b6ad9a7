#include "analysis/kit.h"

enum { NORM, LABEL };

static const FmOption options[] = {
    FM_FLAG("norm", 0, "Gives the mean instead.", FM_AT_ONCE),
    {.name = "colname", .kind = FM_OPTION_TEXT, .doc = "The label of the result."},
};

static void setup(FmOperator *op)
{
    fm_shape(op, 1, 1, &op->settings[LABEL].text);
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    const int count = rows * op->in.columns;
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += values[i];
    fm_emit(op, time, &(float){(float)(fm_int_option(op, NORM) && count ? sum / count : sum)}, 1);
}

FM_OPERATOR(sum) = {
    .name = "sum",
    .doc = "Adds up all the values of a frame.",
    FM_OPTIONS(options),
    .any_rows = true,
    .setup = setup,
    .frame = frame,
};
