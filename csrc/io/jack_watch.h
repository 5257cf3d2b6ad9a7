/* A JACK client with no ports, which only tells how its server is doing. Neither PortAudio nor
 * RtMidi can be asked that cheaply, or at all.
 *
 * Once a server has gone, libjack frees all of its clients when the next one is opened. So whatever
 * holds such a client must be abandoned, and never called again. */
#pragma once

#include <stdbool.h>

typedef struct FmJackWatch FmJackWatch;

/* [control, worker] NULL if no server runs; it never starts one. */
FmJackWatch *fm_jack_watch(void);

/* [any] */
bool fm_jack_is_gone(FmJackWatch *);
long fm_jack_cycles(FmJackWatch *);

/* [control, worker] Takes NULL too. */
void fm_jack_unwatch(FmJackWatch *);
