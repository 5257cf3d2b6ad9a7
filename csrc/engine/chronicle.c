#include "engine/chronicle.h"

#include <string.h>

#include "score/sync.h"

enum { MOST_PASSES = 512, MOST_SPARE = 1 << 18, MOST_MEASURED = 2000 };

static FmChronicle *chronicle_of(const FmScheduler *s)
{
    return FM_OWNER(s->listener, FmChronicle, listener);
}

/* Only the nodes of a plan that can be edited have keys. */
static uint64_t key_of(const FmNode *node)
{
    return node->key ? node->key : FM_KEY(node);
}

/* NULL for a node that joined the score later. */
static FmHistory *history_of(const FmChronicle *chronicle, const FmNode *node)
{
    return fm_map_get(&chronicle->by_key, key_of(node));
}

static FmPass *add_pass(FmChronicle *chronicle, FmHistory *history, int64_t frame)
{
    if (history->count++ && (history->count > MOST_PASSES || !chronicle->spare_count))
        return NULL;
    FmPass *pass = history->first ? &chronicle->spare[--chronicle->spare_count]
                                  : &chronicle->firsts[history - chronicle->histories.items];
    *pass = (FmPass){
        .start = frame, .stop = FM_NO_FRAME, .earliest = FM_NO_FRAME, .latest = FM_NO_FRAME};
    if (!history->first)
        chronicle->last_news = frame;
    *(history->last ? &history->last->next : &history->first) = pass;
    return history->last = pass;
}

static void read_clock(FmPass *pass, const FmClock *clock, FmDate date)
{
    pass->seconds = (double)(fm_clock_time(clock, date) / clock->base->second);
    pass->beats = (double)((fm_clock_position(clock, date) - pass->origin) / fm_beat(clock));
}

static void started(FmScheduler *s, FmNode *node)
{
    FmChronicle *chronicle = chronicle_of(s);
    chronicle->original->started(s, node);
    FmHistory *history = node->ghost ? NULL : history_of(chronicle, node);
    FmPass *pass = history ? history->open = add_pass(chronicle, history, s->frame) : NULL;
    if (!pass)
        return;
    pass->origin = fm_clock_position(&node->clock, s->now);
    pass->bar = (double)(node->clock.bar / fm_beat(&node->clock));
    if (node->end && node->step.set)
        pass->earliest = node->step.frame;
    if (node->end && node->limit.set)
        pass->latest = node->limit.frame;
}

static void stopped(FmScheduler *s, FmNode *node, FmDate release)
{
    FmChronicle *chronicle = chronicle_of(s);
    chronicle->original->stopped(s, node, release);
    FmHistory *history = node->ghost ? NULL : history_of(chronicle, node);
    if (!history)
        return;
    history->last_stop = s->frame;
    if (!history->open)
        return;
    if (history->open == history->first)
        chronicle->last_news = s->frame;
    history->open->stop = s->frame;
    history->open->timed_out = node->end && node->cause.timed_out;
    history->open->cut = node->end && !node->end->shared && !node->end->over;
    read_clock(history->open, &node->clock, s->now);
    history->open = NULL;
}

static void skipped(FmScheduler *s, FmNode *node)
{
    FmChronicle *chronicle = chronicle_of(s);
    chronicle->original->skipped(s, node);
    FmHistory *history = history_of(chronicle, node);
    FmPass *pass = history ? add_pass(chronicle, history, s->frame) : NULL;
    if (pass)
        pass->skipped = true, pass->stop = s->frame;
}

/* A change of tempo or speed may have moved the min that was foreseen at the start. */
static void armed(FmScheduler *s, FmSync *sync, bool is_armed)
{
    FmChronicle *chronicle = chronicle_of(s);
    chronicle->original->armed(s, sync, is_armed);
    FmHistory *history = is_armed && !sync->shared ? history_of(chronicle, sync->owner) : NULL;
    if (history && history->open)
        history->open->earliest = s->frame;
}

static void halve_columns(FmChronicle *chronicle)
{
    chronicle->column_frames *= 2;
    FM_EACH (history, chronicle->histories) {
        float *peaks = history->peaks;
        if (!peaks)
            continue;
        for (int i = 0; i < FM_COLUMNS / 2; i++)
            peaks[i] = fmaxf(peaks[2 * i], peaks[2 * i + 1]);
        memset(peaks + FM_COLUMNS / 2, 0, FM_COLUMNS / 2 * sizeof *peaks);
    }
}

