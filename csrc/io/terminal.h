/* Keys, the terminal's size, and requests to stop. All [control]; they belong to the process. */
#pragma once

#include <stdbool.h>

/* Columns of the terminal on `descriptor`; 0 if it is none. */
int fm_terminal_columns(int descriptor);

/* Has keys arrive at once and unechoed, if standard input is a terminal in the foreground. */
void fm_terminal_raw(bool raw);

/* Waits up to `seconds` for a byte of standard input; -1 if none comes, or the input has ended. */
int fm_terminal_key(double seconds);

/* While on, SIGINT, SIGTERM and SIGHUP are noted, and a second one ends the process. */
void fm_interrupt_catch(bool on);

/* The signal that was noted, or 0. */
int fm_interrupt_signal(void);
