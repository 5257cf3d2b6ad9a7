/* Descriptions as userdata. Each one's user value is the table that it was described by, its
 * `props`, which keeps its operands alive. */
#include <string.h>

#include "bind/bind.h"
#include "graph/size.h"
#include "units/registry.h"

static char BY_POINTER; /* its address is the key in the registry of a weak table */
static atomic_llong described;

static FmOperand read_operand(lua_State *L, int index)
{
    return (FmOperand){luaL_testudata(L, index, FM_SIGNAL_TYPE), fm_lua_span(L, index)};
}

/* describe(kind, props): operands are props[1..n], with false for one that is not given. */
static int describe(lua_State *L)
{
    FmSignalKind kind = (FmSignalKind)luaL_checkoption(L, 1, NULL, fm_signal_kind_names);
    luaL_checktype(L, 2, LUA_TTABLE);
    lua_settop(L, 2);
    size_t count = lua_rawlen(L, 2);
    FmSignal *signal = lua_newuserdatauv(L, sizeof *signal + count * sizeof(FmOperand), 1);
    *signal = (FmSignal){.kind = kind,
                         .count = (int)count,
                         .operands = (FmOperand *)(signal + 1),
                         .where = fm_lua_where(L),
                         .serial = ++described,
                         .label = fm_lua_text(L, 2, "label"),
                         .name = fm_lua_text(L, 2, "name"),
                         .chains = fm_lua_flag(L, 2, "chains")};
    for (int i = 0; i < signal->count; i++, lua_pop(L, 1)) {
        lua_rawgeti(L, 2, i + 1);
        signal->operands[i] = read_operand(L, -1);
    }
    signal->identity = fm_hash(0, (uint64_t)signal->serial);
    if (kind == FM_SIGNAL_INSTRUMENT) {
        const char **names = fm_lua_keep(L, 2, count, sizeof *names);
        lua_getfield(L, 2, "param_names");
        for (int i = 0; lua_rawgeti(L, -1, i + 1) == LUA_TSTRING; i++, lua_pop(L, 1))
            names[i] = lua_tostring(L, -1);
        signal->param_names = names;
    } else if (kind == FM_SIGNAL_UNIT) {
        /* A unit that is made at run time is a userdata that begins with its descriptor. */
        bool is_built_in = lua_getfield(L, 2, "unit") == LUA_TNUMBER;
        signal->unit = is_built_in ? fm_unit_at((int)lua_tointeger(L, -1)) : lua_touserdata(L, -1);
        lua_getfield(L, 2, "data");
        signal->data = lua_touserdata(L, -1);
        luaL_argcheck(L, signal->unit && signal->count == signal->unit->param_count + 1, 2,
                      "operands do not fit the unit");
    } else if (kind == FM_SIGNAL_SOUND) {
        lua_getfield(L, 2, "samples");
        signal->samples = fm_lua_samples(L, -1);
    } else if (kind == FM_SIGNAL_CONTROL) {
        signal->identity = fm_hash_text(signal->name);
        signal->yields = fm_lua_flag(L, 2, "yields");
        lua_getfield(L, 2, "word");
        signal->word = fm_lua_value(L, -1);
    } else if (kind == FM_SIGNAL_PASSAGE) {
        signal->passage = fm_lua_passage(L, 2, signal->count - FM_FIRST_CHILD);
    }
    lua_settop(L, 3);
    fm_signal_chain(signal);
    if (!fm_nest(signal) && signal->where.file) /* without a line, the planner finds one */
        return fm_lua_fail(L, FM_TOO_DEEP);
    luaL_setmetatable(L, FM_SIGNAL_TYPE);
    lua_pushvalue(L, 2);
    lua_setiuservalue(L, 3, 1);
    if (signal->name || signal->passage) {
        lua_rawgetp(L, LUA_REGISTRYINDEX, &BY_POINTER);
        lua_pushvalue(L, 3);
        lua_rawsetp(L, -2, signal);
        lua_pop(L, 1);
    }
    return 1;
}

/* check_depth(levels): refuses a chain of effects as `describe` would refuse its signal. */
static int check_depth(lua_State *L)
{
    return luaL_checkinteger(L, 1) > FM_DEEPEST_MADE ? fm_lua_fail(L, FM_TOO_DEEP) : 0;
}

void fm_lua_push_signal(lua_State *L, const FmSignal *signal)
{
    lua_rawgetp(L, LUA_REGISTRYINDEX, &BY_POINTER);
    lua_rawgetp(L, -1, signal);
    lua_remove(L, -2);
}

/* props(value): nil unless it is a description. */
static int props(lua_State *L)
{
    if (luaL_testudata(L, 1, FM_SIGNAL_TYPE))
        lua_getiuservalue(L, 1, 1);
    else
        lua_pushnil(L);
    return 1;
}

