#include "graph/assemble.h"

#include "base/map.h"
#include "units/registry.h"

enum { ALIGNMENT = FM_MOST_LANES * sizeof(float) };

typedef struct {
    FmAssembler *assembler;
    FmArena *work;
    FmScratch *scratch, free;
    int taken[FM_MOST_LANES + 1];
} Buffers;

static float *floats(FmAssembler *assembler, int count)
{
    return fm_arena_take(assembler->arena, (size_t)count * sizeof(float), ALIGNMENT);
}

static bool is_shared(const FmSlot *slot)
{
    return !slot->steady && !slot->own;
}

static void take(Buffers *buffers, FmSlot *slot)
{
    int lanes = slot->lanes;
    if (!is_shared(slot))
        return;
    if (buffers->free.buffers[lanes].count) {
        slot->buffer = buffers->free.buffers[lanes].items[--buffers->free.buffers[lanes].count];
        return;
    }
    if (buffers->taken[lanes] == buffers->scratch->buffers[lanes].count)
        FM_PUSH(buffers->assembler->arena, buffers->scratch->buffers[lanes],
                floats(buffers->assembler, lanes * FM_SLICE));
    slot->buffer = buffers->scratch->buffers[lanes].items[buffers->taken[lanes]++];
}

static void give_back(Buffers *buffers, FmSlot **slots, int count, int now)
{
    for (int i = 0; i < count; i++) {
        if (is_shared(slots[i]) && slots[i]->last_use >= 0 && slots[i]->last_use <= now) {
            FM_PUSH(buffers->work, buffers->free.buffers[slots[i]->lanes], slots[i]->buffer);
            slots[i]->last_use = -1;
        }
    }
}

static void find_buffers(Buffers *buffers, FmSteps steps)
{
    for (int k = 0; k < steps.count; k++) {
        const FmStep *step = steps.items[k];
        for (int i = 0; i < step->count; i++) {
            step->in[i]->last_use = k;
            step->in[i]->own |= step->in[i]->step && step->in[i]->step->stage != step->stage;
        }
    }
    /* A cycle's buffers are all alive until its last step. */
    for (int first = 0, end; first < steps.count; first = end) {
        FmStep **group = steps.items + first;
        end = first + FM_MAX(group[0]->cycle, 1);
        if (group[0]->unit->pointwise && group[0]->outputs == 1 && !group[0]->cycle)
            give_back(buffers, group[0]->in, group[0]->count, first);
        for (int k = 0; k < end - first; k++)
            for (int i = 0; i < group[k]->outputs; i++)
                take(buffers, group[k]->out[i]);
        for (int k = 0; k < end - first; k++)
            give_back(buffers, group[k]->in, group[k]->count + group[k]->outputs, end - 1);
    }
}

FmSteps fm_compile(FmAssembler *assembler, FmGraph *graph, FmScratch *scratch)
{
    fm_pack(graph, assembler->lanes);
    FmSteps steps = fm_steps(graph);
    fm_order_steps(&steps, graph->arena);
    find_buffers(&(Buffers){.assembler = assembler, .work = graph->arena, .scratch = scratch},
                 steps);
    return steps;
}

typedef struct {
    FmAssembler *assembler;
    FmArena *work;
    FmTape *tape;
    uint64_t serial; /* an instrument assembles its banks in the middle of this */
    FM_LIST(FmBinding) bindings;
} Copy;

static void bind_values(Copy *copy, const FmSlot *slot)
{
    int count = slot->lanes == 1 ? FM_MOST_LANES : 1;
    for (int lane = 0; lane < slot->used; lane++) {
        const FmAtom *value = slot->values[lane];
        const float *source = value->local >= 0 ? &copy->tape->locals[value->local] : value->source;
        for (int i = 0; i < count; i++)
            slot->buffer[lane + i] = value->number;
        FmHeldBack *held = value->latency ? FM_NEW(copy->assembler->arena, FmHeldBack, 1) : NULL;
        if (held)
            held->delay = value->latency;
        if (source)
            FM_PUSH(copy->work, copy->bindings,
                    (FmBinding){source, slot->buffer + lane, count, held});
    }
}

