/* Every unit in the build. All [any]. */
#pragma once

#include "units/unit.h"

#define FM_LISTED_PLAIN(id) extern const FmUnit fm_unit_##id;
#define FM_LISTED_LANES(id) extern const FmUnit fm_unit_##id;
#include "unit_list.h" /* written by the Makefile */
#undef FM_LISTED_PLAIN
#undef FM_LISTED_LANES

/* NULL past the last one. */
const FmUnit *fm_unit_at(int index);

/* The unit as compiled for 1, 4, 8 or 16 lanes; NULL if it is plain and `lanes` is not 1. */
const FmUnit *fm_unit_in_lanes(const FmUnit *unit, int lanes);
