#include "graph/steps.h"

#include "base/map.h"
#include "units/registry.h"

enum { CLAIMS_SEARCHED = 4 };

typedef struct {
    FmArena *arena;
    FmSteps steps;
    FmMap assembled; /* slots that were gathered or broadcast, by a hash of their wires */
    FM_LIST(FmPack *) recalls;
    FmSlot *zero;
} Stepper;

static void emit(Stepper *stepper, FmPack *pack);

/* Its stage and section are those of its inputs, until the caller says otherwise. */
static FmStep *add_step(Stepper *stepper, const FmUnit *unit, int lanes, FmSlot **in, int count,
                        int outputs)
{
    FmStep *step = FM_NEW(stepper->arena, FmStep, 1);
    *step = (FmStep){.unit = unit,
                     .lanes = lanes,
                     .used = lanes,
                     .count = count,
                     .outputs = outputs,
                     .section = FM_EFFECTS,
                     .made = stepper->steps.count};
    step->in = FM_NEW(stepper->arena, FmSlot *, count + outputs);
    step->out = step->in + count;
    for (int i = 0; i < count; i++) {
        const FmStep *before = in[i]->step;
        step->in[i] = in[i];
        step->stage = FM_MAX(step->stage, before ? before->stage : 0);
        step->section =
            FM_MIN(step->section, before && !before->steady ? before->section : FM_EFFECTS);
    }
    for (int i = 0; i < outputs; i++) {
        step->out[i] = FM_NEW(stepper->arena, FmSlot, 1);
        *step->out[i] = (FmSlot){.step = step, .lanes = lanes};
    }
    FM_PUSH(stepper->arena, stepper->steps, step);
    return step;
}

static FmSlot *make_steady(FmStep *step, bool steady)
{
    step->steady = steady;
    for (int i = 0; i < step->outputs; i++)
        step->out[i]->steady = steady;
    return step->outputs ? step->out[0] : NULL;
}

static FmStep *on_behalf(FmStep *step, const FmPack *pack)
{
    step->atoms = pack->atoms;
    step->used = pack->used;
    step->stage = pack->atoms[0]->stage;
    step->section = pack->atoms[0]->section;
    return step;
}

static FmSlot *bound(Stepper *stepper, const FmWire *wires, int used, int lanes)
{
    FmSlot *slot = FM_NEW(stepper->arena, FmSlot, 1);
    *slot = (FmSlot){.values = FM_NEW(stepper->arena, const FmAtom *, used),
                     .used = used,
                     .lanes = lanes,
                     .steady = true};
    for (int lane = 0; lane < used; lane++)
        slot->values[lane] = wires[lane].atom;
    return slot;
}

static FmSlot *moving(Stepper *stepper, FmSlot *slot, int lanes)
{
    if (!slot->steady)
        return slot;
    if (!slot->spread || slot->spread->lanes != lanes)
        slot->spread = add_step(stepper, &fm_unit_spread, lanes, &slot, 1, 1)->out[0];
    return slot->spread;
}

/* One wire in a buffer of its own. */
static FmSlot *single(Stepper *stepper, FmWire wire)
{
    if (wire.atom->kind == FM_ATOM_VALUE)
        return bound(stepper, &wire, 1, 1);
    emit(stepper, wire.atom->pack);
    FmSlot *slot = wire.atom->pack->out[wire.output];
    if (slot->lanes == 1)
        return slot;
    if (!slot->singles)
        slot->singles = FM_NEW(stepper->arena, FmSlot *, slot->lanes);
    FmSlot **found = &slot->singles[wire.atom->lane];
    if (!*found) {
        FmStep *step = add_step(stepper, &fm_unit_extract, slot->lanes, &slot, 1, 1);
        step->lane = wire.atom->lane;
        *found = make_steady(step, slot->steady);
        (*found)->lanes = 1;
    }
    return *found;
}

static FmSlot *assemble(Stepper *stepper, const FmWire *wires, int used, int lanes, bool same,
                        bool steady)
{
    FmSlot *singles[FM_MOST_LANES] = {single(stepper, wires[0])};
    if (same)
        return steady ? singles[0]
                      : add_step(stepper, &fm_unit_broadcast, lanes, singles, 1, 1)->out[0];
    for (int lane = 0; lane < lanes; lane++) {
        singles[lane] = lane && lane < used ? single(stepper, wires[lane]) : singles[0];
        if (!steady)
            singles[lane] = moving(stepper, singles[lane], 1);
    }
    return make_steady(add_step(stepper, &fm_unit_gather, lanes, singles, lanes, 1), steady);
}

/* One input of every atom of a pack, lane for lane. */
static FmSlot *input_of(Stepper *stepper, const FmPack *pack, int input)
{
    FmWire *wires = FM_NEW(stepper->arena, FmWire, pack->used);
    const FmWire first = pack->atoms[0]->in[input];
    bool values = true, same = true, steady = true,
         direct = first.atom->pack && first.atom->pack->lanes == pack->lanes;
    uint64_t key = (uint64_t)pack->lanes;
    for (int lane = 0; lane < pack->used; lane++) {
        FmWire wire = wires[lane] = pack->atoms[lane]->in[input];
        values &= wire.atom->kind == FM_ATOM_VALUE;
        steady &= wire.atom->steady;
        same &= wire.atom == first.atom && wire.output == first.output;
        direct &= wire.atom->pack == first.atom->pack && wire.atom->lane == lane &&
                  wire.output == first.output;
        key = fm_hash(key, FM_KEY(wire.atom) ^ (uint64_t)wire.output << 52);
    }
    if (values)
        return bound(stepper, wires, same ? 1 : pack->used, same ? 1 : pack->lanes);
    if (direct) {
        emit(stepper, first.atom->pack);
        return first.atom->pack->out[first.output];
    }
    if (pack->lanes == 1)
        return single(stepper, first);
    FmSlot *slot = fm_map_get(&stepper->assembled, key);
    if (!slot) {
        slot = assemble(stepper, wires, pack->used, pack->lanes, same, steady);
        fm_map_set(&stepper->assembled, stepper->arena, key, slot);
    }
    return slot;
}

