#include "engine/engine.h"

#include <stdlib.h>
#include <string.h>

#include "base/cpu.h"
#include "score/fade.h"

enum { LEAST_NOTICES = 16384, CLOCK_REPORTS = 4 * FM_SLICE };

void fm_engine_watch_edges(FmEngine *engine)
{
    FM_EACH (edge, engine->plan->edges) {
        (*edge)->held =
            fm_program_holds(&(*edge)->program, (FmCause){engine->stage.scheduler.serial, false});
        fm_chain_join(&engine->stage.scheduler.edges, &(*edge)->link);
    }
}

static void prepare(void *argument)
{
    FmEngine *engine = argument;
    FmScheduler *s = &engine->stage.scheduler;
    FmPlan *plan = engine->plan;
    fm_ring_init(&engine->commands, &engine->arena, sizeof(FmOrder), FM_MOST_COMMANDS);
    fm_ring_init(&engine->notices, &engine->arena, sizeof(FmNotice),
                 LEAST_NOTICES + FM_KEPT_NOTICES + 4 * (size_t)plan->reporting_nodes);
    engine->pending = FM_NEW(&engine->arena, FmCommand, FM_MOST_COMMANDS);
    s->fibers = plan->is_live ? FM_NEW(&engine->arena, FmFiberPool, 1) : NULL;
    engine->latency = plan->latency;
    fm_engine_watch_edges(engine);
    fm_node_cue(s, plan->root, (FmCause){0});
}

FmEngine *fm_engine_new(FmSignal *root, FmPlanSettings settings, FmError *error)
{
    FmEngine *engine = calloc(1, sizeof *engine);
    if (!engine) {
        fm_fail(error, "out of memory");
        return NULL;
    }
    engine->arena.error = &engine->error;
    engine->ended = FM_NO_FRAME;
    engine->stage.context = (FmContext){
        .rate = (float)settings.rate, .offline = settings.offline, .fault = fm_engine_fault};
    fm_scheduler_init(&engine->stage.scheduler, settings.rate, &fm_engine_listener);
    settings.context = &engine->stage.context;
    engine->plan = fm_plan_new(root, &settings, &engine->error);
    if (engine->plan)
        fm_chain_join(&engine->editions, &engine->plan->in_editions);
    if (!engine->plan || !fm_try(&engine->error, prepare, engine)) {
        fm_fail(error, "%s", engine->error.message);
        fm_engine_free(engine);
        return NULL;
    }
    engine->width = FM_MAX(engine->plan->width, 1);
    return engine;
}

void fm_engine_free(FmEngine *engine)
{
    if (!engine)
        return;
    while (engine->editions.first)
        fm_plan_free(FM_OWNER(engine->editions.first, FmPlan, in_editions));
    fm_arena_free(&engine->arena);
    free(engine);
}

/* The next frame at which an input or an edit arrives. */
static int64_t next_command(const FmEngine *engine)
{
    int64_t next = engine->cues_left ? engine->cues->frame : FM_NO_FRAME;
    return engine->pending_count ? FM_MIN(next, engine->pending[engine->pending_count - 1].frame)
                                 : next;
}

static int64_t next_event(const FmEngine *engine)
{
    int64_t due = fm_scheduler_next(&engine->stage.scheduler), arriving = next_command(engine);
    return FM_MIN(due, arriving);
}

static void settle(FmEngine *engine)
{
    FmScheduler *s = &engine->stage.scheduler;
    const int64_t frame = engine->frame;
    bool samples_curves = s->moving.first && frame % FM_SLICE == 0;
    if (engine->settled ||
        (next_event(engine) > frame && !engine->stage.taps.first && !samples_curves))
        return;
    engine->settled = true;
    fm_scheduler_reach(s, frame);
    fm_engine_apply_edits(engine);
    fm_scheduler_open(s);
    if (samples_curves)
        fm_writers_sample(s);
    if (samples_curves && engine->plan->is_live && frame % CLOCK_REPORTS == 0)
        fm_engine_report_curves(engine);
    fm_taps_deliver(&engine->stage.taps, s);
    fm_engine_apply_inputs(engine);
    fm_scheduler_close(s);
}

