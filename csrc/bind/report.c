#include "bind/report.h"

#include "bind/bind.h"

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

void fm_lua_drop_report(lua_State *L)
{
    const int count = lua_gettop(L);
    /* task(f, ...) hands its arguments to the user's own function. */
    if (count > 1 && is_report(L, count) && !lua_isfunction(L, 1))
        lua_pop(L, 1);
}

/* is_report(value) */
static int ask(lua_State *L)
{
    lua_pushboolean(L, is_report(L, 1));
    return 1;
}

FM_BINDING(report)
{
    lua_pushcfunction(L, ask);
    lua_setfield(L, -2, "is_report");
}
