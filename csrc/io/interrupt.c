#include "io/interrupt.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "base/arena.h"
#include "base/cpu.h"
#include "io/terminal.h"

/* `timeout` signals a process and then its group, and both a terminal and its shell send SIGHUP.
 * Such a repeat is no second request, so the process gets time to close its files. */
static const double REPEATED_WITHIN = 0.2; /* seconds */
enum { GRACE = 3 };                        /* seconds */

/* The last two would kill the process for a write that failed, which is an error to report. */
static const int caught[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGXFSZ};

static struct sigaction previous[FM_COUNT(caught)], previous_alarm;
static bool catching;

/* The handler, which may run on any thread, shares these. */
static atomic_int noted, sender;
static _Atomic double noted_at;
static atomic_bool in_grace, follows_parent;

static void end_now(int number)
{
    fm_terminal_rescue();
    _exit(128 + (number == SIGALRM ? noted : number));
}

static void note(int number, siginfo_t *info, void *context)
{
    (void)context;
    if (number == SIGPIPE || number == SIGXFSZ)
        return;
    const int saved = errno, from = info->si_code == SI_USER ? info->si_pid : 0;
    const double now = fm_wall_time();
    int first = 0;
    if (atomic_compare_exchange_strong(&noted, &first, number) || follows_parent) {
        sender = from;
        noted_at = now;
    } else if (number != SIGHUP &&
               !(number == first && from && from == sender && now - noted_at < REPEATED_WITHIN)) {
        end_now(number);
    } else if (!atomic_exchange(&in_grace, true)) {
        sigaction(SIGALRM, &(struct sigaction){.sa_handler = end_now}, &previous_alarm);
        alarm(GRACE);
    }
    errno = saved;
}

void fm_interrupt_forget(void)
{
    if (atomic_exchange(&in_grace, false)) {
        alarm(0);
        sigaction(SIGALRM, &previous_alarm, NULL);
    }
    noted = 0;
}

bool fm_interrupt_catch(bool on)
{
    if (on == catching)
        return on;
    catching = on;
    struct sigaction action = {.sa_sigaction = note, .sa_flags = SA_SIGINFO | SA_RESTART};
    sigfillset(&action.sa_mask);
    for (int i = 0; i < FM_COUNT(caught); i++) {
        sigaction(caught[i], on ? &action : &previous[i], on ? &previous[i] : NULL);
        if (on && caught[i] == SIGHUP && previous[i].sa_handler == SIG_IGN)
            sigaction(SIGHUP, &previous[i], NULL); /* nohup */
    }
    if (!on)
        fm_interrupt_forget();
    return !on;
}

int fm_interrupt_signal(void)
{
    return noted;
}

void fm_interrupt_follow_parent(void)
{
    follows_parent = true;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
}