/* Mono goes to every channel, one channel takes the mean, and other widths are cut or padded. */
static void interleave(const FmEngine *engine, float *output, int frames)
{
    const FmLink *root = engine->stage.roots.first;
    const int width = engine->width, made = root ? engine->plan->width : 0;
    const float *channels = root ? FM_OWNER(root, const FmRun, link)->output : NULL;
    if (made < width && made != 1)
        memset(output, 0, (size_t)(frames * width) * sizeof *output);
    for (int c = 0; c < (made == 1 ? width : FM_MIN(made, width)); c++)
        for (int i = 0; i < frames; i++)
            output[i * width + c] = channels[(made == 1 ? 0 : c * FM_SLICE) + i] + 0.0f; /* no -0 */
    for (int i = 0; width == 1 && made > 1 && i < frames; i++) {
        for (int c = 1; c < made; c++)
            output[i] += channels[c * FM_SLICE + i];
        output[i] /= (float)made;
    }
}

/* Computes the runs of one edition: its root, or the orphans that are left of it. */
static void render_edition(const FmPlan *plan, FmRun *root, int frames)
{
    FM_EACH (bus, plan->buses)
        memset((*bus)->samples, 0, (size_t)(*bus)->width * FM_SLICE * sizeof(float));
    for (int stage = 0; stage < plan->stage_count; stage++) {
        if (root)
            fm_run_render(root, stage, frames);
        for (FmLink *link = plan->orphans.first; link; link = link->next)
            fm_run_render(FM_OWNER(link, FmRun, in_orphans), stage, frames);
    }
}

/* Computes up to `most` frames, as far as the next event, and returns how many. */
static int run_slice(FmEngine *engine, const float *input, float *output, int most)
{
    FmStage *stage = &engine->stage;
    const int64_t frame = stage->context.frame = engine->frame;
    settle(engine);
    fm_all_fades_aim(&stage->scheduler, frame, frame + FM_SLICE + 1);
    stage->next_cut = frame + FM_MIN(most, FM_SLICE - frame % FM_SLICE);
    stage->next_cut = FM_MIN(stage->next_cut, next_command(engine));
    fm_runs_prepare(stage, &stage->roots);
    int64_t end = fm_taps_next(&stage->taps, frame, stage->next_cut);
    const int frames = (int)(fm_scheduler_play_ahead(&stage->scheduler, frame, end) - frame);
    if (!stage->roots.first)
        atomic_store_explicit(&engine->finished, true, memory_order_release);

    stage->input = input;
    stage->input_width = engine->input_width;
    fm_writers_fill(&stage->scheduler, frame, frames, FM_SLICE);
    /* Orphans have buses and stages of their own edition, so they are whole before they are mixed.
     */
    for (const FmLink *link = engine->sounding.first; link; link = link->next)
        render_edition(FM_OWNER(link, const FmPlan, sounding), NULL, frames);
    if (stage->roots.first)
        render_edition(engine->plan, FM_OWNER(stage->roots.first, FmRun, link), frames);
    if (output)
        interleave(engine, output, frames);
    for (FmLink *link = engine->observers.first; link; link = link->next)
        FM_OWNER(link, FmObserver, link)
            ->slice(FM_OWNER(link, FmObserver, link), engine, output, frames);
    engine->frame += frames;
    engine->settled = false;
    return frames;
}

void fm_engine_pull(FmEngine *engine, const float *input, float *output, int frames)
{
    uint64_t entered = fm_audio_enter();
    fm_engine_take_commands(engine);
    for (int done = 0; done < frames;)
        done +=
            run_slice(engine, input ? input + (size_t)done * (size_t)engine->input_width : NULL,
                      output ? output + (size_t)done * (size_t)engine->width : NULL, frames - done);
    fm_engine_retire(engine);
    atomic_store_explicit(&engine->position, engine->frame, memory_order_release);
    fm_audio_leave(entered);
}

