/* A thread that sends packets when they are due, so that their timing does not depend on Lua. */
#pragma once

#include <stdint.h>

#include "base/ring.h"

typedef struct FmCourier FmCourier;

/* [worker] `route` is whatever the poster gave. */
typedef void (*FmDeliver)(void *user, int route, const uint8_t *bytes, size_t size);

/* What the audio thread can post. Times are those of fm_wall_time. */
typedef struct {
    double due;
    int route;
    uint8_t size, bytes[3];
} FmPostcard;

/* [control] `postcards`, if not NULL, is a ring of FmPostcard that outlives the courier. NULL if no
 * thread can be started. */
FmCourier *fm_courier_new(FmDeliver deliver, void *user, FmRing *postcards);

/* [control] Packets due at one time keep their order. False if too many are waiting. */
bool fm_courier_post(FmCourier *, double due, int route, const void *bytes, size_t size);

/* [control] Sends all that is still waiting: on time for up to a second, and the rest at once. */
void fm_courier_free(FmCourier *);
