/* OnOff and Merger. The merging itself is in parallel.c. */
#include "analysis/kit.h"

static const FmOption switch_options[] = {
    FM_CHOICE("state", 0, FM_NAMES("on", "off"), "Whether frames pass.", FM_AT_ONCE),
};

static const FmOption merger_options[] = {
    FM_NUMBERS("frameSizes", "The size that each branch must have; unchecked by default."),
};

static void pass_if_on(FmOperator *op, double time, const float *values, int rows)
{
    if (!fm_int_option(op, 0))
        fm_emit(op, time, values, rows);
}

FM_OPERATOR(lfo_on_off) = {
    .name = "OnOff",
    .doc = "Drops frames while it is off.",
    FM_OPTIONS(switch_options),
    .any_rows = true,
    .frame = pass_if_on,
};

FM_OPERATOR(lfo_merger) = {
    .name = "Merger",
    .doc = "After parallel branches, as in `<a,b>:Merger`: each branch's latest frame waits until "
           "all have one, so that branches of different rates can be joined.",
    FM_OPTIONS(merger_options),
    .any_rows = true,
    .frame = fm_pass_frame,
};
