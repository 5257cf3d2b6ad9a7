/* The operator whose work is done in Lua. A handler is called with a verb and a value, and answers
 * with attributes or with a batch. */
#include <string.h>

#include "bind/analysis.h"

static _Thread_local FmScripting *current;

void fm_scripting_enter(FmScripting *scripting)
{
    scripting->outer = current;
    current = scripting;
}

void fm_scripting_leave(FmScripting *scripting)
{
    current = scripting->outer;
}

typedef struct {
    FmOperator *op;
    const char *verb;
    double time;
    const float *values;
    int rows;
} Request;

/* Protected. It gets the handlers and a Request. */
static int ask(lua_State *L)
{
    const Request *request = lua_touserdata(L, 2);
    FmOperator *op = request->op;
    const bool sets_up = !strcmp(request->verb, "setup");
    lua_rawgeti(L, 1, op->position + 1);
    lua_pushstring(L, request->verb);
    if (sets_up) {
        fm_lua_push_attributes(L, &op->in);
    } else if (request->values) {
        const FmRecord record = {request->time, 0, request->rows, request->rows * op->in.columns};
        lua_pushlstring(L, (const char *)&record, sizeof record);
        lua_pushlstring(L, (const char *)request->values, (size_t)record.size * sizeof(float));
        lua_concat(L, 2);
    } else {
        lua_pushnumber(L, request->time);
    }
    lua_call(L, 2, 1);
    if (sets_up)
        op->out = fm_lua_attributes(L, -1);
    return 1;
}

/* Leaves the answer on the stack, unless it fails. */
static bool call(Request request)
{
    lua_State *L = current->L;
    if (current->failed)
        return false;
    if (!lua_checkstack(L, 4)) {
        current->failed = true;
        return false;
    }
    lua_pushcfunction(L, ask);
    lua_pushvalue(L, current->handlers);
    lua_pushlightuserdata(L, &request);
    current->failed = lua_pcall(L, 2, 1, 0) != LUA_OK;
    if (current->failed)
        lua_replace(L, current->problem);
    return !current->failed;
}

static void call_and_emit(Request request)
{
    if (!call(request))
        return;
    size_t size = 0;
    const char *at = lua_tolstring(current->L, -1, &size), *end = at ? at + size : NULL;
    FmRecord record;
    for (const float *values; at && (values = fm_batch_next(&at, end, &record));)
        if (fm_record_fits(&record, &request.op->out))
            fm_emit(request.op, record.time, values, record.rows);
    lua_pop(current->L, 1);
}

/* The answer stays on the stack until the graph is open, as the labels point into it. */
static void setup(FmOperator *op)
{
    if (!current || !call((Request){op, .verb = "setup"}))
        fm_refuse(op, "it is written in Lua, and cannot run here");
}

static void reset(FmOperator *op)
{
    if (call((Request){op, .verb = "reset"}))
        lua_pop(current->L, 1);
}

static void frame(FmOperator *op, double time, const float *values, int rows)
{
    call_and_emit((Request){op, "frame", time, values, rows});
}

static void finish(FmOperator *op, double end)
{
    call_and_emit((Request){op, "finish", .time = end});
}

const FmOperatorType fm_scripted_operator = {.name = "an operator in Lua",
                                             .any_rows = true,
                                             .setup = setup,
                                             .reset = reset,
                                             .frame = frame,
                                             .finish = finish};
