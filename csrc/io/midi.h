/* MIDI ports, through RtMidi, which is loaded when first used. All [control]. */
#pragma once

#include "io/courier.h"

enum { FM_MIDI_PORTS = 16 };

typedef struct {
    const char *name;   /* NULL makes a port that others connect to */
    const char *system; /* "JACK" or "ALSA" */
    bool is_input;      /* fermata would listen to it */
} FmMidiPort;

typedef struct FmMidi FmMidi;

/* The port is valid during the visit. JACK's come first. */
bool fm_midi_list(void (*visit)(void *user, const FmMidiPort *), void *user, FmError *error);

/* What the audio thread writes to `postcards` is sent to the output whose number, from 0 in the
 * order of opening, is its route. */
FmMidi *fm_midi_new(FmRing *postcards, FmError *error);

bool fm_midi_open(FmMidi *, const FmMidiPort *, FmError *error);

typedef struct {
    const FmMidiPort *port; /* lasts as long as the FmMidi */
    bool is_back;
} FmMidiChange;

/* Connects again to what has come back. Returns how many ports have gone or come since the last
 * call. */
int fm_midi_mend(FmMidi *, FmMidiChange changes[2 * FM_MIDI_PORTS]);

/* The next message from any input, with the time when it came as `due`. */
bool fm_midi_receive(FmMidi *, FmPostcard *message);

/* Messages that came faster than they were read, and are not yet told, on ports that are now quiet.
 */
long fm_midi_lost(FmMidi *);

/* First ends every note, lifts every pedal and stops every clock that it has started. */
void fm_midi_close(FmMidi *);
