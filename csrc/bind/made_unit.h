/* Units that are made at run time, from tables. All [control]. */
#pragma once

#include "bind/bind.h"
#include "spectral/transform.h"

/* Pushes a zeroed userdata of `size` bytes that begins with a descriptor, and keeps the table at
 * index 1 alive. That table gives `name`, `doc`, `inputs` and `params`, at most `most` of them,
 * which are read into the array at `params_offset`. */
void *fm_lua_new_unit(lua_State *L, size_t size, size_t params_offset, int most);

/* As that, for a transform; the table also gives `ifft` and `results`, their number. */
FmSpectral *fm_lua_new_spectral(lua_State *L, const FmBinWork *work, const void *program);
