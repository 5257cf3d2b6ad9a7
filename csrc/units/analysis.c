#include "units/analysis.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_RENEWALS = 64, ORDER_BYTES = 1 << 17, MOST_RING_BYTES = 1 << 26 };

/* A trigger holds where a signal is not 0, yet a stream among a score's sounds must not be heard.
 */
#define FAINT 1e-20f

typedef enum { SET, RENEW, SHOW } OrderKind;

/* In the ring, `size` floats follow it. */
typedef struct {
    int64_t due;
    OrderKind kind;
    int element, option, size;
    double number;
    FmAnalysis *fresh;
} Order;

struct FmProbeRun {
    FmProbe *probe;
    FmRing orders, records, retired;
    atomic_int lost;

    /* [control] */
    FmProbeRun *next;
    const FmAnalysis *newest;
    FmAttributes input;
    int renewals;  /* graphs that were sent, and whose forerunners have not come back */
    bool outdated; /* an order found no room, so it needs a whole new graph */
    FmRecord peeked;
    bool has_peeked;
    float *read_values;
    int size; /* of a frame that comes out */

    /* [audio] */
    FmAnalysis *analysis;
    Order order; /* taken from the ring, but not due yet */
    bool has_order, running, pulse, tap_down, samples_channels;
    bool is_idle; /* it has no graph, and only shows what it is given */
    double rate;
    int64_t position, now, began, sampled, taps;
    float audio[FM_SLICE], held[FM_MOST_WATCHED];
    int filled;
    char *staged;
};

FmProbe *fm_probe_new(void)
{
    FmProbe *probe = calloc(1, sizeof *probe);
    if (probe)
        probe->references = 1;
    return probe;
}

void fm_probe_release(FmProbe *probe)
{
    if (probe && !--probe->references)
        free(probe);
}

/* Returns how many it picked. */
static int pick_watched(FmProbe *probe, const float *values, int size, float *picked)
{
    const int count = atomic_load(&probe->watched_count);
    for (int k = 0; k < count; k++) {
        const float x = probe->watched[k] < size ? fm_finite(values[probe->watched[k]]) : 0;
        picked[k] = FM_MAX(FM_MIN(x, FM_LOUDEST), -FM_LOUDEST);
    }
    return count;
}

static void receive(void *context, double time, const float *values, int rows)
{
    FmProbeRun *run = context;
    const FmRecord record = {time, run->now, rows,
                             rows * fm_analysis_output(run->analysis)->columns};
    if (!run->probe->relayed) {
        pick_watched(run->probe, values, record.size, run->held);
        run->pulse = true;
    }
    if (!atomic_load(&run->probe->heard))
        return;
    memcpy(run->staged, &record, sizeof record);
    memcpy(run->staged + sizeof record, values, (size_t)record.size * sizeof *values);
    if (!fm_ring_write(&run->records, run->staged,
                       sizeof record + (size_t)record.size * sizeof *values))
        atomic_fetch_add(&run->lost, 1);
}

static void feed_audio(FmProbeRun *run)
{
    fm_analysis_frames(run->analysis,
                       &(FmFrames){0, run->position - run->filled, run->filled, run->audio});
    run->filled = 0;
}

static void end_stream(FmProbeRun *run)
{
    if (!run->running)
        return;
    if (run->filled)
        feed_audio(run);
    fm_analysis_finish(run->analysis, (double)run->position / run->rate);
    run->running = false;
}

static void obey(FmProbeRun *run)
{
    const Order *order = &run->order;
    if (order->kind == SET) {
        fm_analysis_set(run->analysis, order->element, order->option, order->number);
    } else if (order->kind == RENEW) {
        fm_analysis_carry_over(order->fresh, run->analysis, order->element);
        fm_ring_write(&run->retired, &run->analysis, 1);
        run->analysis = order->fresh;
    } else {
        fm_ring_read(&run->orders, run->held, (size_t)order->size * sizeof(float));
        run->pulse |= order->due >= run->began;
    }
}

/* Returns the frame on which the next order is due. */
static int64_t obey_orders(FmProbeRun *run)
{
    while (run->has_order || fm_ring_read(&run->orders, &run->order, sizeof run->order)) {
        run->has_order = run->order.due > run->now;
        if (run->has_order)
            return run->order.due;
        obey(run);
    }
    return INT64_MAX;
}

static void tap(FmProbeRun *run)
{
    const double time = (double)run->position / run->rate;
    fm_analysis_boundary(run->analysis, (FmBoundary){FM_SEGMENT_END, time, .id = run->taps});
    fm_analysis_boundary(run->analysis,
                         (FmBoundary){FM_SEGMENT_START, time, time, .id = ++run->taps});
}

