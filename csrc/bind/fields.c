/* Values between Lua's tables and C. */
#include <string.h>

#include "bind/bind.h"

double fm_lua_number(lua_State *L, int index, const char *key, double otherwise)
{
    double number = lua_getfield(L, index, key) == LUA_TNUMBER ? lua_tonumber(L, -1) : otherwise;
    lua_pop(L, 1);
    return number;
}

int fm_lua_int(lua_State *L, int index, const char *key, int otherwise)
{
    return (int)fmin(fmax(fm_lua_number(L, index, key, otherwise), INT32_MIN), INT32_MAX);
}

bool fm_lua_flag(lua_State *L, int index, const char *key)
{
    lua_getfield(L, index, key);
    bool flag = lua_toboolean(L, -1);
    lua_pop(L, 1);
    return flag;
}

const char *fm_lua_text(lua_State *L, int index, const char *key)
{
    const char *text = lua_getfield(L, index, key) == LUA_TSTRING ? lua_tostring(L, -1) : NULL;
    lua_pop(L, 1);
    return text;
}

int fm_lua_option(lua_State *L, int index, const char *key, const char *const *names)
{
    lua_getfield(L, index, key);
    int option = luaL_checkoption(L, -1, names[0], names);
    lua_pop(L, 1);
    return option;
}

FmSignal *fm_lua_signal(lua_State *L, int index, const char *key)
{
    lua_getfield(L, index, key);
    FmSignal *signal = luaL_testudata(L, -1, FM_SIGNAL_TYPE);
    lua_pop(L, 1);
    return signal;
}

void fm_lua_set_number(lua_State *L, const char *key, double number)
{
    lua_pushnumber(L, number);
    lua_setfield(L, -2, key);
}

void fm_lua_set_integer(lua_State *L, const char *key, lua_Integer number)
{
    lua_pushinteger(L, number);
    lua_setfield(L, -2, key);
}

void fm_lua_set_text(lua_State *L, const char *key, const char *text)
{
    lua_pushstring(L, text);
    lua_setfield(L, -2, key);
}

void fm_lua_set_flag(lua_State *L, const char *key, bool flag)
{
    lua_pushboolean(L, flag);
    lua_setfield(L, -2, key);
}

FmSpan fm_lua_span(lua_State *L, int index)
{
    if (!lua_istable(L, index))
        return (FmSpan){.seconds =
                            lua_type(L, index) == LUA_TNUMBER ? lua_tonumber(L, index) : NAN};
    return (FmSpan){fm_lua_number(L, index, "seconds", 0), fm_lua_number(L, index, "samples", 0),
                    fm_lua_number(L, index, "beats", 0), fm_lua_number(L, index, "bars", 0)};
}

FmValue fm_lua_value(lua_State *L, int index)
{
    switch (lua_type(L, index)) {
    case LUA_TNUMBER:
        return fm_number(lua_tonumber(L, index));
    case LUA_TBOOLEAN:
        return fm_number(lua_toboolean(L, index));
    case LUA_TSTRING:
        return (FmValue){.kind = FM_WORD,
                         .is_numeral = lua_isnumber(L, index) && isfinite(lua_tonumber(L, index)),
                         .word = fm_hash_text(lua_tostring(L, index)),
                         .spelled = lua_tonumber(L, index)};
    default:
        return (FmValue){.kind = FM_NOTHING};
    }
}

void *fm_lua_keep(lua_State *L, int owner, size_t count, size_t size)
{
    owner = lua_absindex(L, owner);
    void *memory = memset(lua_newuserdatauv(L, count * size, 0), 0, count * size);
    lua_pushboolean(L, true);
    lua_rawset(L, owner);
    return memory;
}
