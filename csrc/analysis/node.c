/* One operator in a graph: its settings, its memory, and the checks around its setup. */
#include "analysis/node.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { MOST_BYTES = 1 << 30, MOST_VALUES = 1 << 22 };

static void *reserve(FmOperator *op, size_t count, size_t size, bool is_history)
{
    FmOperatorNode *node = (FmOperatorNode *)op;
    if ((double)count * (double)size + (double)node->arena.total > MOST_BYTES)
        fm_refuse(op, "these settings need more than 1 GB of memory");
    void *bytes = fm_arena_take(&node->arena, count * size, 64);
    if (is_history)
        FM_PUSH(&node->arena, node->histories, {bytes, count * size});
    return bytes;
}

static void complain(FmOperator *op, bool refuses, const char *format, va_list arguments)
{
    FmOperatorNode *node = (FmOperatorNode *)op;
    FmArena *arena = &node->analysis->arena;
    char text[900];
    vsnprintf(text, sizeof text, format, arguments);
    if (refuses)
        fm_raise(arena->error, FM_NOWHERE, "%s: %s", node->name, text);
    FM_PUSH(arena, node->analysis->warnings, fm_arena_print(arena, "%s: %s", node->name, text));
}

static void defer(FmOperator *op, void (*release)(void *), void *resource)
{
    fm_arena_defer(&((FmOperatorNode *)op)->arena, release, resource);
}

const FmOperatorHost fm_node_host = {reserve, complain, defer};

static int choice_count(const FmOption *option)
{
    int count = 0;
    while (option->choices && option->choices[count])
        count++;
    return count;
}

bool fm_option_allows(const FmOption *option, double number)
{
    if (option->kind == FM_OPTION_FLAG)
        return number == 0 || number == 1;
    if (option->kind == FM_OPTION_CHOICE)
        return number == floor(number) && number >= 0 && number < choice_count(option);
    if (option->kind == FM_OPTION_INTEGER && !(number == floor(number) && fabs(number) <= 1e9))
        return false;
    if (option->min == option->max)
        return isfinite(number);
    return number >= option->min && number <= option->max;
}

static const char *const *copy_words(FmOperatorNode *node, const char *const *words, int count)
{
    const char **copy = fm_reserve(&node->op, (size_t)count, sizeof *copy);
    for (int i = 0; i < count; i++)
        copy[i] = words[i] && *words[i] ? fm_arena_print(&node->arena, "%s", words[i]) : "";
    return copy;
}

static void store(FmOperatorNode *node, int index, const FmSetting *given)
{
    FmOperator *op = &node->op;
    const FmOption *option = &op->type->options[index];
    FmSetting *setting = &op->settings[index];
    setting->given = true;
    if (option->kind == FM_OPTION_TEXT) {
        setting->text = fm_arena_print(&node->arena, "%s", given->text ? given->text : "");
    } else if (option->kind == FM_OPTION_WORDS) {
        setting->count = given->words ? given->count : 0;
        setting->words = copy_words(node, given->words, setting->count);
    } else if (option->kind == FM_OPTION_NUMBERS) {
        setting->count = given->numbers ? given->count : 0;
        double *numbers = fm_reserve(op, (size_t)setting->count, sizeof *numbers);
        for (int i = 0; i < setting->count; i++) {
            numbers[i] = given->numbers[i];
            if (!fm_option_allows(option, numbers[i]))
                fm_refuse(op, "%s cannot hold %g", option->name, numbers[i]);
        }
        setting->numbers = numbers;
    } else {
        setting->number = given->text ? -1 : given->number;
        for (int i = 0; given->text && i < choice_count(option); i++)
            setting->number = strcasecmp(given->text, option->choices[i]) ? setting->number : i;
        if (given->text && setting->number < 0)
            fm_refuse(op, "%s cannot be '%s'", option->name, given->text);
        if (!fm_option_allows(option, setting->number))
            fm_refuse(op, "%s cannot be %g", option->name, setting->number);
    }
}

void fm_node_configure(FmOperatorNode *node, const FmSetting *given)
{
    FmOperator *op = &node->op;
    const FmOperatorType *type = op->type;
    op->state = fm_reserve(op, 1, type->state_size);
    op->settings = fm_reserve(op, (size_t)type->option_count, sizeof *op->settings);
    for (int i = 0; i < type->option_count; i++)
        op->settings[i] =
            (FmSetting){type->options[i].name, .number = type->options[i].initial, .text = ""};
    for (; given && given->name; given++) {
        int index = 0;
        while (index < type->option_count &&
               strcasecmp(type->options[index].name, given->name) != 0)
            index++;
        if (index == type->option_count)
            fm_refuse(op, "unknown parameter '%s'", given->name);
        store(node, index, given);
    }
}

static void pad_frame(FmOperator *op, double time, const float *values, int rows)
{
    float *padded = ((FmOperatorNode *)op)->padded;
    for (int i = 0; i < fm_frame_size(&op->in); i++)
        padded[i] = i < rows * op->in.columns ? values[i] : 0;
    op->type->frame(op, time, padded, op->in.rows);
}

static void pass_boundary(FmOperator *op, const FmBoundary *boundary)
{
    op->next->receive_boundary(op->next, boundary);
}

static void check_stream(FmOperator *op, FmAttributes *stream, const char *which)
{
    if (!(stream->rate >= 1e-9 && stream->rate <= 1e9))
        fm_refuse(op, "its %s cannot have a rate of %g", which, stream->rate);
    if (stream->rows < 0 || stream->columns < 0 ||
        (double)stream->rows * stream->columns > MOST_VALUES)
        fm_refuse(op, "its %s cannot have %d rows of %d columns", which, stream->rows,
                  stream->columns);
    if (!stream->rows || !stream->columns)
        stream->rows = stream->columns = 0;
    stream->burst = FM_MAX(stream->burst, 1);
}

void fm_node_setup(FmOperatorNode *node, const FmAttributes *input)
{
    FmOperator *op = &node->op;
    const FmOperatorType *type = op->type;
    op->in = *input;
    check_stream(op, &op->in, "input");
    if (input->labels)
        op->in.labels = copy_words(node, input->labels, op->in.columns);
    op->receive = type->frame;
    op->receive_boundary = type->boundary ? type->boundary : pass_boundary;
    if (!type->any_rows && !op->in.rows)
        fm_refuse(op, "it needs values, but its input holds only markers");
    if (!type->any_rows && input->variable_rows) {
        node->padded = fm_reserve(op, (size_t)fm_frame_size(input), sizeof(float));
        op->receive = pad_frame;
    }
    op->out = op->in;
    op->out.burst = 1;
    op->out.variable_rows &= type->any_rows;
    if (type->setup)
        type->setup(op);
    check_stream(op, &op->out, "output");
    if (op->out.labels && op->out.labels != op->in.labels)
        op->out.labels = copy_words(node, op->out.labels, op->out.columns);
    if (type->update)
        type->update(op);
}