static void sample_channels(FmProbeRun *run, const FmOp *op, int i)
{
    const double rate = fm_analysis_input(run->analysis)->rate;
    if ((double)run->position < floor((double)run->sampled * run->rate / rate + 0.5))
        return;
    float values[FM_MOST_CHANNELS];
    for (int c = 0; c < op->inputs; c++)
        values[c] = op->audio[c][i];
    fm_analysis_frame(run->analysis, (double)run->sampled++ / rate, values, 1);
}

/* Audio reaches the graph in whole slices of the run's own, so what comes out lands on the same
 * frame however the calls are divided. */
static void process(FmOp *op, int from, int to)
{
    FmProbeRun *run = *(FmProbeRun **)op->state;
    int64_t due = 0;
    for (int i = from; i < to; i++) {
        run->now = op->context->frame + i;
        run->began = FM_MIN(run->began, run->now);
        if (run->now >= due)
            due = obey_orders(run);
        const bool tap_down = fm_value(op, 0, i) > 0;
        if (tap_down && !run->tap_down)
            tap(run);
        run->tap_down = tap_down;
        if (run->samples_channels)
            sample_channels(run, op, i);

        op->out[0][i] = run->pulse ? FAINT : 0;
        op->out[1][i] = run->pulse;
        run->pulse = false;
        for (int c = FM_PROBE_PULSES; c < op->outputs; c++)
            op->out[c][i] = run->held[c - FM_PROBE_PULSES];

        run->position++;
        if (run->samples_channels || run->is_idle)
            continue;
        float sum = op->audio[0][i];
        for (int c = 1; c < op->inputs; c++)
            sum += op->audio[c][i];
        run->audio[run->filled++] = sum / (float)op->inputs;
        if (run->filled == FM_SLICE)
            feed_audio(run);
    }
}

static void start(FmOp *op, int lane, FmStart from)
{
    FmProbeRun *run = *(FmProbeRun **)op->state;
    (void)lane;
    end_stream(run);
    fm_analysis_reset(run->analysis);
    memset(run->held, 0, sizeof run->held);
    run->running = true;
    run->pulse = run->tap_down = false;
    run->position = from.skip;
    run->began = INT64_MAX;
    run->sampled =
        (int64_t)ceil((double)from.skip * fm_analysis_input(run->analysis)->rate / run->rate);
}

static void close_retired(FmProbeRun *run)
{
    for (FmAnalysis *old; fm_ring_read(&run->retired, &old, 1); run->renewals--)
        fm_analysis_close(old);
}

static void close_run(void *closed)
{
    FmProbeRun *run = closed, **link = &run->probe->runs;
    run->now = INT64_MAX;
    obey_orders(run);
    close_retired(run);
    fm_analysis_close(run->analysis);
    while (*link != run)
        link = &(*link)->next;
    *link = run->next;
    fm_probe_release(run->probe);
}

static void open_run(void *state, const FmSetup *setup, FmArena *arena)
{
    FmProbe *probe = (FmProbe *)setup->data;
    FmProbeRun *run = *(FmProbeRun **)state = FM_NEW(arena, FmProbeRun, 1);
    *run = (FmProbeRun){
        .probe = probe, .next = probe->runs, .input = probe->input, .rate = setup->rate};
    run->samples_channels = probe->input.rate > 0;
    run->is_idle = !probe->count;
    run->input.rate = run->samples_channels ? probe->input.rate : setup->rate;
    if (run->input.rate > setup->rate)
        fm_raise(arena->error, FM_NOWHERE, "its rate (%g) is above the engine's", run->input.rate);
    if (run->samples_channels && setup->inputs != run->input.columns)
        fm_raise(arena->error, FM_NOWHERE, "its input had %d channels, and now has %d",
                 run->input.columns, setup->inputs);
    fm_ring_init(&run->orders, arena, 1, ORDER_BYTES);
    fm_ring_init(&run->retired, arena, sizeof(FmAnalysis *), MOST_RENEWALS);
    fm_arena_defer(arena, close_run, run);
    probe->runs = run;
    probe->references++;

    FmError error = {0};
    run->newest = run->analysis =
        fm_analysis_open(probe->elements, probe->count, &run->input, &error);
    if (!run->analysis)
        fm_raise(arena->error, FM_NOWHERE, "%s", error.message);
    fm_analysis_connect(run->analysis, probe->count ? receive : NULL, run);
    const FmAttributes *out = fm_analysis_output(run->analysis);
    run->size = fm_frame_size(out);
    const size_t bytes = sizeof(FmRecord) + (size_t)run->size * sizeof(float);
    const double frames =
        probe->count ? out->rate + FM_MIN(out->burst, 1024) + 16 : 1; /* a second's */
    fm_ring_init(&run->records, arena, 1, (size_t)fmin(frames * (double)bytes, MOST_RING_BYTES));
    run->staged = FM_NEW(arena, char, bytes);
    run->read_values = FM_NEW(arena, float, run->size);
}

