#include "analysis/kit.h"

enum { STARTS, ENDS };

static const FmOption options[] = {
    FM_NUMBERS("starts", "Where segments start, in rising order.", .unit = "s"),
    FM_NUMBERS("ends",
               "Where each ends; one that is missing, or not after its start, is the next "
               "start.",
               .unit = "s"),
};

typedef struct {
    FmBoundary *boundaries; /* in order of time */
    int count, next;
} Markers;

static void insert(Markers *markers, FmBoundary boundary)
{
    int at = markers->count++;
    for (; at && markers->boundaries[at - 1].time > boundary.time; at--)
        markers->boundaries[at] = markers->boundaries[at - 1];
    markers->boundaries[at] = boundary;
}

static void setup(FmOperator *op)
{
    Markers *markers = op->state;
    const FmSetting *starts = &op->settings[STARTS], *ends = &op->settings[ENDS];
    markers->boundaries = FM_ARRAY(op, FmBoundary, 2 * starts->count);
    for (int i = 0; i < starts->count; i++) {
        const double start = starts->numbers[i];
        const double next = i + 1 < starts->count ? starts->numbers[i + 1] : INFINITY;
        if (next < start)
            fm_refuse(op, "starts must rise, but %g follows %g", next, start);
        const double end = i < ends->count && ends->numbers[i] > start ? ends->numbers[i] : next;
        insert(markers, (FmBoundary){FM_SEGMENT_START, start, start, .id = i});
        insert(markers, (FmBoundary){FM_SEGMENT_END, end, .id = i});
    }
    op->out.segmented = op->gathered;
    if (op->gathered)
        return;
    fm_shape(op, 0, 0, NULL);
    op->out.irregular = true;
    op->out.burst = starts->count;
}

static void reset(FmOperator *op)
{
    ((Markers *)op->state)->next = 0;
}

static void send_until(FmOperator *op, double time)
{
    Markers *markers = op->state;
    while (markers->next < markers->count && markers->boundaries[markers->next].time <= time) {
        const FmBoundary boundary = markers->boundaries[markers->next++];
        if (op->gathered)
            fm_emit_boundary(op, boundary);
        else if (boundary.kind == FM_SEGMENT_START)
            fm_emit(op, boundary.time, &(float){0}, 0);
    }
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    send_until(op, time + FM_SAME_TIME);
    if (op->gathered)
        fm_emit(op, time, values, rows);
}

static void finish(FmOperator *op, double end)
{
    send_until(op, end - FM_SAME_TIME);
}

FM_OPERATOR(markers) = {
    .name = "markers",
    .doc = "Segments at given times. The segments may overlap.",
    FM_OPTIONS(options),
    .state_size = sizeof(Markers),
    .any_rows = true,
    .segments = true,
    .setup = setup,
    .reset = reset,
    .frame = frame,
    .finish = finish,
};
