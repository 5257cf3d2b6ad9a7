/* Preloaded, this times every pull, and tells our lateness from the machine's. A pull is ours to
 * answer for if it computed for longer than a period, or went to sleep. One that only had to wait
 * for a processor is the machine's. PERIOD gives the seconds. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

typedef struct {
    double wall, computed;
    long sleeps;
} Moment;

enum { MOST_COUNTED = 20000 }; /* microseconds */

static long counts[MOST_COUNTED + 1];
static int depth;
static Moment entered;
static long pulls, computed_late, slept, held_up;
static double period, total, longest;

static double seconds_on(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static Moment now(void)
{
    struct rusage usage;
    getrusage(RUSAGE_THREAD, &usage);
    return (Moment){seconds_on(CLOCK_MONOTONIC), seconds_on(CLOCK_THREAD_CPUTIME_ID),
                    usage.ru_nvcsw};
}

void fm_audit_watch(int change)
{
    depth += change;
    if (change > 0 && depth == 1)
        entered = now();
    if (change > 0 || depth)
        return;
    const Moment left = now();
    const double computed = left.computed - entered.computed;
    pulls++;
    counts[computed < 1e-6 * MOST_COUNTED ? (int)(1e6 * computed) : MOST_COUNTED]++;
    total += computed;
    longest = computed > longest ? computed : longest;
    if (computed > period)
        computed_late++;
    else if (left.sleeps > entered.sleeps)
        slept++;
    else if (left.wall - entered.wall > period)
        held_up++;
}

__attribute__((constructor)) static void begin(void)
{
    period = getenv("PERIOD") ? strtod(getenv("PERIOD"), NULL) : 0;
}

__attribute__((destructor)) static void report(void)
{
    int rare = MOST_COUNTED;
    for (long above = counts[rare]; rare && above <= pulls / 1000;)
        above += counts[--rare];
    if (pulls)
        fprintf(
            stderr,
            "pulls: %ld of %.2f ms; mean %.3f ms, 99.9%% %.3f ms, longest %.3f ms; %ld computed "
            "too long, %ld slept; %ld held up by the machine\n",
            pulls, 1e3 * period, 1e3 * total / (double)pulls, 1e-3 * (rare + 1), 1e3 * longest,
            computed_late, slept, held_up);
}
