/* A graph of operators, for a host. It needs no Lua: see examples/analysis/host.c. One thread at a
 * time uses a graph, and only opening and closing it take or free memory. */
#pragma once

#include "analysis/operator.h"
#include "base/error.h"

typedef struct FmAnalysis FmAnalysis;

/* A graph is a list of these, in written order. Neighbours are in sequence; elements named "<", ","
 * and ">" enclose and part parallel branches. */
typedef struct {
    const char *name;           /* of a built-in operator, unless there is a `type` */
    const FmSetting *settings;  /* ends with one that has no name; may be NULL */
    const char *instance;       /* what messages call it; `name` by default */
    const FmOperatorType *type; /* it must outlive the graph */
} FmElement;

#define FM_SETTINGS(...) ((const FmSetting[]){__VA_ARGS__, {0}})

/* [audio] Takes what comes out of a graph. */
typedef void (*FmReceiver)(void *context, double time, const float *values, int rows);

/* [any] The built-in operators; NULL past the last, and for an unknown name. */
const FmOperatorType *fm_operator_at(int index);
const FmOperatorType *fm_operator_named(const char *name);

/* [control] Passes the attributes down, and takes all memory. It keeps no pointer to its arguments.
 * NULL if something refuses. */
FmAnalysis *fm_analysis_open(const FmElement *elements, int count, const FmAttributes *input,
                             FmError *error);

/* [control] Takes an FmAnalysis, or NULL. */
void fm_analysis_close(void *closed);

const FmAttributes *fm_analysis_input(const FmAnalysis *analysis);
const FmAttributes *fm_analysis_output(const FmAnalysis *analysis);

/* NULL past the last one. */
const char *fm_analysis_warning(const FmAnalysis *analysis, int index);

/* All that follow are [audio]. Until there is a receiver, results are dropped. */
void fm_analysis_connect(FmAnalysis *analysis, FmReceiver receiver, void *context);
void fm_analysis_frame(FmAnalysis *analysis, double time, const float *values, int rows);
void fm_analysis_frames(FmAnalysis *analysis, const FmFrames *frames);

/* A boundary from outside, for an input that is `segmented`. */
void fm_analysis_boundary(FmAnalysis *analysis, FmBoundary boundary);

/* Flushes what is pending. Reset before another stream. */
void fm_analysis_finish(FmAnalysis *analysis, double end);
void fm_analysis_reset(FmAnalysis *analysis);

/* Changes an immediate option of an element. False if it is not one, or is out of range. */
bool fm_analysis_set(FmAnalysis *analysis, int element, int option, double number);

/* For any other change, open the same graph with the new settings, and call this: the operators
 * before `changed` carry on in `fresh` as they were, and `old` is then only fit to be closed. */
void fm_analysis_carry_over(FmAnalysis *fresh, FmAnalysis *old, int changed);
