#include "run/succession.h"

#include <string.h>

static void copy_lane(const FmOp *op, int lane, const FmOrigin *origin)
{
    FmOp *old = origin->was;
    if (old->info->lanes == 1 && old->info->unit->settle && old->run != op->run)
        old->info->unit->settle(old);
    const size_t words = FM_MIN(op->info->state_size / (size_t)op->info->lanes,
                                old->info->state_size / (size_t)old->info->lanes) /
                         sizeof(float);
    const size_t stride = (size_t)op->info->lanes * sizeof(float),
                 old_stride = (size_t)old->info->lanes * sizeof(float);
    for (size_t word = 0; word < words; word++)
        memcpy((char *)op->state + word * stride + (size_t)lane * sizeof(float),
               (const char *)old->state + word * old_stride +
                   (size_t)origin->was_in_lane * sizeof(float),
               sizeof(float));
}

void fm_tape_succeed(FmTape *tape, const FmTape *old)
{
    fm_tape_refresh(tape);
    tape->starts = old->starts;
    tape->seed = old->seed;
    for (FmOp *op = tape->ops; op < tape->ops + tape->op_count; op++) {
        const FmOpInfo *info = op->info;
        op->origin = old->op_count ? old->ops->origin : 0;
        for (int lane = 0; lane < info->used && info->state_size; lane++) {
            const FmOp *was = info->origins[lane].was;
            if (!was)
                fm_op_restart(op, lane, 0);
            else if (info->unit->succeed)
                info->unit->succeed(op, was);
            else if (was->state != op->state)
                copy_lane(op, lane, &info->origins[lane]);
            if (info->origins[lane].replaced)
                info->unit->replace(op, info->origins[lane].replaced);
        }
    }
}

/* An orphan's node may have had an heir, in an edition that has been freed since. */
static FmRun *heir_of(const FmRun *run)
{
    FmNode *node = run->orphaned ? NULL : run->track->node->heir;
    return node && node->track ? &((FmTrack *)node->track)->runs[run - run->track->runs] : NULL;
}

static void bequeath_taps(FmStage *stage, const FmTrack *old, FmTrack *track, bool listening)
{
    for (int i = 0; listening && i < track->tap_count; i++) {
        FmTap *tap = track->taps[i];
        const FmTap *was =
            i < old->tap_count && old->taps[i]->kind == tap->kind ? old->taps[i] : NULL;
        fm_tap_start(tap, &stage->taps, stage->scheduler.frame);
        if (was)
            fm_tap_succeed(tap, was);
    }
}

/* The tape is not written, even with its own value: the planner may be reading it for the next
 * edition. */
static void copy_life(FmRun *run, const FmRun *old)
{
    const size_t before = offsetof(FmRun, tape), after = before + sizeof run->tape;
    FmRun made = *run;
    memcpy(run, old, before);
    memcpy((char *)run + after, (const char *)old + after, sizeof *run - after);
    run->track = made.track;
    run->link = made.link;
    run->slots = made.slots;
    run->output = made.output;
}

static void bequeath(FmStage *stage, FmChain *runs, FmRun *parent)
{
    for (FmLink *link = runs->first; link; link = link->next) {
        FmRun *old = FM_OWNER(link, FmRun, link), *run = heir_of(old);
        if (!run)
            continue;
        FmTrack *track = run->track;
        /* A run reads its node's clock, also while it rings on after that node is over. */
        fm_node_take_clock(track->node, old->track->node);
        copy_life(run, old);
        track->passes = old->track->passes;
        run->tape.seed = old->tape.seed;
        if (old == old->track->current)
            track->current = run;
        /* The scheduler reaches the marks of a running interval again, in this same frame. */
        for (int mark = 0; mark < track->node->mark_count; mark++)
            run->tape.locals[FM_LOCAL_MARKS + mark] =
                !old->stopped || mark >= old->track->node->mark_count
                    ? 1
                    : old->tape.locals[FM_LOCAL_MARKS + mark];
        memcpy(run->tape.locals, old->tape.locals, FM_LOCAL_MARKS * sizeof(float));
        if (old->tape.starts)
            fm_tape_succeed(&run->tape, &old->tape);
        bequeath_taps(stage, old->track, track, !old->stopped);
        fm_chain_join(parent ? &parent->slots[track->slot] : &stage->heirs, &run->link);
        for (int slot = 0; slot < old->track->slot_count; slot++)
            bequeath(stage, &old->slots[slot], run);
    }
}

void fm_runs_bequeath(FmStage *stage)
{
    while (stage->taps.first) /* also those of runs that a `tail` has cut off */
        fm_chain_leave(stage->taps.first);
    bequeath(stage, &stage->roots, NULL);
}

static void adopt_orphans(FmRun *old, FmChain *orphans)
{
    FmRun *run = heir_of(old);
    for (int slot = 0; slot < old->track->slot_count; slot++) {
        while (old->slots[slot].first) {
            FmRun *child = FM_OWNER(old->slots[slot].first, FmRun, link);
            if (heir_of(child)) {
                adopt_orphans(child, orphans);
                fm_chain_leave(&child->link);
            } else if (slot || !run->link.chain) { /* nothing reads it any more */
                fm_run_drop(child);
            } else {
                fm_chain_join(&run->slots[0], &child->link);
                if (!child->orphaned)
                    fm_chain_join(orphans, &child->in_orphans);
                child->orphaned = true;
            }
        }
    }
}

void fm_runs_succeed(FmStage *stage, FmChain *orphans)
{
    while (stage->roots.first) {
        FmRun *old = FM_OWNER(stage->roots.first, FmRun, link);
        adopt_orphans(old, orphans);
        fm_chain_leave(&old->link);
    }
    fm_chain_join_all(&stage->roots, &stage->heirs);
}
