/* A Faust program along time. It reads its sliders once a call, so a call ends wherever one of them
 * changes. */
#include "hosts/faust.h"

typedef struct {
    const FmHosted *hosted;
    FmInstance *instance;
    bool used;
} Running;

static int latency(const FmSetup *setup)
{
    return ((const FmHosted *)setup->data)->latency;
}

static void open_program(void *state, const FmSetup *setup, FmArena *arena)
{
    const FmHosted *hosted = setup->data;
    *(Running *)state = (Running){
        .hosted = hosted, .instance = fm_plugin_open(hosted->plugin, setup->rate, 0, arena)};
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane, (void)start;
    Running *running = op->state;
    if (running->used)
        fm_faust_clear(running->instance);
    running->used = false;
}

static void set_controls(const FmOp *op, uint64_t which, int frame)
{
    const Running *running = op->state;
    const FmPlugin *plugin = running->instance->plugin;
    for (; which; which &= which - 1) {
        const int param = __builtin_ctzll(which), control = running->hosted->controls[param];
        *running->instance->controls[control] = fm_plugin_fit(
            &plugin->controls.items[control], fm_value(op, param, frame), op->context->rate);
    }
}

static int next_change(const FmOp *op, int from, int to)
{
    for (uint64_t moving = op->moving; moving; moving &= moving - 1) {
        const float *values = op->in[__builtin_ctzll(moving)];
        int end = from + 1;
        while (end < to && values[end] == values[from])
            end++;
        to = end;
    }
    return to;
}

static void process(FmOp *op, int from, int to)
{
    Running *running = op->state;
    const int count = running->hosted->unit.param_count;
    float *in[FM_MOST_CHANNELS], *out[FM_MOST_CHANNELS];
    running->used = true;
    if (fm_changed(op) && count)
        set_controls(op, UINT64_MAX >> (FM_MOST_PARAMS - count), from);
    for (int end; from < to; from = end) {
        end = next_change(op, from, to);
        set_controls(op, op->moving, from);
        for (int c = 0; c < op->inputs; c++)
            in[c] = (float *)op->audio[c] + from;
        for (int c = 0; c < op->outputs; c++)
            out[c] = op->out[c] + from;
        fm_faust_compute(running->instance, end - from, in, out);
    }
}

void fm_faust_complete(FmHosted *hosted)
{
    FmUnit *unit = &hosted->unit;
    unit->risky = true;
    unit->state_size = sizeof(Running);
    unit->latency = hosted->latency ? latency : NULL;
    unit->ring = unit->inputs ? fm_hosted_ring : NULL;
    unit->open = open_program;
    unit->start = start;
    unit->process = process;
}
