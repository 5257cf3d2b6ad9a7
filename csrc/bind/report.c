#include "bind/report.h"

#include <stdbool.h>

enum { MOST_FIELDS = 256 }; /* of a table that are looked into: a longer one is data */

static bool has_field(lua_State *L, int table, const char *name, int type)
{
    lua_pushstring(L, name);
    const bool has = lua_rawget(L, table) == type;
    lua_pop(L, 1);
    return has;
}

static bool is_report(lua_State *L, int index)
{
    return lua_istable(L, index) && has_field(L, index, "faults", LUA_TTABLE) &&
           has_field(L, index, "peak", LUA_TNUMBER) && has_field(L, index, "frames", LUA_TNUMBER);
}

static void drop_from_list(lua_State *L, int list)
{
    const lua_Integer last = (lua_Integer)lua_rawlen(L, list);
    lua_rawgeti(L, list, last);
    if (last > 1 && is_report(L, lua_gettop(L))) {
        lua_pushnil(L);
        lua_rawseti(L, list, last);
    }
    lua_pop(L, 1);
}

static void drop_from_table(lua_State *L, int table)
{
    const int top = lua_gettop(L);
    drop_from_list(L, table);
    lua_pushnil(L);
    for (int seen = 0; seen < MOST_FIELDS && lua_next(L, table); seen++, lua_pop(L, 1))
        if (lua_istable(L, -1))
            drop_from_list(L, lua_gettop(L));
    lua_settop(L, top);
}

void fm_lua_drop_reports(lua_State *L)
{
    const int count = lua_gettop(L);
    if (lua_isfunction(L, 1)) /* task(f, ...) hands its arguments to the user's own function */
        return;
    for (int index = 1; index <= count; index++) {
        if (index > 1 && index == count && is_report(L, index))
            lua_pop(L, 1);
        else if (lua_istable(L, index))
            drop_from_table(L, index);
    }
}
