/* The module fermata.core. It is private: lua/fermata/ checks what users give, and words the
 * errors. All [control]. */
#pragma once

#include <lauxlib.h>
#include <lua.h>

#include "engine/take.h"

#define FM_SIGNAL_TYPE "fermata.Signal"
#define FM_SAMPLES_TYPE "fermata.Samples"
#define FM_ENGINE_TYPE "fermata.Engine"

/* Each adds its functions to the table on top of the stack. The build lists these, as it does
 * units. */
#define FM_BINDING(subject)               \
    void fm_bind_##subject(lua_State *L); \
    void fm_bind_##subject(lua_State *L)

/* The innermost line that belongs to the user, and not to fermata. */
FmWhere fm_lua_where(lua_State *L);

FmWhere fm_lua_where_from(lua_State *L, int level);

/* A coroutine that works for a caller, whose line is then the user's. */
typedef struct {
    lua_State *coroutine, *caller;
} FmDeputy;

/* Names the one at work, or none. Returns the one before. */
FmDeputy fm_lua_deputise(FmDeputy deputy);

/* Before a coroutine is resumed: one that has not started gets the stack that concat.c needs. */
void fm_lua_make_room(lua_State *coroutine);

/* In a hook: the line that runs now, if it is the user's. Raising inside fermata's own code could
 * leave it half done, so a hook waits for that. */
FmWhere fm_lua_running_line(lua_State *L);

/* Holds `thread`, or none, to the limit on memory. Returns the one that was held before. */
lua_State *fm_lua_guard(lua_State *L, lua_State *thread);

/* Counts bytes that Lua did not allocate toward that limit, or raises; or takes them off. */
void fm_lua_weigh(lua_State *L, int64_t bytes);

/* Raises `message` at the innermost line of the user's. */
int fm_lua_fail(lua_State *L, const char *message);

/* Raises a message as it is. */
int fm_lua_raise(lua_State *L, const FmError *error);

/* Fields of the table at `index`. A string lives as long as the table holds it. */
double fm_lua_number(lua_State *L, int index, const char *key, double otherwise);
int fm_lua_int(lua_State *L, int index, const char *key, int otherwise);
bool fm_lua_flag(lua_State *L, int index, const char *key);
const char *fm_lua_text(lua_State *L, int index, const char *key);
int fm_lua_option(lua_State *L, int index, const char *key, const char *const *names);
FmSignal *fm_lua_signal(lua_State *L, int index, const char *key);

/* Sets a field of the table on top of the stack. NULL text is left out. */
void fm_lua_set_number(lua_State *L, const char *key, double number);
void fm_lua_set_integer(lua_State *L, const char *key, lua_Integer number);
void fm_lua_set_text(lua_State *L, const char *key, const char *text);
void fm_lua_set_flag(lua_State *L, const char *key, bool flag);

/* A number or a duration; and nil, a number, a boolean or a string. */
FmSpan fm_lua_span(lua_State *L, int index);
FmValue fm_lua_value(lua_State *L, int index);

/* Zeroed memory that lives as long as the table at `owner`. */
void *fm_lua_keep(lua_State *L, int owner, size_t count, size_t size);

/* Reads the `passage` field of the table at `props`. */
FmPassage *fm_lua_passage(lua_State *L, int props, int children);

/* The userdata of a description that is named, or is a passage; otherwise nil. */
void fm_lua_push_signal(lua_State *L, const FmSignal *signal);

/* Pushes an empty holder; what is put in it is released when Lua collects it. */
FmSamples **fm_lua_new_samples(lua_State *L);
FmSamples *fm_lua_samples(lua_State *L, int index);

/* Counts what the holder on top of the stack has been given toward the limit on memory. */
void fm_lua_weigh_samples(lua_State *L);

typedef struct {
    FmEngine *engine; /* NULL once it is closed */
    FmTake take;
    bool pulled_elsewhere, limits;
} FmLuaEngine;

/* An engine that is open. */
FmLuaEngine *fm_lua_engine(lua_State *L, int index);

/* The edition that Lua's next deeds belong to. */
static inline FmPlan *fm_newest_plan(const FmEngine *engine)
{
    return FM_OWNER(engine->editions.last, FmPlan, in_editions);
}

/* Reads the field `controls` of the table at `index`, which keeps the list. */
void fm_lua_controls(lua_State *L, int index, FmPlanSettings *settings);

/* Sends it to the engine at index 1, and pushes whether there was room. */
int fm_lua_order(lua_State *L, const FmOrder *order);

/* Reads a note from the seven values from `index` on: "on", "off" or "all"; its id; its duration or
 * false; frequency, velocity and pitch; and a table of its own fields by their numbers. */
void fm_lua_note(lua_State *L, int index, FmDeed *deed);

/* Adds methods to the engine's type. */
void fm_lua_engine_methods(lua_State *L, const luaL_Reg *methods);
