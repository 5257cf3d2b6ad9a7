/* The difference function of de Cheveigné and Kawahara's YIN, and linear prediction. All [audio].
 */
#pragma once

#include "analysis/kit.h"

#define FM_DOWNSAMPLINGS FM_NAMES("none", "2x", "4x", "8x")

enum { FM_MOST_DIPS = 128 };

typedef struct {
    double lag;   /* in samples */
    double depth; /* the normalised difference there: 0 for a perfect period */
} FmDip;

/* Writes `count` means of `group` samples each. */
void fm_average_groups(const float *samples, int group, float *out, int count);

/* d[lag], for lags below `lags`, over `window` samples. */
void fm_differences(const float *x, int window, float *d, int lags);

/* The local minima of d, interpolated, in order of lag. Returns how many. */
int fm_find_dips(const float *d, int lags, FmDip *dips);

/* The first dip that is within `threshold` of the deepest, or of 1; NULL if there is none. */
const FmDip *fm_first_dip(const FmDip *dips, int count, double threshold);

/* The `count` coefficients of the prediction polynomial, from its leading 1, by Levinson and
 * Durbin. `scratch` holds 2 count doubles. */
void fm_predict(const float *x, int size, double *coefficients, int count, double *scratch);
