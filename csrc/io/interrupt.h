/* Requests to stop: SIGINT, SIGTERM and SIGHUP. All [control]; they belong to the process. */
#pragma once

#include <stdbool.h>

/* While on, the first request is noted, and a second gives the terminal back and ends the process,
 * whatever its threads are doing. Returns whether it was on. */
bool fm_interrupt_catch(bool on);

/* The signal that was noted, or 0. */
int fm_interrupt_signal(void);

/* It has been dealt with, so the next is a first again. */
void fm_interrupt_forget(void);

/* In a forked process: requests are only noted, and it is killed when its parent ends. */
void fm_interrupt_follow_parent(void);
