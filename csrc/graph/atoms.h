/* The graph of one tape, with one atom for each unit and channel. All [control]. */
#pragma once

#include "base/map.h"
#include "graph/signal.h"
#include "run/tape.h"

typedef struct FmAtom FmAtom;
typedef struct FmPack FmPack;

typedef struct {
    FmAtom *atom;
    int output;
} FmWire;

typedef enum {
    FM_ATOM_UNIT,
    FM_ATOM_VALUE,  /* steady: `source`, a local of the tape, or `number` */
    FM_ATOM_SUM,    /* of moving terms */
    FM_ATOM_RECALL, /* its input, which is set later, one frame ago */
} FmAtomKind;

struct FmAtom {
    FmAtomKind kind;
    const FmUnit *unit;
    FmWire *in; /* parameters, then channels */
    int count, outputs;
    bool steady; /* it has one value a slice */
    bool live;
    bool is_root;
    bool is_barrier; /* its first input is needed only in `inner` */
    FmSection inner;
    int section; /* -1 while nothing needs it */
    int stage, latency;
    float number;
    const float *source;
    int local;    /* -1 if it is none */
    FmAtom *late; /* steady: the last copy that was made with more latency */
    const void *data;
    const FmSetup *setup;
    const FmSignal *origin;
    int voice;
    uint64_t seed;
    uint64_t key;                                /* the same in every edition */
    void (*wire)(void *state, const void *data); /* fills its state, at assembly */

    /* The packer's */
    uint64_t shape;
    bool heavy; /* packing it saves more than it costs */
    bool listed;
    FmPack *pack;
    int lane;
};

/* Atoms in the order in which they were made, so each comes after its inputs. */
typedef struct {
    FmArena *arena;
    FM_LIST(FmAtom *) atoms;
    const FmSignal *origin; /* of the atoms being made */
    const FmSignal
        *owner;     /* whose identity their keys derive from; NULL if there will be no edits */
    FmMap made;     /* the last atom for each first key */
    int generation; /* of the unit being made; see FmSignal */
    int voice;
    int local_count;
    bool delays_values; /* its tape is a run's, which can hold a steady value back */
} FmGraph;

FmWire fm_constant(FmGraph *graph, double number);
FmWire fm_shared(FmGraph *graph, const float *source);
FmWire fm_local(FmGraph *graph, int index);

/* Takes the parameters, then the channels, and delays those that are ahead of the others. */
FmAtom *fm_atom(FmGraph *graph, const FmUnit *unit, const FmWire *in, int count, int outputs);

/* A unit of one output on one or two wires, checked if it is risky. */
FmWire fm_apply1(FmGraph *graph, const FmUnit *unit, FmWire a);
FmWire fm_apply2(FmGraph *graph, const FmUnit *unit, FmWire a, FmWire b);

/* A unit with no inputs and one output, which finds its work in `data`. */
FmAtom *fm_source(FmGraph *graph, const FmUnit *unit, const void *data);

FmWire fm_sum(FmGraph *graph, const FmWire *terms, int count);
FmAtom *fm_recall(FmGraph *graph, int stage);

/* The wire, delayed until it has this latency; live input is left as it is. */
FmWire fm_align(FmGraph *graph, FmWire wire, int latency);

/* Has an atom computed for its own sake, as long as its tape runs `section`. */
void fm_keep_atom(FmAtom *atom, FmSection section);

static inline bool fm_is_constant(FmWire wire, float number)
{
    const FmAtom *atom = wire.atom;
    return atom->kind == FM_ATOM_VALUE && !atom->source && atom->local < 0 &&
           atom->number == number;
}
