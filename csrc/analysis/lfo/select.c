#include "analysis/kit.h"

enum { INDEX, INDEXES };

static const FmOption options[] = {
    FM_INTEGER("index", 0, 0, 1e9, "The element to keep, from 0."),
    FM_NUMBERS("indexes", "Several elements, in its place."),
};

typedef struct {
    int *indices;
    float *out;
} Select;

static void setup(FmOperator *op)
{
    Select *select = op->state;
    const FmSetting *list = &op->settings[INDEXES];
    const int count = FM_MAX(list->count, 1);
    const char **labels = FM_ARRAY(op, const char *, count);
    fm_need_vectors(op);
    select->indices = FM_ARRAY(op, int, count);
    for (int i = 0; i < count; i++) {
        select->indices[i] =
            fm_index_among(op, list->count ? list->numbers[i] : fm_option(op, INDEX),
                           fm_frame_size(&op->in), "element");
        labels[i] = fm_value_label(op, select->indices[i]);
    }
    select->out = fm_shape(op, 1, count, labels);
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    Select *select = op->state;
    (void)rows;
    for (int i = 0; i < op->out.columns; i++)
        select->out[i] = values[select->indices[i]];
    fm_emit(op, time, select->out, 1);
}

FM_OPERATOR(lfo_select) = {
    .name = "Select",
    .doc = "Picks elements of a vector, with their labels.",
    FM_OPTIONS(options),
    .state_size = sizeof(Select),
    .setup = setup,
    .frame = frame,
};