void fm_engine_mark_sought(FmEngine *engine)
{
    FM_EACH (named, engine->plan->named) {
        const bool is_sought = fm_engine_seeks(engine, *named);
        for (FmNode *node = *named; is_sought && node; node = node->parent)
            node->sought = true;
    }
}

/* Whether a seek has to compute the sound, as the score reads some of it. Once it has begun it goes
 * on, or the units that have started would be left behind. */
static bool must_listen(FmEngine *engine, FmSeek seek)
{
    bool listens = engine->plan->listens || engine->seek_listens;
    for (const FmLink *link = engine->stage.taps.first; link && !listens; link = link->next) {
        const FmControl *target = FM_OWNER(link, const FmTap, link)->target;
        listens = !seek.dates_only || !target || target->watched || target->followed;
    }
    return engine->seek_listens = listens;
}

/* Lua answers a notice within a lookahead, so a seek may go no further than that from the `first`
 * frame on which one can have been given. */
static int64_t pause_for_notices(FmEngine *engine, int64_t pause, int64_t first)
{
    return engine->lookahead && fm_ring_count(&engine->notices)
               ? FM_MIN(pause, first + engine->lookahead)
               : pause;
}

static bool advance(FmEngine *engine, FmSeek seek)
{
    FmScheduler *s = &engine->stage.scheduler;
    engine->sought = seek.sought ? ((const FmSignal *)seek.sought->origin)->name : NULL;
    fm_engine_mark_sought(engine);
    s->assumed_until = seek.assume ? seek.frame : -1;
    s->seeks_name = seek.sought;
    fm_engine_take_commands(engine);
    while (!fm_engine_is_full(engine) && engine->frame < seek.pause) {
        settle(engine);
        bool found = seek.sought && !engine->sought, over = engine->ended != FM_NO_FRAME;
        if (found || engine->frame == seek.frame || (seek.sought && over)) {
            s->assumed_until = -1;
            engine->position = engine->frame;
            return true;
        }
        seek.pause = pause_for_notices(engine, seek.pause, engine->frame);
        int64_t next = FM_MIN(next_event(engine), FM_MIN(seek.frame, seek.pause));
        fm_all_fades_aim(s, engine->frame, next + 1);
        next = FM_MIN(next, next_event(engine)); /* that may have moved the end of a crossfade */
        if (s->moving.first && (engine->plan->watches_curves || engine->plan->is_live))
            next = FM_MIN(next, engine->frame + FM_SLICE - engine->frame % FM_SLICE);
        if (!over && must_listen(engine, seek)) {
            /* A signal can fire a trigger on any frame of the pull. */
            const int64_t first = engine->frame;
            int64_t count = FM_MIN(next - first, FM_SLICE - first % FM_SLICE);
            if (engine->lookahead)
                count = FM_MIN(count, engine->lookahead);
            fm_engine_pull(engine, NULL, NULL, (int)count);
            seek.pause = pause_for_notices(engine, seek.pause, first);
        } else {
            fm_writers_fill(s, engine->frame, 0, FM_SLICE);
            engine->frame = next;
            engine->settled = false;
        }
    }
    engine->position = engine->frame;
    return false;
}

bool fm_engine_seek(FmEngine *engine, FmSeek seek)
{
    FmStage *stage = &engine->stage;
    const bool offline = stage->context.offline;
    stage->context.offline = true; /* no device waits yet, so a unit may */
    bool arrived = advance(engine, seek);
    if (arrived) { /* streamed sounds fetch their first frames as they start */
        uint64_t before = fm_flush_denormals();
        stage->context.frame = engine->frame;
        fm_runs_prepare(stage, &stage->roots);
        fm_restore_denormals(before);
    }
    stage->context.offline = offline;
    return arrived;
}
