/* The threads that serve every feed. They run while a plan that plays live holds a sound. */
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <unistd.h>

#include "stream/feed.h"

/* At least two, so that one slow disk does not hold up the rest. */
enum { LEAST_WORKERS = 2, MOST_WORKERS = 6 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* of the next three */
static pthread_t workers[MOST_WORKERS];
static int worker_count;
static long users;

static sem_t bell;
static atomic_bool running;
static atomic_int rings; /* not yet answered */

static void *work(void *unused)
{
    while (running) {
        rings -= !sem_wait(&bell);
        while (running && fm_feeds_work())
            continue;
    }
    return unused;
}

static void ring(void)
{
    rings++;
    sem_post(&bell);
}

void fm_workers_wake(void)
{
    if (running && rings < MOST_WORKERS)
        ring();
}

static void make_bell(void)
{
    sem_init(&bell, 0, 0);
}

static void start_workers(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_bell);
    long wanted = sysconf(_SC_NPROCESSORS_ONLN) - 1;
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    running = true;
    while (worker_count < FM_MIN(FM_MAX(wanted, LEAST_WORKERS), MOST_WORKERS) &&
           !pthread_create(&workers[worker_count], NULL, work, NULL))
        worker_count++;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

static void dismiss(void *served)
{
    if (!*(bool *)served)
        return;
    pthread_mutex_lock(&lock);
    if (!--users) {
        running = false;
        for (int i = 0; i < worker_count; i++)
            ring();
        while (worker_count)
            pthread_join(workers[--worker_count], NULL);
    }
    pthread_mutex_unlock(&lock);
}

void fm_feeds_serve(FmArena *arena)
{
    bool *served = FM_NEW(arena, bool, 1);
    fm_arena_defer(arena, dismiss, served);
    pthread_mutex_lock(&lock);
    if (!users++)
        start_workers();
    *served = true;
    bool started = worker_count > 0;
    pthread_mutex_unlock(&lock);
    if (!started)
        fm_raise(arena->error, FM_NOWHERE, "no thread could be started to read it");
}
