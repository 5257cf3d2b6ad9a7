/* What `:stretch`, `:transpose` and `:write` need. */
#include <stdlib.h>
#include <string.h>

#include "bind/bind.h"
#include "engine/spool.h"
#include "graph/recipe.h"
#include "stream/rubber_band.h"
#include "units/writer.h"

/* recipe(interval, width): samples that stand for what the interval sounds like; or nil and why
 * not. The caller keeps the interval alive. */
static int recipe(lua_State *L)
{
    FmRecipe made = {.root = luaL_checkudata(L, 1, FM_SIGNAL_TYPE), .render = fm_spool};
    lua_Integer width = luaL_checkinteger(L, 2);
    luaL_argcheck(L, made.root->passage, 1, "not an interval");
    luaL_argcheck(L, width >= 1 && width <= FM_MOST_CHANNELS, 2, "out of range");
    FmError error = {0};
    if (!fm_recipe_check(&made, NULL, &error)) {
        lua_pushnil(L);
        lua_pushstring(L, error.message);
        return 2;
    }
    FmSamples **holder = fm_lua_new_samples(L),
              *samples = *holder = fm_samples_new(48000, (int)width);
    if (!samples || !(samples->recipe = malloc(sizeof made)))
        return fm_lua_fail(L, "out of memory");
    *samples->recipe = made;
    return 1;
}

/* stretcher_problem(): nil if Rubber Band can be used. */
static int stretcher_problem(lua_State *L)
{
    lua_pushstring(L, fm_rubber_band() ? NULL : FM_NO_RUBBER_BAND);
    return 1;
}

/* text_data(text): a userdata that holds it, for a unit's `data`. */
static int text_data(lua_State *L)
{
    size_t length;
    const char *text = luaL_checklstring(L, 1, &length);
    memcpy(lua_newuserdatauv(L, length + 1, 0), text, length + 1);
    return 1;
}

/* engine:finish_writing(), once nothing pulls it: nil, or what went wrong. */
static int finish_writing(lua_State *L)
{
    FmError error = {0};
    bool whole = fm_writers_finish(&fm_lua_engine(L, 1)->engine->stage.context, &error);
    lua_pushstring(L, whole ? NULL : error.message);
    return 1;
}

FM_BINDING(streams)
{
    static const luaL_Reg functions[] = {{"recipe", recipe},
                                         {"stretcher_problem", stretcher_problem},
                                         {"text_data", text_data},
                                         {NULL, NULL}};
    static const luaL_Reg methods[] = {{"finish_writing", finish_writing}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    fm_lua_engine_methods(L, methods);
}
