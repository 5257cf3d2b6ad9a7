#include "analysis/kit.h"

enum { COLUMNS, LABELS, ROWS };

static const FmOption options[] = {
    FM_WORDS("columns", "Indices from 0, or labels, in the order wanted; all by default."),
    FM_WORDS("cols", "The same, used if columns is empty."),
    FM_NUMBERS("rows", "Indices from 0; all by default."),
};

typedef struct {
    int *columns, *rows; /* without `rows`, all that a frame has */
    float *out;
} Select;

static void setup(FmOperator *op)
{
    Select *select = op->state;
    const FmSetting *words = &op->settings[op->settings[COLUMNS].count ? COLUMNS : LABELS];
    const FmSetting *rows = &op->settings[ROWS];
    const int width = words->count ? words->count : op->in.columns;
    const char **labels = FM_ARRAY(op, const char *, width);
    select->columns = FM_ARRAY(op, int, width);
    for (int c = 0; c < width; c++) {
        select->columns[c] = words->count ? fm_column_named(op, words->words[c]) : c;
        labels[c] = op->in.labels ? op->in.labels[select->columns[c]] : "";
    }
    select->rows = rows->count ? FM_ARRAY(op, int, rows->count) : NULL;
    for (int r = 0; r < rows->count; r++)
        select->rows[r] = fm_index_among(op, rows->numbers[r], op->in.rows, "row");
    select->out = fm_shape(op, rows->count ? rows->count : op->in.rows, width, labels);
    if (!rows->count) {
        op->out.domain = op->in.domain;
        op->out.sliced = op->in.sliced;
        op->out.variable_rows = op->in.variable_rows;
    }
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    const Select *select = op->state;
    const int count = select->rows ? op->out.rows : rows;
    float *out = select->out;
    for (int r = 0; r < count; r++) {
        const int row = select->rows ? select->rows[r] : r;
        for (int c = 0; c < op->out.columns; c++)
            *out++ = row < rows ? values[row * op->in.columns + select->columns[c]] : 0;
    }
    fm_emit(op, time, select->out, count);
}

FM_OPERATOR(select) = {
    .name = "select",
    .doc = "Picks columns and rows.",
    FM_OPTIONS(options),
    .state_size = sizeof(Select),
    .any_rows = true,
    .setup = setup,
    .frame = frame,
};
