/* An analysis graph inside the engine. A probe is what its description's `data` points to: it joins
 * every run of that description to the control thread. All [control]. */
#pragma once

#include "analysis/analysis.h"
#include "analysis/record.h"
#include "base/ring.h"
#include "units/unit.h"

/* The unit's channels: a pulse too faint to hear, a pulse of 1, and then the watched values. */
enum { FM_PROBE_PULSES = 2, FM_MOST_WATCHED = FM_MOST_CHANNELS - FM_PROBE_PULSES };

typedef struct FmProbeRun FmProbeRun;

typedef struct {
    const FmElement *elements; /* its owner's, as are the input's labels */
    int count;
    FmAttributes input; /* with a rate of 0 it is audio, mixed to mono; else channels are sampled */
    bool relayed;       /* the channels show what fm_probe_show is given, not the graph's frames */
    int watched[FM_MOST_WATCHED]; /* indices in a frame; only ever added to */
    atomic_int watched_count;
    atomic_bool heard; /* frames are wanted on the control thread */
    FmProbeRun *runs;
    int references;
} FmProbe;

/* NULL if memory is short. It has one reference. */
FmProbe *fm_probe_new(void);
void fm_probe_release(FmProbe *probe);

/* Calls `take` for each frame that came out before the engine's frame `until`, the oldest first.
 * Returns how many were lost since the last call, for want of room. */
typedef void (*FmRecordTaker)(void *context, const FmRecord *record, const float *values);
int fm_probe_drain(FmProbe *probe, int64_t until, FmRecordTaker take, void *context);

/* These three act on every run at the engine's frame `due`, or at once if that has passed. */
void fm_probe_set(FmProbe *probe, int64_t due, int element, int option, double number);
/* After `elements` has changed at that position. */
bool fm_probe_renew(FmProbe *probe, int64_t due, int changed, FmError *error);
void fm_probe_show(FmProbe *probe, int64_t due, const float *values, int size);

/* Once nothing pulls the engine: ends the stream of every run. Returns the latest end time. */
double fm_probe_finish(FmProbe *probe);

/* That of the newest run; NULL if there is none. */
const FmAnalysis *fm_probe_analysis(const FmProbe *probe);
