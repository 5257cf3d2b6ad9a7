#include "io/terminal.h"

#include <fcntl.h>
#include <poll.h>
#include <stdatomic.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "base/cpu.h"

static struct termios cooked; /* valid while either of the next two holds */
static atomic_bool is_raw, is_lent;
static bool input_ended;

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

void fm_terminal_lend(bool lent)
{
    is_lent = lent && !tcgetattr(STDIN_FILENO, &cooked);
}

void fm_terminal_rescue(void)
{
    static const char fresh_line[] = "\033[?2004l\r\n"; /* and no bracketed paste */
    if (!(is_raw || is_lent) || is_in_background())
        return;
    tcsetattr(STDIN_FILENO, TCSANOW, &cooked);
    const int terminal = open("/dev/tty", O_WRONLY | O_NONBLOCK);
    if (terminal >= 0 && write(terminal, fresh_line, sizeof fresh_line - 1))
        close(terminal);
}

void fm_standard_files_open(void)
{
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            open("/dev/null", O_RDWR); /* it gets the lowest free number, which is this one */
}
