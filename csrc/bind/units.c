/* The units' descriptors, as tables. */
#include "bind/bind.h"
#include "units/registry.h"

static void push_param(lua_State *L, const FmParam *param)
{
    lua_newtable(L);
    fm_lua_set_text(L, "name", param->name);
    fm_lua_set_text(L, "doc", param->doc);
    fm_lua_set_text(L, "unit", param->unit);
    fm_lua_set_text(L, "kind", fm_param_kind_names[param->kind]);
    fm_lua_set_number(L, "initial", param->initial);
    fm_lua_set_number(L, "min", param->min);
    fm_lua_set_number(L, "max", param->max);
    fm_lua_set_flag(L, "logarithmic", param->logarithmic);
    fm_lua_set_flag(L, "lasts", param->lasts);
    if (!param->choices)
        return;
    lua_newtable(L);
    for (int i = 0; param->choices[i]; i++) {
        lua_pushstring(L, param->choices[i]);
        lua_rawseti(L, -2, i + 1);
    }
    lua_setfield(L, -2, "choices");
}

/* unit_names(): each unit's number, by name. */
static int unit_names(lua_State *L)
{
    lua_newtable(L);
    for (int id = 0; fm_unit_at(id); id++)
        fm_lua_set_integer(L, fm_unit_at(id)->name, id);
    return 1;
}

/* unit(id): by its number, or a userdata that begins with a descriptor. */
static int describe_unit(lua_State *L)
{
    const FmUnit *unit =
        lua_isuserdata(L, 1) ? lua_touserdata(L, 1) : fm_unit_at((int)luaL_checkinteger(L, 1));
    luaL_argcheck(L, unit, 1, "no such unit");
    lua_newtable(L);
    lua_pushvalue(L, 1);
    lua_setfield(L, -2, "id");
    fm_lua_set_text(L, "name", unit->name);
    fm_lua_set_text(L, "doc", unit->doc);
    fm_lua_set_text(L, "example", unit->example);
    fm_lua_set_flag(L, "takes_input", unit->inputs != 0);
    lua_newtable(L);
    for (int i = 0; i < unit->param_count; i++) {
        push_param(L, &unit->params[i]);
        lua_rawseti(L, -2, i + 1);
    }
    lua_setfield(L, -2, "params");
    return 1;
}

FM_BINDING(units)
{
    static const luaL_Reg functions[] = {
        {"unit_names", unit_names}, {"unit", describe_unit}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
