/* Two atoms have the same shape if they are the same unit on inputs of the same shapes. Only those
 * share a pack, so no pack can depend on itself. Grouping goes from the roots toward the sources
 * and keeps the order of each group, so that a pack's inputs are mostly other packs, lane for lane.
 */
#include "graph/pack.h"

#include <string.h>

#include "base/map.h"
#include "units/registry.h"

typedef FM_LIST(FmAtom *) Atoms;

typedef struct {
    FmArena *arena;
    int lanes;
    FM_LIST(Atoms) groups; /* still to be packed */
} Packer;

static void spread_sections(FmGraph *graph)
{
    for (bool again = true; again;) {
        again = false;
        for (int k = graph->atoms.count - 1; k >= 0; k--) {
            const FmAtom *atom = graph->atoms.items[k];
            for (int i = 0; atom->section >= 0 && i < atom->count; i++) {
                int needed = atom->is_barrier && !i ? FM_MIN(atom->section, (int)atom->inner)
                                                    : atom->section;
                FmAtom *input = atom->in[i].atom;
                again |= needed > input->section && atom->kind == FM_ATOM_RECALL;
                input->section = FM_MAX(input->section, needed);
            }
        }
    }
}

static bool runs_in_lanes(const FmAtom *atom)
{
    return atom->kind == FM_ATOM_SUM || fm_unit_in_lanes(atom->unit, 4);
}

static void find_shape(FmAtom *atom)
{
    if (atom->kind == FM_ATOM_VALUE) {
        atom->shape = 1;
        return;
    }
    bool in_lanes = runs_in_lanes(atom);
    uint64_t shape = fm_hash(FM_KEY(atom->unit), (uint64_t)(atom->stage << 8 | atom->section));
    atom->heavy =
        atom->kind == FM_ATOM_RECALL || (in_lanes && atom->unit && atom->unit->state_size);
    for (int i = 0; atom->kind != FM_ATOM_RECALL && i < atom->count; i++) {
        const FmAtom *input = atom->in[i].atom;
        shape = fm_hash(shape, input->shape + (uint64_t)atom->in[i].output);
        atom->heavy |= in_lanes && input->heavy;
        if (in_lanes && atom->unit && i < atom->unit->param_count &&
            atom->unit->params[i].kind > FM_PARAM_SECONDS) {
            uint32_t setting;
            memcpy(&setting, &input->number, sizeof setting);
            shape = fm_hash(shape, setting);
        }
    }
    atom->shape = shape;
}

static void make_packs(Packer *packer, Atoms alike, int most)
{
    for (int first = 0; first < alike.count; first += most) {
        FmPack *pack = FM_NEW(packer->arena, FmPack, 1);
        pack->atoms = alike.items + first;
        pack->used = FM_MIN(most, alike.count - first);
        pack->lanes = pack->used == 1 ? 1 : pack->used <= 4 ? 4 : pack->used <= 8 ? 8 : 16;
        for (int lane = 0; lane < pack->used; lane++) {
            pack->atoms[lane]->pack = pack;
            pack->atoms[lane]->lane = lane;
        }
    }
}

static void push_operands(Packer *packer, Atoms alike, int from, int to)
{
    Atoms operands = {0};
    FM_EACH (atom, alike)
        for (int i = from; i < to; i++)
            if ((*atom)->in[i].atom->kind != FM_ATOM_VALUE && !(*atom)->in[i].atom->pack)
                FM_PUSH(packer->arena, operands, (*atom)->in[i].atom);
    if (operands.count)
        FM_PUSH(packer->arena, packer->groups, operands);
}

static void pack_alike(Packer *packer, Atoms alike)
{
    const FmAtom *model = alike.items[0];
    /* Few sums of many terms pack their terms; many sums of few terms are packed themselves. */
    bool reduces = model->kind == FM_ATOM_SUM && (model->count > alike.count || !model->heavy);
    bool worth_it = model->heavy || (model->steady && alike.count > 2);
    make_packs(packer, alike, !reduces && worth_it && runs_in_lanes(model) ? packer->lanes : 1);

    /* Channels that are read alike make one group. */
    int alone = reduces                                              ? 0
                : model->kind == FM_ATOM_SUM || runs_in_lanes(model) ? model->count
                                                                     : model->unit->param_count;
    for (int i = 0; i < alone; i++)
        push_operands(packer, alike, i, i + 1);
    push_operands(packer, alike, alone, model->count);
}

static void pack_group(Packer *packer, Atoms group)
{
    FmMap by_shape = {0};
    FM_LIST(Atoms *) classes = {0};
    Atoms *class = NULL;
    FM_EACH (each, group) {
        FmAtom *atom = *each;
        if (atom->listed)
            continue;
        atom->listed = true;
        if (class && class->items[0]->shape != atom->shape) {
            fm_map_set(&by_shape, packer->arena, class->items[0]->shape, class);
            class = fm_map_get(&by_shape, atom->shape);
        }
        if (!class) {
            class = FM_NEW(packer->arena, Atoms, 1);
            FM_PUSH(packer->arena, classes, class);
        }
        FM_PUSH(packer->arena, *class, atom);
    }
    FM_EACH (alike, classes)
        pack_alike(packer, **alike);
}

void fm_pack(FmGraph *graph, int lanes)
{
    Packer packer = {graph->arena, lanes, {0}};
    Atoms roots = {0};
    spread_sections(graph);
    FM_EACH (atom, graph->atoms) {
        if ((*atom)->section >= 0)
            find_shape(*atom);
        if ((*atom)->is_root)
            FM_PUSH(graph->arena, roots, *atom);
    }
    FM_PUSH(graph->arena, packer.groups, roots);
    for (int next = 0; next < packer.groups.count; next++)
        pack_group(&packer, packer.groups.items[next]);
}