static bool renew(FmProbeRun *run, int64_t due, int changed, FmError *error)
{
    close_retired(run);
    run->outdated =
        run->renewals == MOST_RENEWALS || ORDER_BYTES - fm_ring_count(&run->orders) < sizeof(Order);
    if (run->outdated)
        return true;
    run->input.labels = run->probe->input.labels;
    FmAnalysis *fresh =
        fm_analysis_open(run->probe->elements, run->probe->count, &run->input, error);
    if (fresh && fm_frame_size(fm_analysis_output(fresh)) != run->size) {
        fm_analysis_close(fresh);
        return fm_fail(error, "the size of its frames cannot change while it plays");
    }
    if (fresh) {
        run->renewals++;
        run->newest = fresh;
        fm_ring_write(&run->orders, &(Order){due, RENEW, changed, .fresh = fresh}, sizeof(Order));
    }
    return fresh;
}

bool fm_probe_renew(FmProbe *probe, int64_t due, int changed, FmError *error)
{
    for (FmProbeRun *run = probe->runs; run; run = run->next)
        if (run->analysis && !renew(run, due, run->outdated ? 0 : changed, error))
            return false;
    return true;
}

void fm_probe_set(FmProbe *probe, int64_t due, int element, int option, double number)
{
    for (FmProbeRun *run = probe->runs; run; run = run->next)
        run->outdated |= !fm_ring_write(
            &run->orders, &(Order){due, SET, element, option, .number = number}, sizeof(Order));
}

void fm_probe_show(FmProbe *probe, int64_t due, const float *values, int size)
{
    struct {
        Order order;
        float values[FM_MOST_WATCHED];
    } shown = {.order = {due, .kind = SHOW}};
    shown.order.size = pick_watched(probe, values, size, shown.values);
    for (FmProbeRun *run = probe->runs; run; run = run->next)
        fm_ring_write(&run->orders, &shown,
                      sizeof(Order) + (size_t)shown.order.size * sizeof(float));
}

static FmProbeRun *earliest(FmProbe *probe, int64_t until)
{
    FmProbeRun *first = NULL;
    for (FmProbeRun *run = probe->runs; run; run = run->next) {
        if (!run->has_peeked && run->staged)
            run->has_peeked = fm_ring_read(&run->records, &run->peeked, sizeof run->peeked);
        if (run->has_peeked && run->peeked.frame < (first ? first->peeked.frame : until))
            first = run;
    }
    return first;
}

int fm_probe_drain(FmProbe *probe, int64_t until, FmRecordTaker take, void *context)
{
    int lost = 0;
    for (FmProbeRun *run; (run = earliest(probe, until));) {
        run->has_peeked = false;
        fm_ring_read(&run->records, run->read_values, (size_t)run->peeked.size * sizeof(float));
        take(context, &run->peeked, run->read_values);
    }
    for (FmProbeRun *run = probe->runs; run; run = run->next) {
        lost += atomic_exchange(&run->lost, 0);
        close_retired(run);
        if (run->outdated)
            renew(run, 0, 0, &(FmError){0});
    }
    return lost;
}

double fm_probe_finish(FmProbe *probe)
{
    double end = 0;
    for (FmProbeRun *run = probe->runs; run; run = run->next) {
        end_stream(run);
        end = fmax(end, (double)run->position / run->rate);
    }
    return end;
}

const FmAnalysis *fm_probe_analysis(const FmProbe *probe)
{
    return probe->runs ? probe->runs->newest : NULL;
}

static int width(const FmSetup *setup)
{
    return FM_PROBE_PULSES + atomic_load(&((FmProbe *)setup->data)->watched_count);
}

static const FmParam params[] = {{.name = "taps", .abrupt = true}};

FM_PLAIN_UNIT(analysis) = {
    .name = "analysis",
    FM_PARAMS(params),
    .inputs = FM_ALL_CHANNELS,
    .state_size = sizeof(FmProbeRun *),
    .width = width,
    .open = open_run,
    .start = start,
    .process = process,
};
