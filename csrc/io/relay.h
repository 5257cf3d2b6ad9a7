/* Output that never holds its writer up. What is written to a relayed stream waits in memory, and
 * a thread passes it on. Streams that lead to one file share a queue, and so keep their order. If
 * a queue is full, whole lines are dropped, and standard error is told how many. All [control]. */
#pragma once

#include <stdio.h>

#include "base/error.h"

/* Returns the stream to write to in place of `file`, which `stdout` or `stderr` becomes too if it
 * was that; or `file` itself, if it is relayed already or cannot be. Messages call it `name`. */
FILE *fm_relay_begin(FILE *file, const char *name);

/* Undoes one `begin`, once all has been passed on; after a request to stop, it gives up on a reader
 * that takes nothing. Puts the stream to use from here on in `*file`. False if anything was lost.
 */
bool fm_relay_end(FILE **file, FmError *error);

/* Whether text waits for the reader of a relayed stream. */
bool fm_relay_is_behind(FILE *file);

/* The errno of a write that has failed, or 0. */
int fm_relay_failure(FILE *file);
