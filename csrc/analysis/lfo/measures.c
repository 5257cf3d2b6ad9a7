/* Rms, Magnitude, MeanStddev and MinMax: measures within one frame. */
#include "analysis/kit.h"

enum { POWER, NORMALIZE };

static const FmOption options[] = {
    FM_FLAG("power", 0, "Takes no root.", FM_AT_ONCE),
    FM_FLAG("normalize", 1, "Divides the sum of squares by the count.", FM_AT_ONCE),
};

typedef struct {
    const FmKernels *kernels;
} Squares;

static void setup_rms(FmOperator *op)
{
    fm_need_slices(op);
    fm_shape(op, 1, 1, FM_NAMES("rms"));
    ((Squares *)op->state)->kernels = fm_kernels();
}

static void setup_magnitude(FmOperator *op)
{
    fm_need_vectors(op);
    fm_shape(op, 1, 1, FM_NAMES("magnitude"));
    ((Squares *)op->state)->kernels = fm_kernels();
}

static void sum_squares(FmOperator *op, double time, const float *values, int rows)
{
    const int count = rows * op->in.columns;
    float sum = ((Squares *)op->state)->kernels->dot(values, values, count);
    if (op->type->option_count <= NORMALIZE || fm_int_option(op, NORMALIZE))
        sum /= (float)count;
    fm_emit(op, time, &(float){fm_int_option(op, POWER) ? sum : sqrtf(sum)}, 1);
}

static void setup_deviation(FmOperator *op)
{
    fm_need_slices(op);
    fm_shape(op, 1, 2, FM_NAMES("mean", "stddev"));
}

static void deviation(FmOperator *op, double time, const float *values, int rows)
{
    const int count = rows * op->in.columns;
    double mean = 0, squares = 0;
    for (int i = 0; i < count; i++)
        mean += values[i];
    mean /= count;
    for (int i = 0; i < count; i++)
        squares += (values[i] - mean) * (values[i] - mean);
    fm_emit(op, time, (float[]){(float)mean, (float)sqrt(squares / FM_MAX(count - 1, 1))}, 1);
}

static void setup_extremes(FmOperator *op)
{
    fm_need_slices(op);
    fm_shape(op, 1, 2, FM_NAMES("min", "max"));
}

static void extremes(FmOperator *op, double time, const float *values, int rows)
{
    float out[] = {values[0], values[0]};
    for (int i = 1; i < rows * op->in.columns; i++) {
        out[0] = FM_MIN(out[0], values[i]);
        out[1] = FM_MAX(out[1], values[i]);
    }
    fm_emit(op, time, out, 1);
}

FM_OPERATOR(lfo_rms) = {
    .name = "Rms",
    .doc = "The root mean square of a slice.",
    .options = options,
    .option_count = 1,
    .state_size = sizeof(Squares),
    .takes = FM_TAKES_SLICES,
    .setup = setup_rms,
    .frame = sum_squares,
};

FM_OPERATOR(lfo_magnitude) = {
    .name = "Magnitude",
    .doc = "The length of a vector.",
    FM_OPTIONS(options),
    .state_size = sizeof(Squares),
    .setup = setup_magnitude,
    .frame = sum_squares,
};

FM_OPERATOR(lfo_mean_stddev) = {
    .name = "MeanStddev",
    .doc = "The mean and the sample standard deviation within a slice.",
    .takes = FM_TAKES_SLICES,
    .setup = setup_deviation,
    .frame = deviation,
};

FM_OPERATOR(lfo_min_max) = {
    .name = "MinMax",
    .doc = "The least and the greatest value within a slice.",
    .takes = FM_TAKES_SLICES,
    .setup = setup_extremes,
    .frame = extremes,
};
