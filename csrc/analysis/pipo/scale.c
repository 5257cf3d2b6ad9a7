#include "analysis/kit.h"

enum {
    IN_MIN,
    IN_MAX,
    OUT_MIN,
    OUT_MAX,
    FUNC,
    BASE,
    MIN_LOG,
    CLIP,
    EXPONENT,
    COMPLETE,
    FIRST,
    COUNT
};
enum { LINEAR, LOG, EXP, MTOF, FTOM, ATODB, DBTOA, POW };
enum { ZERO_ONE, REPEAT_LAST, REPEAT_ALL };

static const FmOption options[] = {
    FM_NUMBERS("inmin", "The input's low end, for each scaled column; 0 by default."),
    FM_NUMBERS("inmax", "The input's high end; 1 by default."),
    FM_NUMBERS("outmin", "The output's low end; 0 by default."),
    FM_NUMBERS("outmax", "The output's high end; 1 by default."),
    FM_CHOICE("func", LINEAR,
              FM_NAMES("lin", "log", "exp", "mtof", "ftom", "atodb", "dbtoa", "pow"),
              "The curve, or a conversion between MIDI notes and Hz, or amplitude and dB."),
    FM_BOUNDED("base", 1, 1e-30, 1e30, "Of log and exp; at 1 they are linear."),
    FM_BOUNDED("minlog", 1e-24, 1e-300, 1e30, "The least value whose logarithm is taken."),
    FM_FLAG("clip", 0, "Keeps the input within its range.", FM_AT_ONCE),
    FM_NUMBER("powerexp", 2, "The exponent of pow.", FM_AT_ONCE),
    FM_CHOICE("complete", REPEAT_LAST, FM_NAMES("zeroone", "repeatlast", "repeatall"),
              "How a short list is extended."),
    FM_INTEGER("colindex", 0, 0, 0, "The first scaled column; negative counts from the end."),
    FM_INTEGER("numcols", 0, 0, 0, "How many are scaled; to 0 or less, the width is added."),
};

typedef struct {
    int first, count;
    double (*ranges)[4];
    float *out;
} Scale;

static double range_end(const FmOperator *op, int option, int column)
{
    const FmSetting *list = &op->settings[option];
    const int rule = fm_int_option(op, COMPLETE);
    if (!list->count || (column >= list->count && rule == ZERO_ONE))
        return option % 2;
    return list
        ->numbers[rule == REPEAT_ALL ? column % list->count : FM_MIN(column, list->count - 1)];
}

static void setup(FmOperator *op)
{
    Scale *scale = op->state;
    scale->count = fm_int_option(op, COUNT);
    scale->first = fm_column_range(op, fm_int_option(op, FIRST), &scale->count);
    scale->ranges = fm_reserve(op, (size_t)scale->count, sizeof *scale->ranges);
    scale->out = fm_frame_like_input(op);
    for (int c = 0; c < scale->count; c++) {
        for (int end = IN_MIN; end <= OUT_MAX; end++)
            scale->ranges[c][end] = range_end(op, end, c);
        if (scale->ranges[c][IN_MIN] == scale->ranges[c][IN_MAX])
            fm_refuse(op, "inmin and inmax are both %g for column %d", scale->ranges[c][IN_MIN],
                      scale->first + c);
    }
}

static double convert(const FmOperator *op, const double *range, double x)
{
    const double base = fm_option(op, BASE);
    double u = (x - range[IN_MIN]) / (range[IN_MAX] - range[IN_MIN]);
    if (fm_int_option(op, CLIP) && (u < 0 || u > 1)) {
        u = u > 1;
        x = range[u > 0 ? IN_MAX : IN_MIN];
    }
    switch (fm_int_option(op, FUNC)) {
    case MTOF:
        return 440 * exp2((x - 69) / 12);
    case FTOM:
        return x > 1e-10 ? 69 + 12 * log2(x / 440) : -999;
    case ATODB:
        return x > 1e-12 ? 20 * log10(x) : -240;
    case DBTOA:
        return pow(10, x / 20);
    case LOG: /* in this order, a tiny x survives the usual range from 1 to the base */
        if (base != 1) {
            const double slope = (base - 1) / (range[IN_MAX] - range[IN_MIN]);
            u = log(fmax(slope * x + (1 - slope * range[IN_MIN]), fm_option(op, MIN_LOG))) /
                log(base);
        }
        break;
    case EXP:
        u = base == 1 ? u : (pow(base, u) - 1) / (base - 1);
        break;
    case POW:
        u = pow(u, fm_option(op, EXPONENT));
        u = isfinite(u) ? u : 0;
        break;
    default:
        break;
    }
    return range[OUT_MIN] + (range[OUT_MAX] - range[OUT_MIN]) * u;
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    Scale *scale = op->state;
    memcpy(scale->out, values, (size_t)(rows * op->in.columns) * sizeof *values);
    for (int row = 0; row < rows; row++) {
        float *out = scale->out + row * op->in.columns + scale->first;
        for (int c = 0; c < scale->count; c++)
            out[c] = (float)convert(op, scale->ranges[c], out[c]);
    }
    fm_emit(op, time, scale->out, rows);
}

FM_OPERATOR(scale) = {
    .name = "scale",
    .doc = "Maps columns from one range to another, or converts their unit.",
    FM_OPTIONS(options),
    .state_size = sizeof(Scale),
    .any_rows = true,
    .setup = setup,
    .frame = frame,
};
