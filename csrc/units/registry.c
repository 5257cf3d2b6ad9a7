#include "units/registry.h"

const char *const fm_param_kind_names[] = {"number", "seconds", "fixed", "choice",
                                           "flag",   "samples", NULL};

#if defined(__x86_64__)
#define WIDER(id) &fm_unit_##id##_x8, &fm_unit_##id##_x16
#else
#define WIDER(id) NULL, NULL
#endif

#define FM_LISTED_PLAIN(id)
#define FM_LISTED_LANES(id) \
    extern const FmUnit fm_unit_##id##_x4, fm_unit_##id##_x8, fm_unit_##id##_x16;
#include "unit_list.h"
#undef FM_LISTED_PLAIN
#undef FM_LISTED_LANES

typedef const FmUnit *Row[4]; /* a unit at each lane width */

static const Row units[] = {
#define FM_LISTED_PLAIN(id) {&fm_unit_##id},
#define FM_LISTED_LANES(id) {&fm_unit_##id, &fm_unit_##id##_x4, WIDER(id)},
#include "unit_list.h"
};

/* The rows, by the address of their first unit. Filled when the module loads. */
static const Row *by_address[4 * FM_COUNT(units)];

static const Row **place_of(const FmUnit *unit)
{
    size_t at = (uintptr_t)unit / sizeof *unit % FM_COUNT(by_address);
    while (by_address[at] && **by_address[at] != unit)
        at = (at + 1) % FM_COUNT(by_address);
    return &by_address[at];
}

__attribute__((constructor)) static void index_units(void)
{
    for (int i = 0; i < FM_COUNT(units); i++)
        *place_of(units[i][0]) = &units[i];
}

const FmUnit *fm_unit_at(int index)
{
    return index >= 0 && index < FM_COUNT(units) ? units[index][0] : NULL;
}

const FmUnit *fm_unit_in_lanes(const FmUnit *unit, int lanes)
{
    if (lanes == 1)
        return unit;
    const Row *row = *place_of(unit);
    return row ? (*row)[lanes == 4 ? 1 : lanes == 8 ? 2 : 3] : NULL;
}

double fm_rings_briefly(const FmSetup *setup)
{
    (void)setup;
    return 0.02;
}
