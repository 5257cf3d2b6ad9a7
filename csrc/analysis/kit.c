#include "analysis/kit.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "analysis/node.h"

float *fm_shape(FmOperator *op, int rows, int columns, const char *const *labels)
{
    const char **kept = labels ? FM_ARRAY(op, const char *, columns) : NULL;
    for (int c = 0; labels && c < columns; c++)
        kept[c] = labels[c];
    op->out.rows = rows;
    op->out.columns = columns;
    op->out.labels = kept;
    op->out.domain = 0;
    op->out.sliced = op->out.variable_rows = false;
    return FM_ARRAY(op, float, (size_t)rows *(size_t)columns + FM_WIDEST);
}

float *fm_frame_like_input(FmOperator *op)
{
    return FM_ARRAY(op, float, fm_frame_size(&op->in));
}

const char *fm_text(FmOperator *op, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return fm_arena_print(&((FmOperatorNode *)op)->arena, "%s", text);
}

const char *fm_value_label(FmOperator *op, int index)
{
    const char *label = op->in.labels ? op->in.labels[index % op->in.columns] : "";
    return *label && op->in.rows > 1 ? fm_text(op, "%s_%d", label, index / op->in.columns) : label;
}

int fm_index_among(FmOperator *op, double index, int count, const char *noun)
{
    if (!(index >= 0 && index < count && index == floor(index)))
        fm_refuse(op, "there is no %s %g: its input has %d, counted from 0", noun, index, count);
    return (int)index;
}

int fm_column_named(FmOperator *op, const char *word)
{
    const char *const *labels = op->in.labels, *known = "";
    for (int exact = 1; exact >= 0; exact--)
        for (int c = 0; labels && *word && c < op->in.columns; c++)
            if (!(exact ? strcmp(labels[c], word) : strcasecmp(labels[c], word)))
                return c;
    char *rest;
    const double index = strtod(word, &rest);
    if (*word && !*rest)
        return fm_index_among(op, index, op->in.columns, "column");
    for (int c = 0; labels && c < FM_MIN(op->in.columns, 30); c++)
        known = *labels[c] ? fm_text(op, "%s%s%s", known, *known ? ", " : "", labels[c]) : known;
    fm_refuse(op, "there is no column '%s'; its input has %s", word, *known ? known : "no labels");
}

int fm_column_range(FmOperator *op, int first, int *count)
{
    const int width = op->in.columns;
    first =
        fm_index_among(op, first < 0 && first >= -width ? first + width : first, width, "column");
    *count = FM_MIN(*count <= 0 ? *count + width : *count, width - first);
    if (*count <= 0)
        fm_refuse(op, "numcols leaves none of its input's %d columns", width);
    return first;
}

double fm_slice_rate(const FmAttributes *stream)
{
    return stream->sliced && stream->domain > 0 ? stream->rows / stream->domain : stream->rate;
}

void fm_need_slices(FmOperator *op)
{
    if (!op->in.sliced && fm_frame_size(&op->in) > 1)
        fm_refuse(op, "it takes a signal, as from a Slicer, but its input is a vector of %d",
                  fm_frame_size(&op->in));
}

void fm_need_vectors(FmOperator *op)
{
    if (op->in.sliced && fm_frame_size(&op->in) > 1)
        fm_refuse(op, "it takes vectors, but its input is a signal in slices of %d", op->in.rows);
}

/* Hoare's selection: puts the value of a rank in its place, with none larger before it. */
static float select_rank(float *values, int count, int rank)
{
    for (int low = 0, high = count - 1; low < high;) {
        const float pivot = values[rank];
        int i = low, j = high;
        while (i <= j) {
            while (i < high && values[i] < pivot)
                i++;
            while (j > low && pivot < values[j])
                j--;
            if (i <= j) {
                const float swapped = values[i];
                values[i++] = values[j];
                values[j--] = swapped;
            }
        }
        low = j < rank ? i : low;
        high = rank < i ? j : high;
    }
    return values[rank];
}

float fm_median(float *values, int count)
{
    const float upper = select_rank(values, count, count / 2);
    if (count % 2)
        return upper;
    float lower = values[0];
    for (int i = 1; i < count / 2; i++)
        lower = FM_MAX(lower, values[i]);
    return 0.5f * lower + 0.5f * upper;
}

void fm_pass_frame(FmOperator *op, double time, const float *values, int rows)
{
    fm_emit(op, time, values, rows);
}

FmRecent fm_recent(FmOperator *op, int size, int width)
{
    return (FmRecent){.size = size,
                      .width = width,
                      .values = FM_ARRAY(op, float, (size_t)size *(size_t)width),
                      .times = FM_ARRAY(op, double, size)};
}

void fm_recent_add(FmRecent *recent, double time, const float *values)
{
    memcpy(recent->values + (ptrdiff_t)recent->next * recent->width, values,
           (size_t)recent->width * sizeof *values);
    recent->times[recent->next] = time;
    recent->next = recent->next + 1 == recent->size ? 0 : recent->next + 1;
    recent->count = FM_MIN(recent->count + 1, recent->size);
}

float fm_recent_median(const FmRecent *recent, int index, float *scratch)
{
    for (int age = 0; age < recent->count; age++)
        scratch[age] = fm_recent_frame(recent, age)[index];
    return recent->count ? fm_median(scratch, recent->count) : 0;
}

float fm_recent_mean(const FmRecent *recent, int index)
{
    double sum = 0;
    for (int age = 0; age < recent->count; age++)
        sum += fm_recent_frame(recent, age)[index];
    return recent->count ? (float)(sum / recent->count) : 0;
}

void fm_recent_weigh(const FmRecent *recent, const double *weights, double gain, float *out)
{
    for (int i = 0; i < recent->width; i++) {
        double sum = 0;
        for (int k = 0; k < recent->size; k++)
            sum += weights[k] * fm_recent_frame(recent, recent->size - 1 - k)[i];
        out[i] = (float)(sum * gain);
    }
}
