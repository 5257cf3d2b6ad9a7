#include "dsp/cycle.h"
#include "dsp/maths.h"
#include "units/oscillator.h"

enum { TABLE = AMP + 1, NAIVE };

typedef struct {
    FmOscillator oscillator;
    const float *samples;
    int count;
    const FmCycle *cycle;
} Wavetable;

static void open_table(void *state, const FmSetup *setup, FmArena *arena)
{
    static const float sine[] = {0, 1, 0, -1}, silence[] = {0};
    const FmSamples *table = setup->samples[TABLE];
    Wavetable *w = state;
    *w = (Wavetable){.samples = table ? silence : sine, .count = table ? 1 : FM_COUNT(sine)};
    if (table && table->frames > 1 << 24)
        fm_raise(arena->error, FM_NOWHERE,
                 "Wavetable: the table is one cycle, but has %lld frames; use Sampler",
                 (long long)table->frames);
    if (table && table->frames)
        *w = (Wavetable){.samples = table->channels[0], .count = (int)table->frames};
    if (setup->numbers[NAIVE] == 0)
        w->cycle = fm_cycle(w->samples, w->count, arena);
}

static void start(FmOp *op, int lane, FmStart start)
{
    ((Wavetable *)op->state)->oscillator = (FmOscillator){0};
    op->changed = true;
    fm_oscillator_start(op, lane, start);
}

/* Fades between the two richest levels that cannot alias, so that a sweep has no steps. */
FM_INLINE lanes smooth(const FmOp *op, int frame, uint_lanes phase, lanes period)
{
    (void)frame;
    const FmCycle *cycle = ((const Wavetable *)op->state)->cycle;
    const float place = FM_MAX(FM_CYCLE_LEVELS_AN_OCTAVE * fm_log2(period / 2), 0);
    const int level = (int)place;
    if (level >= cycle->top)
        return fm_cycle_at(&cycle->levels[cycle->top], phase);
    const float duller = fm_cycle_at(&cycle->levels[level], phase);
    return duller +
           (fm_cycle_at(&cycle->levels[level + 1], phase) - duller) * (place - (float)level);
}

FM_INLINE lanes naive(const FmOp *op, int frame, uint_lanes phase, lanes period)
{
    (void)frame, (void)period;
    const Wavetable *w = op->state;
    const uint64_t place = (uint64_t)phase * (uint64_t)w->count;
    const int at = (int)(place >> 32);
    const float next = w->samples[at + 1 < w->count ? at + 1 : 0];
    return w->samples[at] + (next - w->samples[at]) * ((float)(uint32_t)place * 0x1p-32f);
}

static void process(FmOp *op, int from, int to)
{
    if (fm_setting(op, NAIVE))
        fm_oscillate(op, from, to, naive, fm_port(op, AMP));
    else
        fm_oscillate(op, from, to, smooth, fm_port(op, AMP));
}

static const FmParam params[] = {
    FM_FREQUENCY_PARAM,
    FM_AMP_PARAM,
    {.name = "table",
     .doc = "One cycle: a list of numbers, or the first channel of a Buffer or a Sound. Without "
            "it, a sine.",
     .kind = FM_PARAM_SAMPLES},
    {.name = "naive",
     .doc = "Straight lines between the points, which alias; for slow modulation.",
     .kind = FM_PARAM_FLAG},
};

FM_PLAIN_UNIT(wavetable) = {
    .name = "Wavetable",
    .doc = "Repeats the smooth curve through a table's points, band-limited at any pitch.",
    .example = "Wavetable(110, 0.2, { 0, 1, 0.3, 0.6, 0, -0.2, -1, -0.7 })",
    FM_PARAMS(params),
    .outputs = 1,
    .state_size = sizeof(Wavetable),
    .open = open_table,
    .start = start,
    .process = process,
};
