/* dct, and waves-lfo's Dct. */
#include "analysis/spectrum.h"

enum { ORDER, WEIGHTING };

static const FmOption options[] = {
    FM_INTEGER("order", 12, 1, 4096, "How many coefficients, from coefficient 0."),
    FM_CHOICE("weighting", FM_DCT_FEACALC, FM_NAMES("plp", "slaney", "htk", "feacalc"),
              "Whose definition; slaney is the orthonormal DCT-II."),
};

typedef struct {
    const FmKernels *kernels;
    const float *matrix;
    float *out;
} Dct;

static void setup(FmOperator *op)
{
    const int order = fm_int_option(op, ORDER);
    const FmDctKind kind = op->type->option_count > WEIGHTING
                               ? (FmDctKind)fm_int_option(op, WEIGHTING)
                               : FM_DCT_SLANEY;
    *(Dct *)op->state = (Dct){fm_kernels(), fm_dct_matrix(op, kind, order, fm_frame_size(&op->in)),
                              fm_shape(op, 1, order, NULL)};
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    Dct *dct = op->state;
    dct->kernels->dense(dct->matrix, values, rows * op->in.columns, dct->out, op->out.columns);
    fm_emit(op, time, dct->out, 1);
}

FM_OPERATOR(dct) = {
    .name = "dct",
    .doc = "The discrete cosine transform of a frame's values.",
    FM_OPTIONS(options),
    .state_size = sizeof(Dct),
    .setup = setup,
    .frame = frame,
};

FM_OPERATOR(lfo_dct) = {
    .name = "Dct",
    .doc = "The orthonormal DCT-II of a frame's values.",
    .options = options,
    .option_count = 1,
    .state_size = sizeof(Dct),
    .setup = setup,
    .frame = frame,
};
