/* Bin programs, as lua/fermata/spectral/trace.lua writes them. */
#include "bind/made_unit.h"
#include "spectral/program.h"

/* Reads the place on top of the stack, and pops it. One that is not given is a harmless row. */
static FmBinPlace pop_place(lua_State *L)
{
    const int top = lua_gettop(L);
    FmBinPlace place = {0, true};
    if (lua_istable(L, top))
        place = (FmBinPlace){fm_lua_int(L, top, "row", 0), fm_lua_flag(L, top, "uniform")};
    lua_pop(L, 1);
    return place;
}

static FmBinInstruction pop_instruction(lua_State *L)
{
    const int top = lua_gettop(L);
    FmBinInstruction instruction = {.op = (FmBinOp)fm_lua_option(L, top, "op", fm_bin_op_names),
                                    .slot = fm_lua_int(L, top, "slot", 0),
                                    .number = fm_lua_number(L, top, "number", 0),
                                    .seconds = fm_lua_number(L, top, "seconds", 0)};
    for (int i = 0; i < FM_COUNT(instruction.in); i++) {
        lua_rawgeti(L, top, i + 1);
        instruction.in[i] = pop_place(L);
    }
    instruction.out = pop_place(L);
    return instruction;
}

/* spectral_unit(description, instructions, result_rows, row_count) */
static int spectral_unit(lua_State *L)
{
    const size_t count = lua_rawlen(L, 2), result_count = lua_rawlen(L, 3);
    FmBinProgram *program = fm_lua_keep(L, 1, 1, sizeof *program);
    FmBinInstruction *instructions = fm_lua_keep(L, 1, count, sizeof *instructions);
    int *results = fm_lua_keep(L, 1, result_count, sizeof *results);
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, 2, (lua_Integer)i + 1);
        instructions[i] = pop_instruction(L);
    }
    for (size_t i = 0; i < result_count; i++, lua_pop(L, 1)) {
        lua_rawgeti(L, 3, (lua_Integer)i + 1);
        results[i] = (int)lua_tointeger(L, -1);
    }
    *program = (FmBinProgram){instructions, (int)count, (int)luaL_checkinteger(L, 4), results};
    FmSpectral *spectral = fm_lua_new_spectral(L, &fm_bin_program_work, program);
    for (size_t i = 0; i < count; i++)
        spectral->unit.random |= instructions[i].op == FM_BIN_RANDOM;
    return 1;
}

/* spectral_reserve(unit, size, overlap) */
static int spectral_reserve(lua_State *L)
{
    luaL_checktype(L, 1, LUA_TUSERDATA);
    fm_spectral_reserve(lua_touserdata(L, 1), (int)luaL_checkinteger(L, 2),
                        (int)luaL_checkinteger(L, 3));
    return 0;
}

FM_BINDING(spectral)
{
    static const luaL_Reg functions[] = {
        {"spectral_unit", spectral_unit}, {"spectral_reserve", spectral_reserve}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
