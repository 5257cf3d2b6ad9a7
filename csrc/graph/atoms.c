#include "graph/atoms.h"

#include "units/registry.h"

/* A steady wire that takes each change so much later, and so stays steady. */
static FmWire held_back(FmGraph *graph, FmWire wire, int frames)
{
    FmAtom *atom = wire.atom;
    if (!graph->delays_values || !frames ||
        (atom->kind == FM_ATOM_VALUE && !atom->source && atom->local < 0))
        return wire;
    if (!atom->late || atom->late->latency != atom->latency + frames) {
        FmAtom *late = FM_NEW(graph->arena, FmAtom, 1);
        *late = *atom;
        late->late = NULL;
        late->latency += frames;
        late->in = FM_NEW(graph->arena, FmWire, atom->count);
        for (int i = 0; i < atom->count; i++)
            late->in[i] = held_back(graph, atom->in[i], frames);
        FM_PUSH(graph->arena, graph->atoms, late);
        atom->late = late;
    }
    return (FmWire){atom->late, wire.output};
}

static FmAtom *add(FmGraph *graph, FmAtomKind kind, const FmWire *in, int count)
{
    int latency = 0;
    for (int i = 0; i < count; i++)
        latency = FM_MAX(latency, in[i].atom->latency);
    FmAtom *atom = FM_NEW(graph->arena, FmAtom, 1);
    *atom = (FmAtom){.kind = kind,
                     .in = FM_NEW(graph->arena, FmWire, count),
                     .count = count,
                     .outputs = 1,
                     .section = -1,
                     .latency = latency,
                     .local = -1,
                     .origin = graph->origin,
                     .voice = graph->voice};
    for (int i = 0; i < count; i++) {
        atom->in[i] = in[i].atom->steady ? held_back(graph, in[i], latency - in[i].atom->latency)
                                         : fm_align(graph, in[i], latency);
        atom->stage = FM_MAX(atom->stage, in[i].atom->stage);
        atom->live |= in[i].atom->live;
    }
    FM_PUSH(graph->arena, graph->atoms, atom);
    return atom;
}

FmWire fm_constant(FmGraph *graph, double number)
{
    FmAtom *atom = add(graph, FM_ATOM_VALUE, NULL, 0);
    atom->steady = true;
    atom->number = (float)fmin(fmax(number, -1e30), 1e30);
    return (FmWire){atom, 0};
}

FmWire fm_shared(FmGraph *graph, const float *source)
{
    FmWire wire = fm_constant(graph, 0);
    wire.atom->source = source;
    return wire;
}

FmWire fm_local(FmGraph *graph, int index)
{
    FmWire wire = fm_constant(graph, 0);
    wire.atom->local = index;
    graph->local_count = FM_MAX(graph->local_count, index + 1);
    return wire;
}

/* Atoms of one unit and one description are told apart by their order. */
static void give_key(FmGraph *graph, FmAtom *atom)
{
    if (!graph->owner || (!atom->unit->state_size && !atom->unit->size))
        return;
    uint64_t first = fm_hash(graph->owner->identity + (uint64_t)graph->voice * 0x100000001b3u,
                             FM_KEY(atom->unit) ^ (uint64_t)graph->generation << 48);
    const FmAtom *before = fm_map_get(&graph->made, first);
    atom->key = before ? before->key + 1 : first;
    fm_map_set(&graph->made, graph->arena, first, atom);
}

FmAtom *fm_atom(FmGraph *graph, const FmUnit *unit, const FmWire *in, int count, int outputs)
{
    FmAtom *atom = add(graph, FM_ATOM_UNIT, in, count);
    atom->unit = unit;
    atom->outputs = outputs;
    give_key(graph, atom);
    atom->steady = unit->pointwise && !unit->inputs;
    for (int i = 0; i < count; i++)
        atom->steady &= in[i].atom->steady;
    return atom;
}

static FmWire checked(FmGraph *graph, FmAtom *atom)
{
    FmWire wire = {atom, 0};
    return atom->unit->risky ? fm_apply1(graph, &fm_unit_guard, wire) : wire;
}

FmWire fm_apply1(FmGraph *graph, const FmUnit *unit, FmWire a)
{
    return checked(graph, fm_atom(graph, unit, &a, 1, 1));
}

FmWire fm_apply2(FmGraph *graph, const FmUnit *unit, FmWire a, FmWire b)
{
    return checked(graph, fm_atom(graph, unit, (FmWire[]){a, b}, 2, 1));
}

FmAtom *fm_source(FmGraph *graph, const FmUnit *unit, const void *data)
{
    FmAtom *atom = fm_atom(graph, unit, NULL, 0, 1);
    atom->data = data;
    return atom;
}

static FmWire sum_steady(FmGraph *graph, const FmWire *terms, int count)
{
    if (count == 1)
        return terms[0];
    FmWire first = sum_steady(graph, terms, count / 2);
    return fm_apply2(graph, &fm_unit_add, first,
                     sum_steady(graph, terms + count / 2, count - count / 2));
}

FmWire fm_sum(FmGraph *graph, const FmWire *terms, int count)
{
    FmWire *moving = FM_NEW(graph->arena, FmWire, count),
           *steady = FM_NEW(graph->arena, FmWire, count);
    int moving_count = 0, steady_count = 0;
    for (int i = 0; i < count; i++) {
        if (!terms[i].atom->steady)
            moving[moving_count++] = terms[i];
        else if (!fm_is_constant(terms[i], 0))
            steady[steady_count++] = terms[i];
    }
    if (!moving_count)
        return steady_count ? sum_steady(graph, steady, steady_count) : fm_constant(graph, 0);
    FmWire sum =
        moving_count == 1 ? moving[0] : (FmWire){add(graph, FM_ATOM_SUM, moving, moving_count), 0};
    return steady_count
               ? fm_apply2(graph, &fm_unit_add, sum, sum_steady(graph, steady, steady_count))
               : sum;
}

FmAtom *fm_recall(FmGraph *graph, int stage)
{
    FmWire nothing = fm_constant(graph, 0);
    FmAtom *atom = add(graph, FM_ATOM_RECALL, &nothing, 1);
    atom->unit = &fm_unit_recall;
    atom->stage = stage;
    give_key(graph, atom);
    return atom;
}

FmWire fm_align(FmGraph *graph, FmWire wire, int latency)
{
    if (wire.atom->latency >= latency || wire.atom->live)
        return wire;
    double *frames = FM_NEW(graph->arena, double, 1);
    FmSetup *setup = FM_NEW(graph->arena, FmSetup, 1);
    *frames = latency - wire.atom->latency;
    setup->numbers = frames;
    FmAtom *lag = fm_atom(graph, &fm_unit_lag, (FmWire[]){fm_constant(graph, *frames), wire}, 2, 1);
    lag->setup = setup;
    lag->latency = latency;
    return (FmWire){lag, 0};
}

void fm_keep_atom(FmAtom *atom, FmSection section)
{
    atom->is_root = true;
    atom->section = (int)section;
}
