/* Tables of functions that are compiled once for each vector width. */
#pragma once

#define FM_AT_WIDTH_(name, width) name##_x##width
#define FM_AT_WIDTH(name, width) FM_AT_WIDTH_(name, width)

/* Defines this width's table. At the start of a line, it has the build make every width. */
#define FM_LANE_TABLE(type, name) const type FM_AT_WIDTH(name, FM_LANES)

#define FM_DECLARE_WIDTHS(type, name) extern const type name##_x1, name##_x4, name##_x8, name##_x16

#define FM_NARROW_TABLE(name, lanes) ((lanes) >= 4 ? &name##_x4 : &name##_x1)
#if defined(__x86_64__)
#define FM_WIDEST_TABLE(name, lanes) \
    ((lanes) >= 16 ? &name##_x16 : (lanes) >= 8 ? &name##_x8 : FM_NARROW_TABLE(name, lanes))
#else
#define FM_WIDEST_TABLE FM_NARROW_TABLE
#endif
