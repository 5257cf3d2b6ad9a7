/* What every public function and method is called through. `return f(...)` drops the caller's
 * frame, and so the line that a message needs, unless f is a C function. */
#include "bind/bind.h"
#include "bind/report.h"

enum { FUNCTION = 1, TAKES };       /* upvalues */
enum { ANY = -1, NOT_LOADED = -2 }; /* in place of a number of arguments */

static char ON_EXTRA; /* its address is a key in the registry */

static int call(lua_State *L);

/* How many arguments the function at `index` takes. */
static lua_Integer takes_of(lua_State *L, int index)
{
    if (lua_tocfunction(L, index) == call) {
        lua_getupvalue(L, index, TAKES);
        const lua_Integer takes = lua_tointeger(L, -1);
        lua_pop(L, 1);
        return takes == NOT_LOADED ? ANY : takes;
    }
    lua_Debug function;
    lua_pushvalue(L, index);
    lua_getinfo(L, ">u", &function);
    return function.isvararg ? ANY : function.nparams;
}

static void load(lua_State *L)
{
    lua_pushvalue(L, lua_upvalueindex(FUNCTION));
    lua_call(L, 0, 1);
    luaL_checktype(L, -1, LUA_TFUNCTION);
    lua_pushinteger(L, takes_of(L, lua_gettop(L)));
    lua_replace(L, lua_upvalueindex(TAKES));
    lua_replace(L, lua_upvalueindex(FUNCTION));
}

static void tell_of_extra(lua_State *L, lua_Integer takes)
{
    const int count = lua_gettop(L);
    luaL_checkstack(L, count + 3, "too many arguments");
    if (lua_rawgetp(L, LUA_REGISTRYINDEX, &ON_EXTRA) == LUA_TFUNCTION) {
        lua_pushinteger(L, 1);
        lua_pushinteger(L, takes);
        for (int i = 1; i <= count; i++)
            lua_pushvalue(L, i);
        lua_call(L, count + 2, 0);
    }
    lua_settop(L, count);
}

static int all_results(lua_State *L, int status, lua_KContext context)
{
    (void)status, (void)context;
    return lua_gettop(L);
}

static int call(lua_State *L)
{
    if (lua_tointeger(L, lua_upvalueindex(TAKES)) == NOT_LOADED)
        load(L);
    fm_lua_drop_reports(L);
    const lua_Integer takes = lua_tointeger(L, lua_upvalueindex(TAKES));
    if (takes != ANY && lua_gettop(L) > takes)
        tell_of_extra(L, takes);
    lua_pushvalue(L, lua_upvalueindex(FUNCTION));
    lua_insert(L, 1);
    lua_callk(L, lua_gettop(L) - 1, LUA_MULTRET, 0, all_results);
    return lua_gettop(L);
}

static int wrap(lua_State *L, lua_Integer takes)
{
    luaL_checktype(L, 1, LUA_TFUNCTION);
    lua_settop(L, 1);
    if (lua_tocfunction(L, 1) != call) {
        lua_pushinteger(L, takes);
        lua_pushcclosure(L, call, 2);
    }
    return 1;
}

/* public(f, takes): it takes as many arguments as f names. For an f that passes `...` on, `takes`
 * is their number, or the function that gets them. */
static int make_public(lua_State *L)
{
    luaL_checktype(L, 1, LUA_TFUNCTION);
    return wrap(L, lua_isinteger(L, 2) ? lua_tointeger(L, 2)
                                       : takes_of(L, lua_isfunction(L, 2) ? 2 : 1));
}

/* public_later(loader): the first call gets the function from `loader`. */
static int make_public_later(lua_State *L)
{
    return wrap(L, NOT_LOADED);
}

/* on_extra_arguments(check): see lua/fermata/arguments.lua. */
static int on_extra_arguments(lua_State *L)
{
    lua_settop(L, 1);
    lua_rawsetp(L, LUA_REGISTRYINDEX, &ON_EXTRA);
    return 0;
}

FM_BINDING(public)
{
    static const luaL_Reg functions[] = {{"public", make_public},
                                         {"public_later", make_public_later},
                                         {"on_extra_arguments", on_extra_arguments},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
