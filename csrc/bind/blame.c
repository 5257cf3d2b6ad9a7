/* Errors at the user's line, however deep inside fermata they are found. */
#include <string.h>

#include "base/spelling.h"
#include "bind/bind.h"

static char OWN_SOURCE, LAUNCHER, FILE_NAMES; /* their addresses are keys in the registry */

static _Thread_local FmDeputy at_work;

FmDeputy fm_lua_deputise(FmDeputy deputy)
{
    const FmDeputy before = at_work;
    at_work = deputy;
    return before;
}

/* Descriptions point at their file's name, so each is kept for good. */
static const char *kept_name(lua_State *L, const char *name)
{
    lua_rawgetp(L, LUA_REGISTRYINDEX, &FILE_NAMES);
    if (lua_getfield(L, -1, name) == LUA_TNIL) {
        lua_pop(L, 1);
        lua_pushstring(L, name);
        lua_pushvalue(L, -1);
        lua_setfield(L, -3, name);
    }
    name = lua_tostring(L, -1);
    lua_pop(L, 2);
    return name;
}

FmWhere fm_lua_where(lua_State *L)
{
    return fm_lua_where_from(L, 1);
}

FmWhere fm_lua_where_from(lua_State *L, int level)
{
    size_t size = 0;
    lua_rawgetp(L, LUA_REGISTRYINDEX, &OWN_SOURCE);
    const char *own = lua_tolstring(L, -1, &size);
    lua_rawgetp(L, LUA_REGISTRYINDEX, &LAUNCHER);
    const char *launcher = lua_tostring(L, -1);
    lua_pop(L, 2);
    lua_Debug frame;
    for (; lua_getstack(L, level, &frame); level++) {
        lua_getinfo(L, "S", &frame);
        if (*frame.what == 'C' || (own && !strncmp(frame.source, own, size)))
            continue;
        if (launcher && !strcmp(frame.source, launcher))
            break;
        lua_getinfo(L, "l", &frame);
        return (FmWhere){kept_name(L, *frame.source == '@' ? frame.source + 1 : frame.short_src),
                         frame.currentline};
    }
    return L == at_work.coroutine && L != at_work.caller ? fm_lua_where(at_work.caller)
                                                         : FM_NOWHERE;
}

FmWhere fm_lua_running_line(lua_State *L)
{
    lua_Debug running;
    const FmWhere where = fm_lua_where_from(L, 0);
    if (!where.file || !lua_getstack(L, 0, &running) || !lua_getinfo(L, "Sl", &running))
        return FM_NOWHERE;
    const char *file = *running.source == '@' ? running.source + 1 : running.short_src;
    return strcmp(file, where.file) ? FM_NOWHERE : where;
}

int fm_lua_fail(lua_State *L, const char *message)
{
    FmWhere where = fm_lua_where(L);
    if (where.file)
        lua_pushfstring(L, "%s:%d: %s", where.file, where.line, message);
    else
        lua_pushstring(L, message);
    return lua_error(L);
}

int fm_lua_raise(lua_State *L, const FmError *error)
{
    lua_pushstring(L, error->message);
    return lua_error(L);
}

static int fail(lua_State *L)
{
    return fm_lua_fail(L, luaL_checkstring(L, 1));
}

/* where(coroutine): by default, in the running one. */
static int where(lua_State *L)
{
    lua_State *thread = lua_isthread(L, 1) ? lua_tothread(L, 1) : L;
    FmWhere found = lua_checkstack(thread, 4) ? fm_lua_where_from(thread, 0) : FM_NOWHERE;
    lua_pushstring(L, found.file);
    lua_pushinteger(L, found.line);
    return 2;
}

/* own_source(prefix, is_launcher): chunks whose names start so are fermata's. */
static int own_source(lua_State *L)
{
    const char *key = lua_toboolean(L, 2) ? &LAUNCHER : &OWN_SOURCE;
    luaL_checkstring(L, 1);
    lua_settop(L, 1);
    lua_rawsetp(L, LUA_REGISTRYINDEX, key);
    return 0;
}

static int find_word(lua_State *L, lua_Integer hash)
{
    if (lua_rawgeti(L, lua_upvalueindex(1), hash) != LUA_TNIL)
        return 1;
    for (lua_pushnil(L); lua_next(L, lua_upvalueindex(2)); lua_pop(L, 1))
        if ((lua_Integer)fm_hash_text(lua_tostring(L, -1)) == hash)
            return 1;
    lua_pushnil(L);
    return 1;
}

/* word(text) remembers a word that a control may hold, and word(hash) gives it back. There is no
 * end to those that come from outside, so word(text, address) lasts until the next for that
 * address. */
static int word(lua_State *L)
{
    if (lua_isinteger(L, 1))
        return find_word(L, lua_tointeger(L, 1));
    const lua_Integer hash = (lua_Integer)fm_hash_text(luaL_checkstring(L, 1));
    const char *address = luaL_optstring(L, 2, NULL);
    lua_pushvalue(L, 1);
    if (address)
        lua_setfield(L, lua_upvalueindex(2), address);
    else
        lua_rawseti(L, lua_upvalueindex(1), hash);
    return 0;
}

/* nearest(word, candidates) */
static int nearest(lua_State *L)
{
    FmSpelling spelling = {.word = luaL_checkstring(L, 1)};
    luaL_checktype(L, 2, LUA_TTABLE);
    for (lua_Integer i = 1; lua_rawgeti(L, 2, i) == LUA_TSTRING; i++, lua_pop(L, 1))
        fm_spelling_offer(&spelling, lua_tostring(L, -1));
    lua_pushstring(L, spelling.nearest);
    return 1;
}

FM_BINDING(blame)
{
    static const luaL_Reg functions[] = {{"fail", fail},
                                         {"where", where},
                                         {"own_source", own_source},
                                         {"nearest", nearest},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    lua_newtable(L);
    lua_newtable(L);
    lua_pushcclosure(L, word, 2);
    lua_setfield(L, -2, "word");
    if (lua_rawgetp(L, LUA_REGISTRYINDEX, &FILE_NAMES) == LUA_TNIL) {
        lua_newtable(L);
        lua_rawsetp(L, LUA_REGISTRYINDEX, &FILE_NAMES);
    }
    lua_pop(L, 1);
}
