#include "run/track.h"

#include "score/fade.h"

static bool is_silent(const FmRun *run, int64_t frame)
{
    return run->stopped && frame >= run->silent;
}

/* A free run lets the last pass ring on untouched. Failing that, take the one whose content ends
 * first: its tails go on through the new pass. */
static FmRun *choose_run(const FmTrack *track)
{
    FmRun *best = track->runs;
    for (FmRun *run = track->runs; run < track->runs + track->run_count; run++) {
        if (!run->link.chain)
            return run;
        if (run->silent < best->silent)
            best = run;
    }
    return best;
}

static void drop_slots(FmRun *run, int first)
{
    for (int slot = first; slot < run->track->slot_count; slot++)
        while (run->slots[slot].first)
            fm_run_drop(FM_OWNER(run->slots[slot].first, FmRun, link));
}

void fm_run_drop(FmRun *run)
{
    fm_chain_leave(&run->in_orphans);
    drop_slots(run, 0);
    fm_chain_leave(&run->link);
}

void fm_track_start(FmStage *stage, FmTrack *track)
{
    const FmScheduler *s = &stage->scheduler;
    FmRun *run = track->current = choose_run(track);
    bool has_played = run->link.chain && (!run->fresh || run->kept <= FM_EFFECTS);
    if (run->link.chain && s->frame >= run->cut) {
        fm_run_drop(run);
        has_played = false;
    }
    if (run->cut_short || run->fades_children)
        drop_slots(run, !run->fades_children);
    run->fades_children = false;
    run->kept = !has_played ? FM_EFFECTS + 1 : run->cut_short ? FM_EFFECTS : FM_RINGING;
    run->fresh = true;
    run->tape.seed = ++track->passes;
    run->stopped = run->cut_short = false;
    run->origin = fm_date_frame(&s->base, fm_clock_date(&track->node->clock, 0));
    run->stop = run->silent = run->cut = FM_NO_FRAME;
    for (int mark = 0; mark < track->node->mark_count; mark++)
        run->tape.locals[FM_LOCAL_MARKS + mark] = 1;
    for (int i = 0; i < track->tap_count; i++)
        fm_tap_start(track->taps[i], &stage->taps, s->frame);
    fm_chain_join(track->parent ? &track->parent->current->slots[track->slot] : &stage->roots,
                  &run->link);
}

void fm_track_stop(FmStage *stage, FmTrack *track, FmDate release)
{
    const FmScheduler *s = &stage->scheduler;
    const FmNode *node = track->node;
    FmRun *run = track->current;
    run->stopped = true;
    run->stop = fm_date_frame(&s->base, s->now);
    run->release = fm_date_frame(&s->base, fminl(release, 1e6L * s->base.second));
    run->silent = run->stop + run->release + track->lag;
    run->fade = node->fades ? fm_fades_gain(node->fades, run->stop) : 1;
    run->fades_children = node->fades_children;
    run->last_loud = run->silent;

    double tail = FM_LONGEST_TAIL;
    if (node->times[FM_TAIL])
        tail = fm_span_seconds(*node->times[FM_TAIL], s->base.rate,
                               fm_clock_tempo(&node->clock, s->now),
                               (double)(node->clock.bar / fm_beat(&node->clock)));
    if (node->times[FM_TAIL] || track->patience)
        run->cut =
            run->silent + track->latency - track->lag + llround(fmin(tail, 1e6) * s->base.rate);
    for (int i = 0; i < track->ringing_count; i++)
        run->cut_short |=
            track->ringing_marks[i] < 0 || !node->marks[track->ringing_marks[i]].reached;
    for (int i = 0; i < track->tap_count; i++)
        fm_tap_stop(track->taps[i]);
}

void fm_track_mark(FmTrack *track, int mark)
{
    /* A signal that was still playing at the stop is being released, tail and all. */
    for (int i = 0; track->current->stopped && i < track->ringing_count; i++)
        if (track->ringing_marks[i] == mark)
            return;
    track->current->tape.locals[FM_LOCAL_MARKS + mark] = 0;
    track->current->tape.stale = true;
}

static void read_clock(FmRun *run, FmDate date)
{
    const FmClock *clock = &run->track->node->clock;
    double slowness = 1 / fmax(fm_clock_speed(clock, date), 1e-6);
    double beat = 60 / fmax(fm_clock_tempo(clock, date), 1e-6);
    run->tape.locals[FM_LOCAL_SLOWNESS] = (float)slowness;
    run->tape.locals[FM_LOCAL_BEAT] = (float)(beat * slowness);
    run->tape.locals[FM_LOCAL_BAR] =
        (float)(beat * slowness * (double)(clock->bar / fm_beat(clock)));
    run->tape.stale = true;
}

/* Each test is true from a frame that the slices' edges do not decide. */
static bool is_over(const FmRun *run, int64_t frame, bool has_children)
{
    if (!is_silent(run, frame))
        return false;
    if (frame - run->track->drain >= run->cut)
        return true;
    if (has_children)
        return false;
    if (!run->track->patience || (run->fresh && run->kept > FM_EFFECTS))
        return true;
    return frame % FM_SLICE == 0 && frame - run->last_loud >= run->track->patience;
}

static void prepare(FmStage *stage, FmRun *run)
{
    const FmScheduler *s = &stage->scheduler;
    const int64_t frame = stage->context.frame;
    const bool on_grid = frame % FM_SLICE == 0;
    bool has_children = false;
    for (int slot = 0; slot < run->track->slot_count; slot++) {
        fm_runs_prepare(stage, &run->slots[slot]);
        has_children |= run->slots[slot].first != NULL;
    }
    if (is_over(run, frame, has_children)) {
        fm_run_drop(run);
        return;
    }
    if (run->stopped)
        stage->next_cut =
            FM_MIN(stage->next_cut, frame < run->silent ? run->silent
                                    : frame < run->cut  ? run->cut
                                                        : run->cut + run->track->drain);

    bool revised = run->revision != s->revision;
    run->revision = s->revision;
    if (run->track->reads_clock && (run->fresh || (!run->stopped && (revised || on_grid))))
        read_clock(run, (FmDate)frame * s->base.frame);
    if (run->fresh)
        fm_tape_start(&run->tape, FM_MAX(frame - run->origin, 0), run->kept);
    else if (revised || run->tape.stale || (run->tape.due && frame >= run->tape.due))
        fm_tape_refresh(&run->tape);
    if (run->tape.due)
        stage->next_cut = FM_MIN(stage->next_cut, run->tape.due);
    run->fresh = false;
    if (on_grid && (run->tape.suspect || run->tape.careful))
        fm_tape_heal(&run->tape);
}

void fm_runs_prepare(FmStage *stage, FmChain *runs)
{
    for (FmLink *link = runs->first, *next; link; link = next) {
        next = link->next;
        prepare(stage, FM_OWNER(link, FmRun, link));
    }
}

void fm_run_render(FmRun *run, int stage, int frames)
{
    for (int slot = 0; slot < run->track->slot_count; slot++)
        for (FmLink *link = run->slots[slot].first; link; link = link->next)
            if (!FM_OWNER(link, FmRun, link)->orphaned)
                fm_run_render(FM_OWNER(link, FmRun, link), stage, frames);
    if (run->tape.op_count)
        fm_tape_run(&run->tape, stage, frames,
                    is_silent(run, run->tape.ops->context->frame) ? FM_RINGING : FM_CONTENT);
}
