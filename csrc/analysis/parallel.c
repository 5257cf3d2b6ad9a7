/* Parallel branches. "<" gives each frame to every branch, the "," or ">" that ends a branch keeps
 * what comes out, and "<" then joins the results side by side. */
#include <math.h>
#include <string.h>

#include "analysis/node.h"
#include "analysis/registry.h"

typedef struct Section Section;

typedef struct {
    Section *section;
    int first; /* position of its first element */
    int count, capacity;
    int rows, columns;
    double *times;
    int *row_counts;
    float *values;
} Branch;

struct Section {
    FM_LIST(Branch *) branches;
    FmOperator *close;
    float *merged;
    bool waits;             /* a Merger follows: a branch's frame is kept until all have one */
    bool relaying, relayed; /* a boundary from upstream leaves by one branch only */
};

static FmOperator *first_of(const FmOperator *open, const Branch *branch)
{
    return &((const FmOperatorNode *)open)->analysis->nodes[branch->first]->op;
}

static void keep(FmOperator *op, double time, const float *values, int rows)
{
    Branch *branch = op->state;
    if (branch->section->waits)
        branch->count = 0;
    if (branch->count == branch->capacity)
        return;
    int at = branch->count++;
    branch->times[at] = time;
    branch->row_counts[at] = rows;
    for (int i = 0; i < rows * branch->columns; i++)
        branch->values[at * branch->rows * branch->columns + i] = values[i];
}

static void emit_merged(Section *section, int k, double time)
{
    const FmAttributes *out = &section->close->out;
    const int rows = out->variable_rows ? section->branches.items[0]->row_counts[k] : out->rows;
    float *to = section->merged;
    for (int row = 0; row < rows; row++)
        FM_EACH (each, section->branches) {
            const Branch *branch = *each;
            const float *from = branch->values + k * branch->rows * branch->columns;
            for (int c = 0; c < branch->columns; c++)
                *to++ = row < branch->row_counts[k] ? from[row * branch->columns + c] : 0;
        }
    fm_emit(section->close, time, section->merged, rows);
}

static void merge(Section *section)
{
    int complete = INT32_MAX;
    FM_EACH (branch, section->branches)
        complete = FM_MIN(complete, (*branch)->count);
    for (int k = 0; k < complete; k++)
        emit_merged(section, k, section->branches.items[0]->times[k]);
    if (complete || !section->waits)
        FM_EACH (branch, section->branches)
            (*branch)->count = 0;
}

static void split(FmOperator *op, double time, const float *values, int rows)
{
    Section *section = op->state;
    FM_EACH (branch, section->branches) {
        FmOperator *first = first_of(op, *branch);
        first->receive(first, time, values, rows);
    }
    merge(section);
}

static void split_boundary(FmOperator *op, const FmBoundary *boundary)
{
    Section *section = op->state;
    section->relaying = true;
    section->relayed = false;
    FM_EACH (branch, section->branches) {
        FmOperator *first = first_of(op, *branch);
        first->receive_boundary(first, boundary);
    }
    section->relaying = false;
    merge(section);
}

static void join_boundary(FmOperator *op, const FmBoundary *boundary)
{
    Section *section = ((Branch *)op->state)->section;
    if (section->relaying && section->relayed)
        return;
    section->relayed = true;
    section->close->next->receive_boundary(section->close->next, boundary);
}

static void forget(FmOperator *op)
{
    ((Branch *)op->state)->count = 0;
}

int fm_parallel_finish(FmOperator *open, double end)
{
    Section *section = open->state;
    FM_EACH (branch, section->branches)
        fm_sequence_finish(((FmOperatorNode *)open)->analysis, (*branch)->first, end);
    merge(section);
    return section->close->position;
}

static Branch *add_branch(Section *section, FmOperator *end, int first)
{
    Branch *branch = end->state;
    const size_t capacity = (size_t)end->in.burst + 1;
    *branch = (Branch){.section = section,
                       .first = first,
                       .capacity = (int)capacity,
                       .rows = end->in.rows,
                       .columns = end->in.columns,
                       .times = fm_reserve(end, capacity, sizeof(double)),
                       .row_counts = fm_reserve(end, capacity, sizeof(int))};
    branch->values = fm_reserve(end, capacity * (size_t)fm_frame_size(&end->in), sizeof(float));
    return branch;
}

/* A Merger's `frameSizes`, if it has any, must be those of the branches. */
static void check_sizes(const Section *section, FmOperator *merger)
{
    const FmSetting *sizes = &merger->settings[0];
    if (sizes->count && sizes->count != section->branches.count)
        fm_refuse(merger, "frameSizes lists %d branches, but there are %d", sizes->count,
                  section->branches.count);
    for (int i = 0; i < sizes->count; i++) {
        const Branch *branch = section->branches.items[i];
        if (sizes->numbers[i] != branch->rows * branch->columns)
            fm_refuse(merger, "branch %d has frames of %d values, not %g", i + 1,
                      branch->rows * branch->columns, sizes->numbers[i]);
    }
}

int fm_parallel_setup(FmAnalysis *analysis, int open, FmAttributes *stream)
{
    FmOperatorNode *node = analysis->nodes[open];
    Section *section = node->op.state;
    fm_node_setup(node, stream);
    FM_LIST(const char *) labels = {0};
    int at = open;
    do {
        FmAttributes out = node->op.in;
        const int first = at + 1;
        at = fm_sequence_setup(analysis, first, &out);
        FmOperator *end = &analysis->nodes[at]->op;
        fm_node_setup(analysis->nodes[at], &out);
        FM_PUSH(&node->arena, section->branches, add_branch(section, end, first));
        for (int c = 0; c < end->in.columns; c++)
            FM_PUSH(&node->arena, labels, end->in.labels ? end->in.labels[c] : "");
        if (first == open + 1)
            *stream = out;
        stream->rows = stream->rows ? stream->rows : out.rows; /* markers have none to give */
        stream->segmented |= out.segmented;
        stream->latency = fmax(stream->latency, out.latency);
        stream->boundary_lag = fmax(stream->boundary_lag, out.boundary_lag);
    } while (analysis->nodes[at]->op.type != &fm_parallel_close);

    stream->columns = labels.count;
    stream->labels = labels.items;
    section->close = &analysis->nodes[at]->op;
    section->close->out = *stream;
    section->merged = fm_reserve(&node->op, (size_t)stream->rows * (size_t)labels.count, 4);
    section->waits = section->close->next->type == &fm_operator_lfo_merger;
    if (section->waits)
        check_sizes(section, section->close->next);
    return at;
}

#define BRANCH_END                                                                  \
    .state_size = sizeof(Branch), .any_rows = true, .reset = forget, .frame = keep, \
    .boundary = join_boundary

const FmOperatorType fm_parallel_next = {.name = ",", BRANCH_END};
const FmOperatorType fm_parallel_close = {.name = ">", BRANCH_END};
const FmOperatorType fm_parallel_open = {.name = "<",
                                         .state_size = sizeof(Section),
                                         .any_rows = true,
                                         .frame = split,
                                         .boundary = split_boundary};
