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

static const FmUnit *const units[][4] = {
#define FM_LISTED_PLAIN(id) {&fm_unit_##id},
#define FM_LISTED_LANES(id) {&fm_unit_##id, &fm_unit_##id##_x4, WIDER(id)},
#include "unit_list.h"
};

const FmUnit *fm_unit_at(int index)
{
    return index >= 0 && index < FM_COUNT(units) ? units[index][0] : NULL;
}

const FmUnit *fm_unit_in_lanes(const FmUnit *unit, int lanes)
{
    if (lanes == 1)
        return unit;
    for (int i = 0; i < FM_COUNT(units); i++)
        if (units[i][0] == unit)
            return units[i][lanes == 4 ? 1 : lanes == 8 ? 2 : 3];
    return NULL;
}

double fm_rings_briefly(const FmSetup *setup)
{
    (void)setup;
    return 0.02;
}
