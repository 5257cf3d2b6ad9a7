/* MIDI out. Each note is a voice that runs the unit `midi_key`, and the desk ends the note of any
 * voice that no longer runs. So however a note is cut off, it gets exactly one note-off. */
#pragma once

#include "engine/timekeeper.h"
#include "io/midi.h"

enum { FM_DESK_KEYS = 512, FM_DESK_EVENTS = 2 * FM_DESK_KEYS, FM_DESK_OPENING = 2048 };

/* A message, with its first byte lowest; and its output above those. */
typedef uint32_t FmMidiWord;

typedef struct {
    uint64_t serial; /* 0 if it is free */
    FmMidiWord on, off;
    int64_t frame;
    bool seen, released, sounding;
} FmDeskKey;

typedef struct {
    int64_t order; /* its frame, times 4, plus its rank on that frame */
    FmDeskKey *key;
} FmDeskEvent;

typedef struct {
    FmObserver observer;
    const FmTimekeeper *timekeeper; /* NULL offline */
    FmRing postcards;               /* [audio] to a courier */
    atomic_bool posts;              /* [control]'s: a courier reads them */
    double delays[FM_MIDI_PORTS];   /* set before the first pull: seconds that each output waits */

    /* Set before the first pull, and then [audio]'s: what goes out ahead of the first frame's. */
    FmMidiWord opening[FM_DESK_OPENING];
    int opening_count;

    /* [audio]'s */
    FmDeskKey keys[FM_DESK_KEYS];
    FmDeskEvent events[FM_DESK_EVENTS];
    int key_count, event_count; /* the keys from `key_count` on are free */
    uint64_t serial;
    double last_due;
} FmMidiDesk;

/* [control] Before the first pull. It lives in the engine's arena, whose error it may raise. */
FmMidiDesk *fm_midi_desk_new(FmEngine *, const FmTimekeeper *);
