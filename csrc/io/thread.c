#include "io/thread.h"

#include <signal.h>

#include "base/cpu.h"

bool fm_thread_start(pthread_t *thread, void *(*work)(void *), void *argument)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    const bool started = !pthread_create(thread, NULL, work, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

bool fm_thread_join_within(pthread_t thread, double seconds)
{
    for (const double deadline = fm_wall_time() + seconds; pthread_tryjoin_np(thread, NULL);) {
        if (fm_wall_time() > deadline) {
            pthread_detach(thread);
            return false;
        }
        fm_sleep(0.001);
    }
    return true;
}
