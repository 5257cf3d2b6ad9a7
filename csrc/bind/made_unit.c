#include "bind/made_unit.h"

#include <string.h>

static FmParam read_param(lua_State *L, int index)
{
    return (FmParam){.name = fm_lua_text(L, index, "name"),
                     .doc = fm_lua_text(L, index, "doc"),
                     .unit = fm_lua_text(L, index, "unit"),
                     .kind = (FmParamKind)fm_lua_option(L, index, "kind", fm_param_kind_names),
                     .initial = fm_lua_number(L, index, "initial", 0),
                     .min = fm_lua_number(L, index, "min", 0),
                     .max = fm_lua_number(L, index, "max", 1),
                     .logarithmic = fm_lua_flag(L, index, "logarithmic"),
                     .abrupt = fm_lua_flag(L, index, "abrupt")};
}

void *fm_lua_new_unit(lua_State *L, size_t size, size_t params_offset, int most)
{
    luaL_checktype(L, 1, LUA_TTABLE);
    FmUnit *unit = memset(lua_newuserdatauv(L, size, 1), 0, size);
    FmParam *params = (FmParam *)((char *)unit + params_offset);
    lua_pushvalue(L, 1);
    lua_setiuservalue(L, -2, 1);
    lua_getfield(L, 1, "params");
    *unit = (FmUnit){.name = fm_lua_text(L, 1, "name"),
                     .doc = fm_lua_text(L, 1, "doc"),
                     .inputs = fm_lua_int(L, 1, "inputs", 0),
                     .params = params,
                     .param_count = (int)luaL_len(L, -1)};
    luaL_argcheck(L, unit->param_count <= most, 1, "too many parameters");
    for (int i = 0; i < unit->param_count; i++, lua_pop(L, 1)) {
        lua_rawgeti(L, -1, i + 1);
        params[i] = read_param(L, lua_gettop(L));
    }
    lua_pop(L, 1);
    return unit;
}

FmSpectral *fm_lua_new_spectral(lua_State *L, const FmBinWork *work, const void *program)
{
    FmSpectral *spectral = fm_lua_new_unit(L, sizeof *spectral, offsetof(FmSpectral, params),
                                           FM_MOST_PARAMS - FM_SPECTRAL_SETTINGS);
    spectral->work = work;
    spectral->program = program;
    spectral->ifft = fm_lua_flag(L, 1, "ifft");
    spectral->results = fm_lua_int(L, 1, "results", 0);
    fm_spectral_complete(spectral);
    return spectral;
}
