/* A LADSPA or LV2 plug-in as a unit. Many ramp or measure over a call, so each call is given the
 * same number of frames, whatever the slices are. That costs one frame less than a block. */
#include <math.h>
#include <string.h>

#include "base/map.h"
#include "hosts/spare.h"

enum { MOST_LATENCY = 1 << 20 };

typedef struct {
    const FmHosted *hosted;
    FmInstance *instance;
    FmSpare *spare;
    int filled; /* frames of the present block */
    bool used, fresh;
} Running;

static void set_control(const FmHosted *hosted, FmInstance *instance, int param, float value,
                        float rate)
{
    const int control = hosted->controls[param];
    *instance->controls[control] =
        fm_plugin_fit(&hosted->plugin->controls.items[control], value, rate);
}

static FmInstance *open_instance(const FmSetup *setup, FmArena *arena)
{
    const FmHosted *hosted = setup->data;
    FmInstance *instance = fm_plugin_open(hosted->plugin, setup->rate, hosted->block, arena);
    for (int i = 0; i < hosted->unit.param_count; i++)
        if (fabs(setup->numbers[i]) < FM_LOUDEST) /* a signal leaves the default */
            set_control(hosted, instance, i, (float)setup->numbers[i], (float)setup->rate);
    hosted->plugin->kind->reset(instance);
    return instance;
}

typedef struct {
    const FmSetup *setup;
    FmArena arena;
    float latency;
} Probe;

/* A plug-in reports its latency only once it has run. */
static void probe_latency(void *argument)
{
    Probe *probe = argument;
    const FmHosted *hosted = probe->setup->data;
    FmInstance *instance = open_instance(probe->setup, &probe->arena);
    if (!instance->latency)
        return;
    hosted->plugin->kind->run(instance, hosted->block);
    probe->latency = *instance->latency;
}

static int latency(const FmSetup *setup)
{
    FmHosted *hosted = (FmHosted *)setup->data;
    uint64_t key = fm_hash(0, (uint64_t)setup->rate), bits;
    for (int i = 0; i < hosted->unit.param_count; i++) {
        memcpy(&bits, &setup->numbers[i], sizeof bits);
        key = fm_hash(key, bits);
    }
    if (key != hosted->latency_key) {
        FmError error = {0};
        Probe probe = {.setup = setup, .arena.error = &error};
        fm_try(&error, probe_latency, &probe); /* `open` will meet any error again */
        fm_arena_free(&probe.arena);
        hosted->latency = (int)lrintf(fminf(fmaxf(probe.latency, 0), MOST_LATENCY));
        hosted->latency_key = key;
    }
    return hosted->latency + hosted->block - 1;
}

static void open_plugin(void *state, const FmSetup *setup, FmArena *arena)
{
    Running *running = state;
    *running = (Running){.hosted = setup->data, .instance = open_instance(setup, arena)};
    running->spare = fm_spare_new(open_instance(setup, arena), arena);
}

static void start(FmOp *op, int lane, FmStart start)
{
    (void)lane;
    Running *running = op->state;
    const size_t bytes = (size_t)running->hosted->block * sizeof(float);
    if (running->used)
        running->instance = fm_spare_swap(running->spare, running->instance, op->context->offline);
    memset(running->instance->in, 0, (size_t)op->inputs * bytes);
    memset(running->instance->out, 0, (size_t)op->outputs * bytes);
    running->filled = (int)(start.skip % running->hosted->block);
    running->used = false;
    running->fresh = true;
}

/* A sample that is not finite could make a plug-in read outside its tables. */
static void feed(float *restrict block, const float *in, int count)
{
    for (int i = 0; i < count; i++)
        block[i] = fabsf(in[i]) < FM_LOUDEST ? in[i] : 0;
}

static void process(FmOp *op, int from, int to)
{
    Running *running = op->state;
    const FmHosted *hosted = running->hosted;
    FmInstance *instance = running->instance;
    const int block = hosted->block;
    for (int count; from < to; from += count) {
        const int at = running->filled;
        count = FM_MIN(to - from, block - at);
        const bool is_full = at + count == block;
        for (int i = 0; (at == 0 || running->fresh) && i < hosted->unit.param_count; i++)
            set_control(hosted, instance, i, fm_value(op, i, from), op->context->rate);
        for (int c = 0; c < op->inputs; c++)
            feed(instance->in + c * block + at, op->audio[c] + from, count);
        for (int c = 0; c < op->outputs; c++)
            memcpy(op->out[c] + from, instance->out + c * block + at + 1,
                   (size_t)(count - is_full) * sizeof(float));
        if (is_full)
            hosted->plugin->kind->run(instance, block);
        for (int c = 0; is_full && c < op->outputs; c++)
            op->out[c][from + count - 1] = instance->out[c * block];
        running->filled = is_full ? 0 : at + count;
        running->used |= is_full;
        running->fresh = false;
    }
}

void fm_plugin_complete(FmHosted *hosted)
{
    FmUnit *unit = &hosted->unit;
    unit->risky = true;
    unit->state_size = sizeof(Running);
    unit->latency = latency;
    unit->ring = unit->inputs ? fm_hosted_ring : NULL;
    unit->open = open_plugin;
    unit->start = start;
    unit->process = process;
}
