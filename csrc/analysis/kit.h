/* What the built-in operators share. */
#pragma once

#include <math.h>
#include <string.h>

#include "analysis/analysis.h"
#include "analysis/kernels.h"
#include "base/arena.h"

/* The build lists every operator that is defined by this at the start of a line. */
#define FM_OPERATOR(id)                           \
    extern const FmOperatorType fm_operator_##id; \
    const FmOperatorType fm_operator_##id

/* Options. What follows the name and the default is the doc, and then any further fields. */
#define FM_FLAG(called, value, ...)                          \
    {                                                        \
        .name = called, .initial = value, .doc = __VA_ARGS__ \
    }
#define FM_INTEGER(called, value, low, high, ...)                                             \
    {                                                                                         \
        .name = called, .kind = FM_OPTION_INTEGER, .initial = value, .min = low, .max = high, \
        .doc = __VA_ARGS__                                                                    \
    }
#define FM_BOUNDED(called, value, low, high, ...)                                            \
    {                                                                                        \
        .name = called, .kind = FM_OPTION_NUMBER, .initial = value, .min = low, .max = high, \
        .doc = __VA_ARGS__                                                                   \
    }
#define FM_NUMBER(called, value, ...) FM_BOUNDED(called, value, 0, 0, __VA_ARGS__)
#define FM_MILLISECONDS(called, value, ...) \
    FM_BOUNDED(called, value, 0, 1e12, __VA_ARGS__, .unit = "ms")
#define FM_HERTZ(called, value, low, ...) \
    FM_BOUNDED(called, value, low, 1e9, __VA_ARGS__, .unit = "Hz")
#define FM_CHOICE(called, value, names, ...)                                          \
    {                                                                                 \
        .name = called, .kind = FM_OPTION_CHOICE, .initial = value, .choices = names, \
        .doc = __VA_ARGS__                                                            \
    }
#define FM_NUMBERS(called, ...)                                       \
    {                                                                 \
        .name = called, .kind = FM_OPTION_NUMBERS, .doc = __VA_ARGS__ \
    }
#define FM_WORDS(called, ...)                                       \
    {                                                               \
        .name = called, .kind = FM_OPTION_WORDS, .doc = __VA_ARGS__ \
    }
#define FM_NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})
#define FM_AT_ONCE .immediate = true

#define FM_ARRAY(op, type, count) ((type *)fm_reserve(op, (size_t)(count), sizeof(type)))
#define FM_PAST(op, type, count) ((type *)fm_history(op, (size_t)(count), sizeof(type)))

enum { FM_LONGEST_SLICE = 1 << 20 };

/* Seconds within which two time tags count as equal. */
#define FM_SAME_TIME 1e-9

/* [control] Gives the output another shape, with no domain, and returns room for one frame. */
float *fm_shape(FmOperator *op, int rows, int columns, const char *const *labels);

/* [control] Room for one frame of the input. */
float *fm_frame_like_input(FmOperator *op);

/* [control] Text that lasts as long as the operator. */
const char *fm_text(FmOperator *op, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* [control] The label of one value of an input frame, with its row if there are several; or "". */
const char *fm_value_label(FmOperator *op, int index);

/* [control] The input column with this label, or this index in digits. Refuses any other word. */
int fm_column_named(FmOperator *op, const char *word);

/* [control] Refuses an index that is not one of `count` rows, columns or values (the `noun`). */
int fm_index_among(FmOperator *op, double index, int count, const char *noun);

/* [control] `count` columns from `first`, which counts from the end if it is negative. A count of
 * 0 or less has the width added. Returns the first, and cuts the count to fit. */
int fm_column_range(FmOperator *op, int first, int *count);

/* Samples a second within a slice; for any other stream, its frames a second. */
double fm_slice_rate(const FmAttributes *stream);

/* [control] waves-lfo's rule: a single value suits both, and any other mismatch is refused. */
void fm_need_slices(FmOperator *op);
void fm_need_vectors(FmOperator *op);

/* [audio] The median, by partial sorting of `values`; of an even count, the middle two's mean. */
float fm_median(float *values, int count);

/* [audio] A `frame` function that changes nothing. */
void fm_pass_frame(FmOperator *op, double time, const float *values, int rows);

/* The last `size` frames of the input, and their times. */
typedef struct {
    int size, width, count, next;
    float *values;
    double *times;
} FmRecent;

/* [control] */
FmRecent fm_recent(FmOperator *op, int size, int width);

/* [audio] */
void fm_recent_add(FmRecent *recent, double time, const float *values);

/* [audio] Where the frame is that came `age` before the newest. */
static inline int fm_recent_slot(const FmRecent *recent, int age)
{
    int slot = recent->next - 1 - age;
    return slot < 0 ? slot + recent->size : slot;
}

static inline const float *fm_recent_frame(const FmRecent *recent, int age)
{
    return recent->values + (ptrdiff_t)fm_recent_slot(recent, age) * recent->width;
}

/* [audio] Of one value, over the frames so far. `scratch` has room for `size` floats. */
float fm_recent_median(const FmRecent *recent, int index, float *scratch);
float fm_recent_mean(const FmRecent *recent, int index);

/* [audio] out = the sum of weights[k] times the k-th frame, the oldest first. */
void fm_recent_weigh(const FmRecent *recent, const double *weights, double gain, float *out);
