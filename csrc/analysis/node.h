/* The inside of a graph. */
#pragma once

#include "analysis/analysis.h"
#include "base/arena.h"

typedef struct {
    void *bytes;
    size_t size;
} FmHistory;

/* It owns all that it points to but `analysis` and `op.next`, so it can move to another graph. */
typedef struct {
    FmOperator op;
    FmArena arena;
    FmAnalysis *analysis;
    const char *name;
    FM_LIST(FmHistory) histories;
    float *padded;
} FmOperatorNode;

struct FmAnalysis {
    FmArena arena;
    FmOperatorNode **nodes; /* one for each element, then the outlet */
    int count;              /* of elements */
    FmReceiver receiver;
    void *context;
    FM_LIST(const char *) warnings;
};

/* The types of "<", "," and ">". */
extern const FmOperatorType fm_parallel_open, fm_parallel_next, fm_parallel_close;

/* [control] */
void fm_node_configure(FmOperatorNode *node, const FmSetting *given);
void fm_node_setup(FmOperatorNode *node, const FmAttributes *input);
extern const FmOperatorHost fm_node_host;

/* [control] Sets up the sequence that begins at a position, and returns where it ends: at a ",", a
 * ">" or the outlet. `stream` goes in and comes out; its burst covers the whole sequence. */
int fm_sequence_setup(FmAnalysis *analysis, int first, FmAttributes *stream);

/* [control] The same for the parallel section that opens there; returns the position of its ">". */
int fm_parallel_setup(FmAnalysis *analysis, int open, FmAttributes *stream);

/* [audio] */
void fm_sequence_finish(FmAnalysis *analysis, int first, double end);
int fm_parallel_finish(FmOperator *open, double end);

bool fm_option_allows(const FmOption *option, double number);

static inline bool fm_ends_branch(const FmOperatorType *type)
{
    return type == &fm_parallel_next || type == &fm_parallel_close;
}
