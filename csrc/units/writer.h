/* The files that `a:write(path)` fills in passing. Each is written beside its path. */
#pragma once

#include "units/unit.h"

/* [control] After the last frame: the files written under this context take their places. Any
 * other is removed when its plan is freed. False, with the first error, if one was not whole. */
bool fm_writers_finish(const FmContext *context, FmError *error);
