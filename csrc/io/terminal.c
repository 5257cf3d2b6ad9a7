#include "io/terminal.h"

#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "base/arena.h"
#include "base/cpu.h"

/* The last two would kill the process for a write that failed, which is an error to report. */
static const int stop_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGXFSZ};

static struct sigaction previous[FM_COUNT(stop_signals)];
static struct termios cooked;
static atomic_bool is_raw;
static atomic_int noted;
static bool catching, input_ended;

int fm_terminal_columns(int descriptor)
{
    struct winsize size;
    if (!isatty(descriptor))
        return 0;
    return !ioctl(descriptor, TIOCGWINSZ, &size) && size.ws_col ? size.ws_col : 80;
}

/* A background job that touches its terminal is stopped, and its sound with it. */
static bool is_in_background(void)
{
    pid_t owner = tcgetpgrp(STDIN_FILENO);
    return owner > 0 && owner != getpgrp();
}

void fm_terminal_raw(bool raw)
{
    if (raw && !is_raw && !is_in_background() && !tcgetattr(STDIN_FILENO, &cooked)) {
        struct termios mode = cooked;
        mode.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
        mode.c_cc[VMIN] = 1;
        is_raw = !tcsetattr(STDIN_FILENO, TCSANOW, &mode);
    } else if (!raw && atomic_exchange(&is_raw, false)) {
        tcsetattr(STDIN_FILENO, TCSANOW, &cooked);
    }
}

int fm_terminal_key(double seconds)
{
    if (input_ended || is_in_background()) {
        fm_sleep(seconds);
        return -1;
    }
    unsigned char key;
    if (poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, (int)(1000 * seconds)) <= 0)
        return -1;
    input_ended = read(STDIN_FILENO, &key, 1) != 1;
    return input_ended ? -1 : key;
}

static void note(int number)
{
    if (number == SIGPIPE || number == SIGXFSZ || atomic_exchange(&noted, number) != SIGINT ||
        number != SIGINT)
        return;
    fm_terminal_raw(false);
    _exit(128 + number);
}

void fm_interrupt_catch(bool on)
{
    if (on == catching)
        return;
    catching = on;
    noted = 0;
    struct sigaction action = {.sa_handler = note, .sa_flags = SA_RESTART};
    for (int i = 0; i < FM_COUNT(stop_signals); i++) {
        sigaction(stop_signals[i], on ? &action : &previous[i], on ? &previous[i] : NULL);
        if (on && stop_signals[i] == SIGHUP && previous[i].sa_handler == SIG_IGN)
            sigaction(SIGHUP, &previous[i], NULL); /* nohup */
    }
}

int fm_interrupt_signal(void)
{
    return noted;
}
