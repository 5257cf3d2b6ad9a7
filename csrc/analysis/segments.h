/* What segmenters and statistics share. */
#pragma once

#include "analysis/kit.h"

/* What describes a segment, a bit each. */
enum { FM_DURATION = 1, FM_LEAST = 2, FM_GREATEST = 4, FM_MEAN = 8, FM_DEVIATION = 16 };

/* Five options in a row, in that order. */
#define FM_STATISTIC_OPTIONS(mean)                                        \
    FM_FLAG("duration", 0, "Adds a column: the segment's length in ms."), \
        FM_FLAG("min", 0, "Adds each column's least value."),             \
        FM_FLAG("max", 0, "Adds each column's greatest value."),          \
        FM_FLAG("mean", mean, "Adds each column's mean."),                \
        FM_FLAG("stddev", 0, "Adds each column's standard deviation.")

/* [control] Those options, as bits. */
int fm_statistics_asked(const FmOperator *op, int first_option);

/* The statistics of one value. Zeroed, it is empty. */
typedef struct {
    double count, least, greatest, mean, squares;
} FmTally;

/* [audio] */
void fm_tally_add(FmTally *tally, double x);

/* [audio] Writes the wanted statistics, and returns where they end. */
float *fm_tally_write(const FmTally *tally, int wanted, float *out);

/* [control] Shapes the output for statistics of `count` values: these, or without `indices` all. */
float *fm_statistics_shape(FmOperator *op, int wanted, const int *indices, int count);

/* Turns a segmenter's decisions into what is asked of it: boundaries if statistics follow, or else
 * its own statistics, or else markers. */
typedef struct {
    int wanted;
    FmTally *tallies;
    float *row;
    bool is_open;
    double start, tag;
    int64_t id;
} FmSegmenter;

/* [control] `lag` is the most seconds by which it decides late. */
FmSegmenter fm_segmenter(FmOperator *op, int wanted, double lag);

/* [audio] */
void fm_segment_open(FmOperator *op, FmSegmenter *segmenter, double time, double tag);

/* [audio] Every input frame goes here, whether a segment is open or not. */
void fm_segment_add(FmOperator *op, FmSegmenter *segmenter, double time, const float *values);

/* [audio] Does nothing if none is open. One shorter than `least` seconds is dropped. */
void fm_segment_close(FmOperator *op, FmSegmenter *segmenter, double time, double least);
