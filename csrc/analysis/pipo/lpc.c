#include "analysis/lags.h"

static const FmOption options[] = {
    FM_INTEGER("ncoefs", 10, 1, 1024, "How many coefficients, with the leading 1."),
};

typedef struct {
    double *coefficients, *scratch;
    float *out;
} Lpc;

static void setup(FmOperator *op)
{
    const int count = fm_int_option(op, 0);
    *(Lpc *)op->state = (Lpc){FM_ARRAY(op, double, count), FM_ARRAY(op, double, 2 * count),
                              fm_shape(op, count, 1, NULL)};
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    Lpc *lpc = op->state;
    fm_predict(values, rows * op->in.columns, lpc->coefficients, op->out.rows, lpc->scratch);
    for (int i = 0; i < op->out.rows; i++)
        lpc->out[i] = (float)lpc->coefficients[i];
    fm_emit(op, time, lpc->out, op->out.rows);
}

FM_OPERATOR(lpc) = {
    .name = "lpc",
    .doc = "The linear prediction polynomial of a slice, a row for each coefficient.",
    FM_OPTIONS(options),
    .state_size = sizeof(Lpc),
    .takes = FM_TAKES_SLICES,
    .setup = setup,
    .frame = frame,
};