/* assign(signal, index, value) */
static int assign(lua_State *L)
{
    FmSignal *signal = luaL_checkudata(L, 1, FM_SIGNAL_TYPE);
    lua_Integer index = luaL_checkinteger(L, 2);
    luaL_argcheck(L, index >= 1 && index <= signal->count, 2, "no such operand");
    lua_getiuservalue(L, 1, 1);
    lua_pushvalue(L, 3);
    lua_rawseti(L, -2, index);
    signal->operands[index - 1] = read_operand(L, 3);
    fm_signal_chain(signal);
    return 0;
}

/* identity(signal, other): what makes it the same signal in the next edition; `other` replaces it.
 */
static int identity(lua_State *L)
{
    FmSignal *signal = luaL_checkudata(L, 1, FM_SIGNAL_TYPE);
    signal->identity = (uint64_t)luaL_optinteger(L, 2, (lua_Integer)signal->identity);
    lua_pushinteger(L, (lua_Integer)signal->identity);
    lua_pushstring(L, fm_signal_kind_names[signal->kind]);
    return 2;
}

/* generation(signal, number, former): reads or sets a unit's. Keep `former` as long as it is set.
 */
static int generation(lua_State *L)
{
    FmSignal *signal = luaL_checkudata(L, 1, FM_SIGNAL_TYPE);
    if (!lua_isnone(L, 2)) {
        signal->generation = (int)luaL_checkinteger(L, 2);
        signal->former = luaL_testudata(L, 3, FM_SIGNAL_TYPE);
    }
    lua_pushinteger(L, signal->generation);
    return 1;
}

static int origin(lua_State *L)
{
    const FmSignal *signal = luaL_checkudata(L, 1, FM_SIGNAL_TYPE);
    lua_pushstring(L, signal->where.file);
    lua_pushinteger(L, signal->where.line);
    lua_pushinteger(L, signal->serial);
    return 3;
}

typedef struct {
    FmSurvey survey;
    FmSignal *signal, *endless;
    FmPulse pulse;
    FmLength length;
    bool has_task;
} Measurement;

static void take_measurement(void *argument)
{
    Measurement *m = argument;
    fm_survey(&m->survey, m->signal);
    m->length = fm_length(&m->survey, m->signal, m->pulse);
    FM_EACH (signal, m->survey.signals)
        m->has_task |= (*signal)->passage && (*signal)->passage->form == FM_FORM_TASK;
    m->endless = fm_endless_part(&m->survey, m->signal);
}

/* measure(signal, rate, tempo, bar): its least and most seconds, width, latency and endless part.
 */
static int measure(lua_State *L)
{
    FmError error = {0};
    FmArena arena = {.error = &error};
    Measurement m = {
        .signal = luaL_checkudata(L, 1, FM_SIGNAL_TYPE),
        .survey = {.arena = &arena, .rate = (int)luaL_optinteger(L, 2, 0), .is_part = true},
        .pulse = {luaL_optnumber(L, 3, FM_USUAL_TEMPO), luaL_optnumber(L, 4, FM_USUAL_BAR)}};
    bool measured = fm_try(&error, take_measurement, &m);
    fm_arena_free(&arena);
    if (!measured)
        return fm_lua_raise(L, &error);
    lua_newtable(L);
    fm_lua_set_flag(L, "has_task", m.has_task);
    fm_lua_set_number(L, "least", m.length.least);
    fm_lua_set_number(L, "most", m.length.most);
    fm_lua_set_integer(L, "width", FM_MAX(m.signal->facts.width, 1));
    fm_lua_set_integer(L, "latency", m.signal->facts.latency);
    if (isinf(m.length.least)) {
        fm_lua_set_text(L, "endless", m.endless->label);
        fm_lua_set_text(L, "file", m.endless->where.file);
        fm_lua_set_integer(L, "line", m.endless->where.line);
    }
    return 1;
}

FM_BINDING(signal)
{
    static const luaL_Reg functions[] = {{"describe", describe},
                                         {"props", props},
                                         {"assign", assign},
                                         {"origin", origin},
                                         {"identity", identity},
                                         {"measure", measure},
                                         {"generation", generation},
                                         {"check_depth", check_depth},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    if (luaL_newmetatable(L, FM_SIGNAL_TYPE)) {
        lua_newtable(L);
        lua_newtable(L);
        fm_lua_set_text(L, "__mode", "v");
        lua_setmetatable(L, -2);
        lua_rawsetp(L, LUA_REGISTRYINDEX, &BY_POINTER);
    }
    lua_setfield(L, -2, "signal_metatable");
}
