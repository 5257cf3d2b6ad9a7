/* A record of one offline run of a score, for `check` and `draw`: when every node played, named or
 * not, and how loud. Its memory is the engine's. */
#pragma once

#include "engine/engine.h"

enum { FM_COLUMNS = 2048 };

/* One pass of a node. Frames count from the score's start, and are FM_NO_FRAME if there is none. */
typedef struct FmPass {
    struct FmPass *next;
    int64_t start, stop;
    int64_t earliest, latest; /* its min and its max */
    FmDate origin;            /* its start, as a position in beats */
    double seconds, beats;    /* on its own clock, up to `stop` */
    double bar;               /* in beats */
    bool skipped, timed_out;
    bool cut; /* something else stopped it before its trigger did */
} FmPass;

typedef struct {
    FmNode *node; /* in the edition that the chronicle began with, which an edit frees */
    uint64_t key;
    int parent; /* the index of its parent's history, or -1 */
    FmPass *first, *last;
    FmPass *open; /* `last`, while it runs */
    int64_t count, last_stop;
    float *peaks; /* FM_COLUMNS of them; NULL if it is not measured */
} FmHistory;

typedef struct {
    FmEngine *engine;
    FmListener listener;
    const FmListener *original;
    FmObserver observer;
    FM_LIST(FmHistory) histories; /* breadth first */
    FmMap by_key;
    FmPass *spare;
    int64_t spare_count; /* for passes after a node's first */
    FmPass *firsts;
    int64_t last_news; /* the frame at which a node last started or stopped for the first time */
    int64_t column_frames; /* doubles whenever the columns run out */
} FmChronicle;

/* [control] Before the engine moves. Raises the engine's error if memory is short. */
FmChronicle *fm_chronicle_new(FmEngine *engine, bool with_peaks);

/* [control] Brings the clock readings of a pass that still runs up to the present. */
void fm_chronicle_update(const FmChronicle *chronicle, const FmHistory *history);
