/* A graph: operators in written order, each sending to the next. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/node.h"

enum { DEEPEST = 1024, LARGEST_BURST = 1 << 16 };

static void deliver(FmOperator *op, double time, const float *values, int rows)
{
    const FmAnalysis *analysis = ((FmOperatorNode *)op)->analysis;
    if (analysis->receiver)
        analysis->receiver(analysis->context, time, values, rows);
}

static void drop_boundary(FmOperator *op, const FmBoundary *boundary)
{
    (void)op, (void)boundary;
}

static const FmOperatorType outlet = {
    .name = "the graph", .any_rows = true, .frame = deliver, .boundary = drop_boundary};

static const FmOperatorType *type_at(const FmAnalysis *analysis, int position)
{
    return analysis->nodes[position]->op.type;
}

/* Whether statistics wait downstream, with no other segmenter between. */
static bool is_gathered(const FmAnalysis *analysis, int position)
{
    int depth = 0, hidden_at = -1; /* the depth of a branch whose rest is out of reach */
    for (int i = position + 1; i < analysis->count; i++) {
        const FmOperatorType *type = type_at(analysis, i);
        if (type == &fm_parallel_open) {
            depth++;
        } else if (type == &fm_parallel_close) {
            hidden_at = hidden_at == depth ? -1 : hidden_at;
            depth = FM_MAX(depth - 1, 0);
        } else if (type == &fm_parallel_next) {
            hidden_at = !depth ? 0 : hidden_at == depth ? -1 : hidden_at;
        } else if (hidden_at < 0 && (type->gathers || (type->segments && !depth))) {
            return type->gathers;
        } else if (hidden_at < 0 && type->segments) {
            hidden_at = depth;
        }
    }
    return false;
}

int fm_sequence_setup(FmAnalysis *analysis, int first, FmAttributes *stream)
{
    double burst = 1;
    int at = first;
    for (; at < analysis->count && !fm_ends_branch(type_at(analysis, at)); at++) {
        FmOperatorNode *node = analysis->nodes[at];
        if (node->op.type == &fm_parallel_open) {
            at = fm_parallel_setup(analysis, at, stream);
        } else {
            node->op.gathered = node->op.type->segments && is_gathered(analysis, at);
            fm_node_setup(node, stream);
            *stream = node->op.out;
        }
        burst = fmin(burst * stream->burst, LARGEST_BURST);
    }
    stream->burst = (int)burst;
    return at;
}

void fm_sequence_finish(FmAnalysis *analysis, int first, double end)
{
    for (int at = first; at < analysis->count && !fm_ends_branch(type_at(analysis, at)); at++) {
        FmOperator *op = &analysis->nodes[at]->op;
        if (op->type == &fm_parallel_open)
            at = fm_parallel_finish(op, end);
        else if (op->type->finish)
            op->type->finish(op, end);
    }
}

static const FmOperatorType *type_of(const FmElement *element, FmError *error)
{
    const FmOperatorType *marks[] = {&fm_parallel_open, &fm_parallel_next, &fm_parallel_close};
    const char *name = element->name ? element->name : "";
    const FmOperatorType *type = element->type ? element->type : fm_operator_named(name);
    for (int i = 0; !type && i < FM_COUNT(marks); i++)
        type = strcmp(name, marks[i]->name) ? NULL : marks[i];
    if (!type)
        fm_raise(error, FM_NOWHERE, "unknown operator '%s'", name);
    return type;
}

static void link_nodes(FmAnalysis *analysis)
{
    for (int i = 0; i <= analysis->count; i++) {
        analysis->nodes[i]->analysis = analysis;
        analysis->nodes[i]->op.next = i < analysis->count ? &analysis->nodes[i + 1]->op : NULL;
    }
}

typedef struct {
    FmAnalysis *analysis;
    const FmElement *elements;
    FmAttributes stream;
} Opening;

static void build(void *argument)
{
    Opening *opening = argument;
    FmAnalysis *analysis = opening->analysis;
    FmError *error = analysis->arena.error;
    analysis->nodes = FM_NEW(&analysis->arena, FmOperatorNode *, analysis->count + 1);
    int depth = 0;
    for (int i = 0; i <= analysis->count; i++) {
        const FmElement *element =
            i < analysis->count ? &opening->elements[i] : &(FmElement){.type = &outlet};
        const FmOperatorType *type = type_of(element, error);
        FmOperatorNode *node = analysis->nodes[i] = calloc(1, sizeof *node);
        if (!node)
            fm_raise(error, FM_NOWHERE, "out of memory");
        *node = (FmOperatorNode){.op = {.type = type, .host = &fm_node_host, .position = i},
                                 .arena = {.error = error},
                                 .analysis = analysis};
        node->name =
            fm_arena_print(&node->arena, "%s", element->instance ? element->instance : type->name);
        fm_node_configure(node, element->settings);
        if (fm_ends_branch(type) ? !depth : type == &outlet && depth)
            fm_raise(error, FM_NOWHERE, "the graph's brackets do not match");
        depth += (type == &fm_parallel_open) - (type == &fm_parallel_close);
        if (depth > DEEPEST)
            fm_raise(error, FM_NOWHERE, "the graph's brackets are more than %d deep", DEEPEST);
    }
    link_nodes(analysis);
    fm_sequence_setup(analysis, 0, &opening->stream);
    fm_node_setup(analysis->nodes[analysis->count], &opening->stream);
    fm_analysis_reset(analysis);
    for (int i = 0; i <= analysis->count; i++)
        fm_arena_touch(&analysis->nodes[i]->arena);
}

