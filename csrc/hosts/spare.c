#include "hosts/spare.h"

#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>

struct FmSpare {
    FmInstance *instance; /* the audio thread's while `fresh`, and otherwise the worker's */
    atomic_bool fresh;
    FmSpare *next;
};

static pthread_mutex_t spares_lock = PTHREAD_MUTEX_INITIALIZER; /* never taken for audio */
static FmSpare *spares;
static sem_t work;
static bool started;

static void *reset_spares(void *unused)
{
    for (;;) {
        sem_wait(&work);
        pthread_mutex_lock(&spares_lock);
        for (FmSpare *spare = spares; spare; spare = spare->next) {
            if (!spare->fresh) {
                spare->instance->plugin->kind->reset(spare->instance);
                spare->fresh = true;
            }
        }
        pthread_mutex_unlock(&spares_lock);
    }
    return unused;
}

static bool start_worker(void)
{
    pthread_t worker;
    sigset_t all, before; /* signals are the control thread's */
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool runs = !sem_init(&work, 0, 0) && !pthread_create(&worker, NULL, reset_spares, NULL);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return runs && !pthread_detach(worker);
}

static void forget(void *forgotten)
{
    pthread_mutex_lock(&spares_lock);
    FmSpare **link = &spares;
    while (*link && *link != forgotten)
        link = &(*link)->next;
    if (*link)
        *link = (*link)->next;
    pthread_mutex_unlock(&spares_lock);
}

FmSpare *fm_spare_new(FmInstance *instance, FmArena *arena)
{
    FmSpare *spare = FM_NEW(arena, FmSpare, 1);
    fm_arena_defer(arena, forget, spare);
    pthread_mutex_lock(&spares_lock);
    *spare = (FmSpare){instance, true, spares};
    spares = spare;
    const bool runs = started = started || start_worker();
    pthread_mutex_unlock(&spares_lock);
    if (!runs)
        fm_raise(arena->error, FM_NOWHERE, "cannot start a thread");
    return spare;
}

FmInstance *fm_spare_swap(FmSpare *spare, FmInstance *used, bool may_wait)
{
    while (!spare->fresh) {
        if (!may_wait)
            return used;
        sched_yield();
    }
    FmInstance *fresh = spare->instance;
    spare->instance = used;
    spare->fresh = false;
    sem_post(&work);
    return fresh;
}
