/* `a .. b` on signals, for a Lua that cannot bear its stack to move during a __concat metamethod.
 * Debian 12's 5.4.4 goes on with a pointer into the old stack, and crashes or joins the wrong
 * values. So the work is done on another coroutine, and the call itself finds room.
 * Only the incremental collector moves a stack otherwise, when it shrinks one; lua5.4 runs the
 * generational one. */
#include "bind/bind.h"

enum { FUNCTION = 1, DEPUTY }; /* upvalues */
enum { ROOM = 300 };           /* slots: the 255 that one function can have, and a call */

void fm_lua_make_room(lua_State *coroutine)
{
    lua_Debug frame;
    if (!lua_getstack(coroutine, 0, &frame))
        lua_checkstack(coroutine, ROOM);
}

static int concatenate(lua_State *L)
{
    lua_State *deputy = lua_tothread(L, lua_upvalueindex(DEPUTY));
    lua_settop(L, 2);
    lua_pushvalue(L, lua_upvalueindex(FUNCTION));
    lua_insert(L, 1);
    lua_xmove(L, deputy, 3);
    const FmDeputy before = fm_lua_deputise((FmDeputy){.coroutine = deputy, .caller = L});
    const int status = lua_pcall(deputy, 2, 1, 0);
    fm_lua_deputise(before);
    lua_xmove(deputy, L, 1);
    return status == LUA_OK ? 1 : lua_error(L);
}

/* concat_metamethod(f) */
static int make_metamethod(lua_State *L)
{
    luaL_checktype(L, 1, LUA_TFUNCTION);
    lua_settop(L, 1);
    lua_sethook(lua_newthread(L), NULL, 0, 0);
    lua_pushcclosure(L, concatenate, 2);
    return 1;
}

FM_BINDING(concat)
{
    lua_pushcfunction(L, make_metamethod);
    lua_setfield(L, -2, "concat_metamethod");
}