static void measure_runs(const FmChronicle *chronicle, const FmChain *runs, int64_t column,
                         int frames)
{
    for (FmLink *link = runs->first; link; link = link->next) {
        const FmRun *run = FM_OWNER(link, FmRun, link);
        const FmHistory *history = history_of(chronicle, run->track->node);
        if (history && history->peaks) {
            float peak = history->peaks[column];
            for (int c = 0; c < run->track->width; c++)
                for (int i = 0; i < frames; i++)
                    peak = FM_MAX(peak, fabsf(run->output[c * FM_SLICE + i]));
            history->peaks[column] = peak;
        }
        for (int slot = 0; slot < run->track->slot_count; slot++)
            measure_runs(chronicle, &run->slots[slot], column, frames);
    }
}

static void measure(FmObserver *observer, FmEngine *engine, const float *output, int frames)
{
    FmChronicle *chronicle = FM_OWNER(observer, FmChronicle, observer);
    if (!output)
        return;
    while (engine->frame / chronicle->column_frames >= FM_COLUMNS)
        halve_columns(chronicle);
    measure_runs(chronicle, &engine->stage.roots, engine->frame / chronicle->column_frames, frames);
}

static void enlist(FmChronicle *chronicle, FmNodes nodes, int parent)
{
    for (int i = 0; i < nodes.count; i++)
        FM_PUSH(
            &chronicle->engine->arena, chronicle->histories,
            (FmHistory){.node = nodes.nodes[i], .key = key_of(nodes.nodes[i]), .parent = parent});
}

/* Streams are parts of a signal, and have no place of their own in a picture. */
static bool is_drawn(const FmNode *node)
{
    const FmSignal *signal = node->origin, *parent = node->parent ? node->parent->origin : NULL;
    return !signal->passage->is_stream || !parent ||
           (node->index >= 0 && !parent->passage->is_stream);
}

FmChronicle *fm_chronicle_new(FmEngine *engine, bool with_peaks)
{
    FmArena *arena = &engine->arena;
    FmScheduler *s = &engine->stage.scheduler;
    FmChronicle *chronicle = FM_NEW(arena, FmChronicle, 1);
    *chronicle = (FmChronicle){.engine = engine,
                               .listener = *s->listener,
                               .original = s->listener,
                               .observer.slice = measure,
                               .column_frames = FM_SLICE};
    enlist(chronicle, (FmNodes){&engine->plan->root, 1}, -1);
    for (int i = 0; i < chronicle->histories.count; i++) {
        const FmNode *node = chronicle->histories.items[i].node;
        enlist(chronicle, node->children, i);
        enlist(chronicle, node->embedded, i);
    }
    int measured = 0;
    FM_EACH (history, chronicle->histories) {
        const FmNode *node = history->node;
        fm_map_set(&chronicle->by_key, arena, history->key, history);
        chronicle->spare_count += node->in_loop ? MOST_PASSES : 0;
        if (with_peaks && node->track && is_drawn(node) && measured++ < MOST_MEASURED)
            history->peaks = FM_NEW(arena, float, FM_COLUMNS);
    }
    chronicle->spare_count = FM_MIN(chronicle->spare_count, MOST_SPARE);
    chronicle->spare = FM_NEW(arena, FmPass, chronicle->spare_count);
    chronicle->firsts = FM_NEW(arena, FmPass, chronicle->histories.count);

    chronicle->listener.started = started;
    chronicle->listener.stopped = stopped;
    chronicle->listener.skipped = skipped;
    chronicle->listener.armed = armed;
    s->listener = &chronicle->listener;
    if (with_peaks)
        fm_chain_join(&engine->observers, &chronicle->observer.link);
    return chronicle;
}

void fm_chronicle_update(const FmChronicle *chronicle, const FmHistory *history)
{
    const FmEngine *engine = chronicle->engine;
    const FmNode *node =
        engine->plan->is_live ? fm_map_get(&engine->plan->nodes, history->key) : history->node;
    if (history->open && node && node->clock.base)
        read_clock(history->open, &node->clock, (FmDate)engine->frame * node->clock.base->frame);
}
