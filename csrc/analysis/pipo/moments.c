#include "analysis/kit.h"

enum { ORDER, SCALING, STANDARD };
enum { UNSCALED, DOMAIN_SCALED, NORMALIZED, HIGHEST = 16 };

static const FmOption options[] = {
    FM_INTEGER("order", 4, 1, HIGHEST, "How many moments."),
    FM_CHOICE("scaling", UNSCALED, FM_NAMES("None", "Domain", "Normalized"),
              "Counts in bins, in Hz or seconds, or from 0 to 1."),
    FM_FLAG("std", 1, "Standardises the third and higher moments."),
};

static void setup(FmOperator *op)
{
    const char *const labels[HIGHEST] = {"Centroid", "Spread", "Skewness", "Kurtosis"};
    fm_shape(op, 1, fm_int_option(op, ORDER), labels);
}

/* moments[1] is the centroid, and the others are central. False if the weights sum to 0. */
static bool measure(const float *weights, int count, int order, double *moments)
{
    double total = 0, centroid = 0;
    for (int k = 0; k < count; k++) {
        total += weights[k];
        centroid += (double)k * weights[k];
    }
    if (total == 0)
        return false;
    centroid /= total;
    for (int k = 0; k < count; k++) {
        const double distance = k - centroid;
        double term = weights[k] * distance;
        for (int p = 2; p <= order; p++)
            moments[p] += term *= distance;
    }
    for (int p = 2; p <= order; p++)
        moments[p] /= total;
    moments[1] = centroid;
    return true;
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    const int count = rows * op->in.columns, order = fm_int_option(op, ORDER);
    const int scaling = fm_int_option(op, SCALING), last = FM_MAX(count - 1, 1);
    const bool standard = fm_int_option(op, STANDARD);
    double moments[HIGHEST + 1] = {0};
    float out[HIGHEST];
    if (measure(values, count, order, moments)) {
        for (int p = 3; standard && p <= order; p++)
            moments[p] = moments[2] > 0 ? moments[p] / pow(moments[2], p / 2.0) : 0;
    } else {
        moments[1] = (count - 1) / 2.0;
        moments[2] = count;
        moments[4] = standard ? 2 : 0;
    }
    for (int p = 1; p <= order; p++) {
        const double unit = scaling == NORMALIZED                ? 1.0 / last
                            : scaling == DOMAIN_SCALED && p <= 2 ? op->in.domain / last
                                                                 : 1;
        out[p - 1] = (float)(moments[p] * pow(unit, p));
    }
    fm_emit(op, time, out, 1);
}

FM_OPERATOR(moments) = {
    .name = "moments",
    .doc =
        "Centroid, Spread (a variance), Skewness and Kurtosis of a frame, its values as weights.",
    FM_OPTIONS(options),
    .takes = FM_TAKES_SPECTRA,
    .setup = setup,
    .frame = frame,
};
