/* What the bindings of analysis share. Frames cross to Lua in batches: strings of records. */
#pragma once

#include "analysis/analysis.h"
#include "analysis/record.h"
#include "bind/bind.h"

#define FM_ANALYSIS_TYPE "fermata.AnalysisGraph"

/* A list of { name, instance, type, settings }. What it returns lives as long as that list. */
FmElement *fm_lua_elements(lua_State *L, int index, int *count);

/* Its labels live as long as the table. */
FmAttributes fm_lua_attributes(lua_State *L, int index);
void fm_lua_push_attributes(lua_State *L, const FmAttributes *stream);

/* Pushes a graph's output attributes, and the list of its warnings. */
int fm_lua_push_outcome(lua_State *L, const FmAnalysis *analysis);

/* A batch that grows. Zeroed, it is empty; free `bytes` when it is done with. */
typedef struct {
    char *bytes;
    size_t size, capacity;
    bool overflowed; /* memory ran out */
} FmBatch;

void fm_batch_add(FmBatch *batch, const FmRecord *record, const float *values);

/* Pushes it as a string, and empties it. */
int fm_lua_push_batch(lua_State *L, FmBatch *batch);

/* Reads the record at `*at` and moves past it. Returns its values, or NULL at the end. */
const float *fm_batch_next(const char **at, const char *end, FmRecord *record);

/* Whether a record is a frame of such a stream. */
bool fm_record_fits(const FmRecord *record, const FmAttributes *stream);

/* Operators written in Lua. While a graph works they find their handlers in the table at index
 * `handlers`, by position; the first error that one raises replaces the value at `problem`. */
typedef struct FmScripting {
    lua_State *L;
    int handlers, problem;
    bool failed;
    struct FmScripting *outer;
} FmScripting;

extern const FmOperatorType fm_scripted_operator;
void fm_scripting_enter(FmScripting *scripting);
void fm_scripting_leave(FmScripting *scripting);