static float *buffer_of(Copy *copy, FmSlot *slot)
{
    if (!is_shared(slot) && slot->buffer_for != copy->serial) {
        slot->buffer_for = copy->serial;
        slot->buffer =
            floats(copy->assembler, slot->steady ? FM_MOST_LANES : slot->lanes * FM_SLICE);
        if (!slot->step)
            bind_values(copy, slot);
    }
    return slot->buffer;
}

static const void *data_of(FmAssembler *assembler, const FmStep *step)
{
    if (step->unit != &fm_unit_extract && step->unit != &fm_unit_accumulate)
        return step->atoms ? step->atoms[0]->data : NULL;
    int32_t *data = fm_arena_take(assembler->arena, (size_t)step->lanes * sizeof *data,
                                  (size_t)step->lanes * sizeof *data);
    for (int lane = 0; lane < step->lanes; lane++)
        data[lane] =
            step->unit == &fm_unit_extract ? step->lane : -(int32_t)(step->mask >> lane & 1);
    return data;
}

typedef struct {
    const FmUnit *unit;
    void *state;
    const FmSetup *setup;
    FmArena *arena;
} Opening;

static void open_unit(void *argument)
{
    const Opening *opening = argument;
    opening->unit->open(opening->state, opening->setup, opening->arena);
}

static void make_state(FmAssembler *assembler, FmStep *step, FmOpInfo *info)
{
    const FmUnit *unit = info->unit;
    const FmAtom *atom = step->atoms[0];
    const FmOp *was = info->origins->was;
    FmArena *arena = assembler->arena;
    if (assembler->is_live && (unit->open || unit->size)) {
        info->estate = fm_estate(arena, was ? was->info->estate : NULL);
        step->state = info->estate->state;
        if (was)
            return;
        arena = &info->estate->arena;
    }
    step->state = fm_arena_take(arena, info->state_size, ALIGNMENT);
    if (unit->open &&
        !fm_try(arena->error, open_unit, &(Opening){unit, step->state, atom->setup, arena}))
        fm_raise(arena->error, atom->origin->where, "%s: %s", atom->origin->label,
                 arena->error->message);
    if (atom->wire)
        atom->wire(step->state, atom->data);
    if (info->estate) {
        info->estate->state = step->state;
        info->estate->arena.error = &info->estate->error;
        fm_arena_touch(arena);
    }
}

/* A plain unit is the same one only as long as its settings are. */
static uint64_t settings_key(const FmAtom *atom, const FmOpInfo *info)
{
    const FmSetup *setup = atom->setup;
    if (!setup || (!info->unit->open && !info->unit->size))
        return 0;
    uint64_t key =
        fm_hash(setup->data_key ? setup->data_key : FM_KEY(setup->data),
                info->state_size + ((uint64_t)atom->count << 40) + ((uint64_t)atom->outputs << 52));
    for (int i = 0; i < info->unit->param_count; i++) {
        FmParamKind kind = info->unit->params[i].kind;
        if (kind > FM_PARAM_SECONDS)
            key = fm_hash(key, kind == FM_PARAM_SAMPLES ? FM_KEY(setup->samples[i])
                                                        : fm_number(setup->numbers[i]).word);
    }
    return key;
}

static FmOrigin origin_of(const Copy *copy, const FmAtom *atom, const FmOpInfo *info)
{
    FmOrigin origin = {
        .signal = atom->origin, .seed = fm_hash(atom->seed, 0), .voice = atom->voice};
    if (!copy->assembler->is_live || !info->state_size)
        return origin;
    origin.key = fm_hash(fm_hash(copy->tape->key, atom->key), settings_key(atom, info));
    const FmSeat *seat = fm_map_get(&copy->assembler->inherited, origin.key);
    origin.was = seat ? seat->op : NULL;
    origin.was_in_lane = seat ? seat->lane : 0;
    if (!info->unit->replace)
        return origin;
    origin.family = fm_hash(fm_hash(copy->tape->key, atom->key), FM_KEY(info->unit));
    seat = seat ? NULL : fm_map_get(&copy->assembler->inherited, origin.family);
    origin.replaced = seat ? seat->op : NULL;
    return origin;
}

