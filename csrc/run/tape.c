#include "run/tape.h"

#include <math.h>
#include <string.h>

#include "base/map.h"

/* Where too many changes are on their way, the last one takes the newest value. */
static float held_value(FmTape *tape, FmHeldBack *held, float value, bool at_once)
{
    const int64_t frame = tape->ops->context->frame;
    if (at_once) {
        held->count = 0;
        return held->arrived = held->latest = value;
    }
    if (value != held->latest) {
        if (held->count < FM_MOST_HELD)
            held->changes[(held->first + held->count++) % FM_MOST_HELD].frame = frame + held->delay;
        held->changes[(held->first + held->count - 1) % FM_MOST_HELD].value = held->latest = value;
    }
    for (; held->count && held->changes[held->first].frame <= frame; held->count--) {
        held->arrived = held->changes[held->first].value;
        held->first = (held->first + 1) % FM_MOST_HELD;
    }
    if (held->count && (!tape->due || held->changes[held->first].frame < tape->due))
        tape->due = held->changes[held->first].frame;
    return held->arrived;
}

static void refresh(FmTape *tape, bool at_once)
{
    bool changed = !tape->starts;
    tape->stale = false;
    tape->due = 0;
    for (int i = 0; i < tape->binding_count; i++) {
        const FmBinding *binding = &tape->bindings[i];
        const float value = binding->held
                                ? held_value(tape, binding->held, *binding->source, at_once)
                                : *binding->source;
        if (value == *binding->lanes)
            continue;
        for (int lane = 0; lane < binding->count; lane++)
            binding->lanes[lane] = value;
        changed = true;
    }
    for (int i = 0; changed && i < tape->steady_count; i++)
        tape->steady_ops[i].run(&tape->steady_ops[i], 0, 1);
    for (int i = 0; changed && i < tape->op_count; i++)
        tape->ops[i].changed = true;
}

void fm_tape_refresh(FmTape *tape)
{
    refresh(tape, !tape->starts);
}

static void begin_lane(FmOp *op, int lane, int64_t skip)
{
    const FmOpInfo *info = op->info;
    op->changed = true;
    if (info->unit->start)
        info->unit->start(op, lane,
                          (FmStart){fm_hash(info->origins[lane].seed, op->tape->seed), skip});
}

static bool keeps_state(const FmOpInfo *info)
{
    return info->unit->open || info->unit->succeed;
}

void fm_op_restart(FmOp *op, int lane, int64_t skip)
{
    const FmOpInfo *info = op->info;
    if (info->lanes == 1 && !keeps_state(info) && info->state_size)
        memset(op->state, 0, info->state_size);
    for (size_t at = (size_t)lane * 4; info->lanes > 1 && at < info->state_size;
         at += (size_t)info->lanes * 4)
        memset((char *)op->state + at, 0, 4);
    begin_lane(op, lane, skip);
}

void fm_tape_start(FmTape *tape, int64_t skip, int kept)
{
    refresh(tape, true);
    bool used = tape->starts++;
    for (FmOp *op = tape->ops; op < tape->ops + tape->op_count; op++) {
        const FmOpInfo *info = op->info;
        op->origin = (uint8_t)((op->context->frame - skip) & (FM_SLICE - 1));
        if (used && op->section >= kept && (info->unit->ring || info->unit->latency))
            continue;
        if (info->state_size && (used || info->origins->was) && !keeps_state(info))
            memset(op->state, 0, info->state_size);
        for (int lane = 0; lane < info->used; lane++)
            begin_lane(op, lane, skip);
    }
}

static void inspect(FmOp *op, int from, int to)
{
    const int lanes = op->info->lanes;
    for (int c = 0; c < op->outputs && op->info->state_size; c++) {
        for (int at = from * lanes; at < to * lanes; at++) {
            if (!(fabsf(op->out[c][at]) < FM_LOUDEST)) {
                op->out[c][at] = 0;
                op->info->broken |= 1u << at % lanes;
            }
        }
    }
}

static void run_cycle(const FmTape *tape, FmOp *first, int frames, FmSection least)
{
    for (int i = 0; i < frames; i++) {
        for (FmOp *op = first; op < first + first->cycle; op++) {
            if (op->section < least)
                continue;
            op->run(op, i, i + 1);
            if (tape->careful)
                inspect(op, i, i + 1);
        }
    }
}

void fm_tape_run(FmTape *tape, int stage, int frames, FmSection least)
{
    if (stage >= tape->stage_count)
        return;
    FmOp *op = tape->ops + (stage ? tape->stage_ends[stage - 1] : 0);
    for (FmOp *end = tape->ops + tape->stage_ends[stage]; op < end; op++) {
        if (op->cycle) {
            run_cycle(tape, op, frames, least);
            op += op->cycle - 1;
        } else if (op->section >= least) {
            /* A single pointwise signal has a `shift`: it runs with frames in place of lanes. */
            op->run(op, 0, ((frames - 1) >> op->shift) + 1);
            if (tape->careful)
                inspect(op, 0, frames);
        }
    }
}

void fm_tape_heal(FmTape *tape)
{
    for (int i = 0; tape->careful && i < tape->op_count; i++) {
        FmOp *op = &tape->ops[i];
        for (int lane = 0; op->info->broken && lane < op->info->used; lane++)
            if (op->info->broken >> lane & 1)
                fm_op_restart(op, lane, 0);
        op->info->broken = 0;
    }
    tape->careful = tape->suspect;
    tape->suspect = false;
}