static FmSlot **total_of(FmPack *sum, int lanes)
{
    return &sum->totals[lanes == 1 ? 0 : lanes == 4 ? 1 : lanes == 8 ? 2 : 3];
}

/* Adds a pack into the sums that take it while its outputs are still in the cache. */
static void settle_claims(Stepper *stepper, const FmPack *pack)
{
    FM_EACH (claim, pack->claims) {
        FmSlot **total = total_of(claim->sum, pack->lanes),
               *in[] = {pack->out[claim->output], *total ? *total : stepper->zero};
        FmStep *step =
            on_behalf(add_step(stepper, &fm_unit_accumulate, pack->lanes, in, 2, 1), claim->sum);
        step->atoms = pack->atoms; /* a fault is the term's */
        step->used = pack->used;
        step->mask = claim->lanes;
        *total = step->out[0];
    }
}

static FmSlot *plus(Stepper *stepper, const FmPack *sum, FmSlot *total, FmSlot *term)
{
    if (!total)
        return term;
    return on_behalf(add_step(stepper, &fm_unit_add, sum->lanes, (FmSlot *[]){total, term}, 2, 1),
                     sum)
        ->out[0];
}

static FmSlot *emit_sum(Stepper *stepper, FmPack *sum)
{
    const FmAtom *model = sum->atoms[0];
    FmSlot *result = NULL;
    for (int i = 0; i < model->count; i++) {
        if (sum->lanes == 1)
            emit(stepper, model->in[i].atom->pack);
        else
            result = plus(stepper, sum, result, input_of(stepper, sum, i));
    }
    for (int k = 0; k < FM_COUNT(sum->totals); k++) {
        FmSlot *total = sum->totals[k];
        if (total && total->lanes > 1) {
            total = add_step(stepper, &fm_unit_fold, total->lanes, &total, 1, 1)->out[0];
            total->lanes = 1;
        }
        result = total ? plus(stepper, sum, result, total) : result;
    }
    return result;
}

static void emit(Stepper *stepper, FmPack *pack)
{
    const FmAtom *model = pack->atoms[0];
    if (pack->out)
        return;
    if (model->kind == FM_ATOM_SUM) {
        FmSlot *result = emit_sum(stepper, pack);
        pack->out = FM_NEW(stepper->arena, FmSlot *, 1);
        pack->out[0] = result;
    } else {
        FmSlot **in = FM_NEW(stepper->arena, FmSlot *, model->count);
        for (int i = 0; i < model->count; i++) {
            in[i] = model->kind == FM_ATOM_RECALL ? stepper->zero : input_of(stepper, pack, i);
            if (i >= model->unit->param_count && model->kind != FM_ATOM_RECALL)
                in[i] = moving(stepper, in[i], pack->lanes);
        }
        FmStep *step = on_behalf(
            add_step(stepper, model->unit, pack->lanes, in, model->count, model->outputs), pack);
        make_steady(step, model->steady);
        pack->out = step->out;
        if (model->kind == FM_ATOM_RECALL)
            FM_PUSH(stepper->arena, stepper->recalls, pack);
    }
    settle_claims(stepper, pack);
}

static void claim(Stepper *stepper, FmPack *sum, FmWire term)
{
    FmPack *pack = term.atom->pack;
    unsigned lane = 1u << term.atom->lane;
    for (int k = pack->claims.count - 1; k >= 0 && k >= pack->claims.count - CLAIMS_SEARCHED; k--) {
        FmClaim *earlier = &pack->claims.items[k];
        if (earlier->sum == sum && earlier->output == term.output && !(earlier->lanes & lane)) {
            earlier->lanes |= lane;
            return;
        }
    }
    FM_PUSH(stepper->arena, pack->claims, (FmClaim){sum, term.output, lane});
}

static void close_cycle(Stepper *stepper, const FmPack *pack)
{
    FmStep *recall = pack->out[0]->step;
    recall->in[0] = moving(stepper, input_of(stepper, pack, 0), pack->lanes);
    FmSlot *in[] = {recall->in[0], recall->out[0]}; /* the second only puts it after `recall` */
    on_behalf(add_step(stepper, &fm_unit_remember, pack->lanes, in, 2, 0), pack)->shares_state =
        recall;
}

FmSteps fm_steps(FmGraph *graph)
{
    Stepper stepper = {.arena = graph->arena};
    stepper.zero = bound(&stepper, NULL, 0, 1);
    FM_EACH (each, graph->atoms) {
        const FmAtom *atom = *each;
        for (int i = 0;
             atom->kind == FM_ATOM_SUM && atom->pack && atom->pack->lanes == 1 && i < atom->count;
             i++)
            claim(&stepper, atom->pack, atom->in[i]);
    }
    FM_EACH (atom, graph->atoms)
        if ((*atom)->is_root)
            emit(&stepper, (*atom)->pack);
    for (int next = 0; next < stepper.recalls.count; next++)
        close_cycle(&stepper, stepper.recalls.items[next]);
    return stepper.steps;
}