static FmOpInfo *info_of(const Copy *copy, FmStep *step)
{
    FmAssembler *assembler = copy->assembler;
    FmOpInfo *info = FM_NEW(assembler->arena, FmOpInfo, 1);
    *info = (FmOpInfo){.unit = fm_unit_in_lanes(step->unit, step->lanes),
                       .lanes = step->lanes,
                       .used = step->atoms ? step->used : 0};
    if (step->atoms)
        info->state_size =
            info->unit->size ? info->unit->size(step->atoms[0]->setup) : info->unit->state_size;
    /* The origins of copies differ only in the keys of states. */
    const bool is_known = step->origins && !info->state_size;
    info->origins = is_known ? step->origins : FM_NEW(assembler->arena, FmOrigin, info->used);
    for (int lane = 0; !is_known && lane < info->used; lane++)
        info->origins[lane] = origin_of(copy, step->atoms[lane], info);
    step->origins = info->origins;
    step->state = step->shares_state ? step->shares_state->state : NULL;
    if (info->state_size)
        make_state(assembler, step, info);
    return info;
}

static void make_op(Copy *copy, FmStep *step, FmOp *op)
{
    FmAssembler *assembler = copy->assembler;
    const int params = step->unit->param_count;
    float **buffers = FM_NEW(assembler->arena, float *, step->count + step->outputs);
    *op = (FmOp){.in = (const float **)buffers,
                 .audio = (const float **)buffers + params,
                 .out = buffers + step->count,
                 .inputs = step->count - params,
                 .outputs = step->outputs,
                 .section = (uint8_t)step->section,
                 .cycle = step->cycle,
                 .context = assembler->context,
                 .data = data_of(assembler, step),
                 .tape = copy->tape};
    for (int i = 0; i < step->count + step->outputs; i++) {
        buffers[i] = buffer_of(copy, step->in[i]);
        op->moving |= i < params && !step->in[i]->steady ? 1ull << i : 0;
    }
    op->info = info_of(copy, step);
    op->state = step->state;
    op->run = op->info->unit->process;
    const FmUnit *wide = step->lanes == 1 ? fm_unit_in_lanes(step->unit, assembler->lanes) : NULL;
    if (wide && wide->alone && !step->in_cycle && !(wide->alone_if_steady && op->moving))
        op->run = wide->alone;
    if (!wide || !step->unit->pointwise)
        return;
    if (step->steady || (!step->in_cycle && !step->unit->inspects)) {
        op->run = wide->process;
        op->shift = (uint8_t)__builtin_ctz((unsigned)assembler->lanes);
    }
}

void fm_assemble(FmAssembler *assembler, const FmGraph *graph, FmSteps steps, FmTape *tape)
{
    Copy copy = {assembler, graph->arena, tape, ++assembler->copies, {0}};
    int steady_count = 0;
    FM_EACH (step, steps) {
        steady_count += (*step)->steady;
        tape->stage_count = FM_MAX(tape->stage_count, (*step)->stage + 1);
    }
    if (assembler->is_live)
        FM_PUSH(assembler->arena, assembler->tapes, tape);
    assembler->stage_count = FM_MAX(assembler->stage_count, tape->stage_count);
    tape->locals = FM_NEW(assembler->arena, float, graph->local_count);
    tape->stage_ends = FM_NEW(assembler->arena, int, tape->stage_count);
    tape->ops = FM_NEW(assembler->arena, FmOp, steps.count - steady_count);
    tape->steady_ops = FM_NEW(assembler->arena, FmOp, steady_count);
    FM_EACH (each, steps) {
        FmStep *step = *each;
        make_op(&copy, step,
                step->steady ? &tape->steady_ops[tape->steady_count++]
                             : &tape->ops[tape->op_count++]);
        tape->stage_ends[step->stage] = tape->op_count;
    }
    for (int stage = 1; stage < tape->stage_count; stage++)
        tape->stage_ends[stage] = FM_MAX(tape->stage_ends[stage], tape->stage_ends[stage - 1]);
    tape->bindings = FM_NEW(assembler->arena, FmBinding, copy.bindings.count);
    FM_EACH (binding, copy.bindings)
        tape->bindings[tape->binding_count++] = *binding;
}
