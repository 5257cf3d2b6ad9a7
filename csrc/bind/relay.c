/* Lua's files as output that never holds the music up. */
#include <string.h>

#include "bind/bind.h"
#include "io/relay.h"

static luaL_Stream *open_file(lua_State *L)
{
    luaL_Stream *file = luaL_checkudata(L, 1, LUA_FILEHANDLE);
    luaL_argcheck(L, file->closef, 1, "the file is closed");
    return file;
}

/* relay_begin(file, name) */
static int begin(lua_State *L)
{
    luaL_Stream *file = open_file(L);
    file->f = fm_relay_begin(file->f, luaL_checkstring(L, 2));
    return 0;
}

/* relay_end(file): what was lost, if anything. */
static int end(lua_State *L)
{
    luaL_Stream *file = open_file(L);
    FmError error;
    if (fm_relay_end(&file->f, &error))
        return 0;
    lua_pushstring(L, error.message);
    return 1;
}

/* relay_is_behind(file) */
static int is_behind(lua_State *L)
{
    lua_pushboolean(L, fm_relay_is_behind(open_file(L)->f));
    return 1;
}

/* relay_failure(file): why a write has failed, if one has. */
static int failure(lua_State *L)
{
    const int number = fm_relay_failure(open_file(L)->f);
    lua_pushstring(L, number ? strerror(number) : NULL);
    return 1;
}

FM_BINDING(relay)
{
    static const luaL_Reg functions[] = {{"relay_begin", begin},
                                         {"relay_end", end},
                                         {"relay_is_behind", is_behind},
                                         {"relay_failure", failure},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
