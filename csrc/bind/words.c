/* Controls and the words that they hold. */
#include "bind/bind.h"

/* assign_word(control, word): a control that has one takes every word as it is. */
static int assign_word(lua_State *L)
{
    FmSignal *signal = luaL_checkudata(L, 1, FM_SIGNAL_TYPE);
    luaL_argcheck(L, signal->kind == FM_SIGNAL_CONTROL, 1, "not a control");
    luaL_checktype(L, 2, LUA_TSTRING);
    signal->word = fm_lua_value(L, 2);
    return 0;
}

/* number_for(address, word): the number that its control takes the word for, if any. */
static int number_for(lua_State *L)
{
    const FmControl *control =
        fm_plan_find(fm_newest_plan(fm_lua_engine(L, 1)->engine), luaL_checkstring(L, 2));
    const FmValue value = fm_lua_value(L, 3);
    if (!control || value.kind != FM_WORD || fm_control_takes(control, value).kind != FM_NUMBER)
        return 0;
    return lua_stringtonumber(L, lua_tostring(L, 3)) != 0;
}

FM_BINDING(words)
{
    static const luaL_Reg methods[] = {{"number_for", number_for}, {NULL, NULL}};
    fm_lua_engine_methods(L, methods);
    lua_pushcfunction(L, assign_word);
    lua_setfield(L, -2, "assign_word");
}
