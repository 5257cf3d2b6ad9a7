#include "io/courier.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/cpu.h"

enum { MOST_WAITING = 16384 };

/* Seconds. The audio thread cannot wake anyone, so its ring is polled. */
static const double POLL = 0.001, LAST_WAIT = 1;

typedef struct Parcel {
    struct Parcel *earlier, *later;
    double due;
    int route;
    size_t size;
    uint8_t bytes[];
} Parcel;

struct FmCourier {
    FmDeliver deliver;
    void *user;
    FmRing *postcards;
    pthread_t thread;
    pthread_mutex_t lock; /* guards what follows */
    pthread_cond_t changed;
    Parcel *first, *last;
    int waiting;
    double deadline; /* infinite until it is freed */
};

static bool enqueue(FmCourier *self, double due, int route, const void *bytes, size_t size)
{
    Parcel *parcel = malloc(sizeof *parcel + size), *earlier = self->last;
    if (!parcel)
        return false;
    while (earlier && earlier->due > due)
        earlier = earlier->earlier;
    *parcel = (Parcel){earlier, earlier ? earlier->later : self->first, due, route, size};
    memcpy(parcel->bytes, bytes, size);
    *(earlier ? &earlier->later : &self->first) = parcel;
    *(parcel->later ? &parcel->later->earlier : &self->last) = parcel;
    self->waiting++;
    return true;
}

static void deliver_first(FmCourier *self)
{
    Parcel *parcel = self->first;
    self->first = parcel->later;
    *(self->first ? &self->first->earlier : &self->last) = NULL;
    self->waiting--;
    pthread_mutex_unlock(&self->lock);
    self->deliver(self->user, parcel->route, parcel->bytes, parcel->size);
    free(parcel);
    pthread_mutex_lock(&self->lock);
}

static void wait_for(FmCourier *self, double seconds)
{
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    long nanoseconds = until.tv_nsec + (long)(seconds * 1e9);
    until.tv_sec += nanoseconds / 1000000000;
    until.tv_nsec = nanoseconds % 1000000000;
    pthread_cond_timedwait(&self->changed, &self->lock, &until);
}

static void *work(void *argument)
{
    FmCourier *self = argument;
    pthread_mutex_lock(&self->lock);
    for (;;) {
        for (FmPostcard card; self->postcards && fm_ring_read(self->postcards, &card, 1);)
            enqueue(self, card.due, card.route, card.bytes, card.size);
        if (!self->first && isfinite(self->deadline))
            break;
        double left = self->first ? self->first->due - fm_wall_time() : INFINITY;
        if (self->first && (left <= 0 || self->first->due > self->deadline))
            deliver_first(self);
        else
            wait_for(self, fmin(left, self->postcards ? POLL : 1));
    }
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

static void destroy(FmCourier *self)
{
    pthread_cond_destroy(&self->changed);
    pthread_mutex_destroy(&self->lock);
    free(self);
}

FmCourier *fm_courier_new(FmDeliver deliver, void *user, FmRing *postcards)
{
    FmCourier *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self =
        (FmCourier){.deliver = deliver, .user = user, .postcards = postcards, .deadline = INFINITY};
    pthread_condattr_t steady;
    pthread_condattr_init(&steady);
    pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
    pthread_cond_init(&self->changed, &steady);
    pthread_condattr_destroy(&steady);
    pthread_mutex_init(&self->lock, NULL);
    if (pthread_create(&self->thread, NULL, work, self)) {
        destroy(self);
        return NULL;
    }
    /* Granted only to those who may. */
    pthread_setschedparam(self->thread, SCHED_FIFO, &(struct sched_param){.sched_priority = 1});
    return self;
}

bool fm_courier_post(FmCourier *self, double due, int route, const void *bytes, size_t size)
{
    pthread_mutex_lock(&self->lock);
    bool posted = self->waiting < MOST_WAITING && enqueue(self, due, route, bytes, size);
    pthread_cond_signal(&self->changed);
    pthread_mutex_unlock(&self->lock);
    return posted;
}

void fm_courier_free(FmCourier *self)
{
    if (!self)
        return;
    pthread_mutex_lock(&self->lock);
    self->deadline = fm_wall_time() + LAST_WAIT;
    pthread_cond_signal(&self->changed);
    pthread_mutex_unlock(&self->lock);
    pthread_join(self->thread, NULL);
    destroy(self);
}
