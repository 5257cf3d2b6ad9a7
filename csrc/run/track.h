/* The sound of an interval. Its track holds one run, or a few if a pass can start while the last
 * one still fades. Sounding runs form a tree, and only they cost anything. All [audio]. */
#pragma once

#include "run/tap.h"
#include "run/tape.h"
#include "score/node.h"

/* A tail is over below -100 dB; one that never gets there is faded out after this long. */
#define FM_QUIET 1e-5f
#define FM_LONGEST_TAIL 120.0 /* seconds */

/* A run's `locals`. Each mark has one more, which is 1 until it is reached. */
enum { FM_LOCAL_SLOWNESS, FM_LOCAL_BEAT, FM_LOCAL_BAR, FM_LOCAL_MARKS };

/* Stands for a mark, in the release of an interval's children. */
enum { FM_CHILDREN_MARK = -2 };

typedef struct FmTrack FmTrack;

typedef struct {
    FmTape tape;
    FmTrack *track;
    FmLink link;    /* in a slot of its parent's run, while it sounds */
    FmChain *slots; /* its children's runs; then one slot for each embedded interval */
    float *output;  /* FM_SLICE frames for each channel */
    uint64_t revision;
    int64_t origin;                     /* the frame at which its content starts */
    int64_t stop, release, silent, cut; /* frames; `silent` ends the content, `cut` the tails */
    int64_t last_loud;
    bool fades_children;
    float fade; /* the gain of its fades when it stopped */
    int kept;   /* at its start, tails in this section and later ones ring on */
    bool fresh; /* it has not run since it was started */
    bool stopped;
    bool cut_short;    /* it stopped while a signal with a tail was still playing */
    bool orphaned;     /* an edit has removed its interval */
    FmLink in_orphans; /* of its plan, until it is dropped */
} FmRun;

struct FmTrack {
    FmNode *node;
    FmTrack *parent;
    FmRun *runs, *current;
    int run_count, slot_count;
    uint64_t passes; /* how often it has started */
    int slot;        /* in its parent's run */
    int width;
    int lag, latency; /* frames by which its content is late, and its output */
    int drain;        /* frames by which a send inside it is later still */
    int64_t patience; /* frames of quiet that end its tail; 0 if it has none */
    int *ringing_marks, ringing_count;
    bool reads_clock;
    FmTap **taps;
    int tap_count;
};

/* What the runs of one engine share. */
typedef struct {
    FmScheduler scheduler;
    FmContext context;
    FmChain roots;      /* FmRun */
    FmChain heirs;      /* the next edition's roots, during an edit */
    FmChain taps;       /* FmTap */
    int64_t next_cut;   /* the present slice must end by this frame */
    const float *input; /* the slice's live input, interleaved; NULL is silence */
    int input_width;
} FmStage;

/* The scheduler's decisions about a node that has a track. */
void fm_track_start(FmStage *stage, FmTrack *track);
void fm_track_stop(FmStage *stage, FmTrack *track, FmDate release);
void fm_track_mark(FmTrack *track, int mark);

/* Before each slice: retires the runs that are over, starts the fresh ones, and lowers `next_cut`.
 */
void fm_runs_prepare(FmStage *stage, FmChain *runs);

/* Silences a run and all inside it, at once. */
void fm_run_drop(FmRun *run);

/* Computes one stage of a slice, but not the orphans inside it. A Return is a stage later than
 * every Send to its bus. */
void fm_run_render(FmRun *run, int stage, int frames);
