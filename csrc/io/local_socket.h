/* The socket by which editors reach a REPL. Code comes through it, so only its owner can open it.
 * All [control]. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* The usual path, in a folder that is the user's alone. */
bool fm_local_socket_path(char *path, size_t size, FmError *error);

/* Each gives a descriptor, or -1. The listener and what it accepts never block. */
int fm_local_listen(const char *path, FmError *error);
int fm_local_accept(int listener);
int fm_local_connect(const char *path, FmError *error);