FmAnalysis *fm_analysis_open(const FmElement *elements, int count, const FmAttributes *input,
                             FmError *error)
{
    FmAnalysis *analysis = calloc(1, sizeof *analysis);
    if (!analysis) {
        fm_fail(error, "out of memory");
        return NULL;
    }
    *analysis = (FmAnalysis){.arena = {.error = error}, .count = count};
    Opening opening = {analysis, elements, *input};
    if (!(input->source_rate > 0))
        opening.stream.source_rate = input->rate;
    if (fm_try(error, build, &opening))
        return analysis;
    fm_analysis_close(analysis);
    return NULL;
}

void fm_analysis_close(void *closed)
{
    FmAnalysis *analysis = closed;
    if (!analysis)
        return;
    for (int i = 0; analysis->nodes && i <= analysis->count && analysis->nodes[i]; i++) {
        fm_arena_free(&analysis->nodes[i]->arena);
        free(analysis->nodes[i]);
    }
    fm_arena_free(&analysis->arena);
    free(analysis);
}

const FmAttributes *fm_analysis_input(const FmAnalysis *analysis)
{
    return &analysis->nodes[0]->op.in;
}

const FmAttributes *fm_analysis_output(const FmAnalysis *analysis)
{
    return &analysis->nodes[analysis->count]->op.in;
}

const char *fm_analysis_warning(const FmAnalysis *analysis, int index)
{
    return index < analysis->warnings.count ? analysis->warnings.items[index] : NULL;
}

void fm_analysis_connect(FmAnalysis *analysis, FmReceiver receiver, void *context)
{
    analysis->receiver = receiver;
    analysis->context = context;
}

void fm_analysis_frame(FmAnalysis *analysis, double time, const float *values, int rows)
{
    FmOperator *first = &analysis->nodes[0]->op;
    first->receive(first, time, values, rows);
}

void fm_analysis_frames(FmAnalysis *analysis, const FmFrames *frames)
{
    FmOperator *first = &analysis->nodes[0]->op;
    if (first->type->frames) {
        first->type->frames(first, frames);
        return;
    }
    const ptrdiff_t size = fm_frame_size(&first->in);
    for (int i = 0; i < frames->count; i++)
        first->receive(first, fm_frame_time(first, frames, i), frames->values + i * size,
                       first->in.rows);
}

void fm_analysis_boundary(FmAnalysis *analysis, FmBoundary boundary)
{
    FmOperator *first = &analysis->nodes[0]->op;
    boundary.source = -1;
    first->receive_boundary(first, &boundary);
}

void fm_analysis_finish(FmAnalysis *analysis, double end)
{
    fm_sequence_finish(analysis, 0, end);
}

void fm_analysis_reset(FmAnalysis *analysis)
{
    for (int i = 0; i < analysis->count; i++) {
        FmOperatorNode *node = analysis->nodes[i];
        FM_EACH (history, node->histories)
            memset(history->bytes, 0, history->size);
        if (node->op.type->reset)
            node->op.type->reset(&node->op);
    }
}

bool fm_analysis_set(FmAnalysis *analysis, int element, int option, double number)
{
    if (element < 0 || element >= analysis->count)
        return false;
    FmOperator *op = &analysis->nodes[element]->op;
    if (option < 0 || option >= op->type->option_count || !op->type->options[option].immediate ||
        !fm_option_allows(&op->type->options[option], number))
        return false;
    op->settings[option].number = number;
    op->settings[option].given = true;
    if (op->type->update)
        op->type->update(op);
    return true;
}

void fm_analysis_carry_over(FmAnalysis *fresh, FmAnalysis *old, int changed)
{
    for (int i = 0; i < changed && i < fresh->count && i < old->count; i++) {
        FmOperatorNode *kept = old->nodes[i];
        const FmOperatorType *type = kept->op.type;
        if (type != type_at(fresh, i) || type == &fm_parallel_open || fm_ends_branch(type))
            continue;
        old->nodes[i] = fresh->nodes[i];
        fresh->nodes[i] = kept;
    }
    link_nodes(fresh);
    fm_analysis_connect(fresh, old->receiver, old->context);
}
