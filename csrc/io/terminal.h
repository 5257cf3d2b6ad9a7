/* Keys, the terminal's size and mode, and the standard files. All [control]; they belong to the
 * process. */
#pragma once

#include <stdbool.h>

/* Columns of the terminal on `descriptor`; 0 if it is none. */
int fm_terminal_columns(int descriptor);

/* Has keys arrive at once and unechoed, if standard input is a terminal in the foreground. */
void fm_terminal_raw(bool raw);

/* Waits up to `seconds` for a byte of standard input; -1 if none comes, or the input has ended. */
int fm_terminal_key(double seconds);

/* Call it before a library changes the terminal's mode, and after it has put that back. */
void fm_terminal_lend(bool lent);

/* [a signal handler] Puts the mode back, as the process is about to end. It never waits. */
void fm_terminal_rescue(void);

/* Opens each of the three that is closed on /dev/null, or the next file would take its place. */
void fm_standard_files_open(void);
