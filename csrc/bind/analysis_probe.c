/* Probes: the control thread's end of a graph in the engine. The user values keep its elements and
 * its input's labels alive. */
#include <stdlib.h>

#include "base/cpu.h"
#include "bind/analysis.h"
#include "units/analysis.h"

#define PROBE_TYPE "fermata.Probe"

typedef struct {
    FmProbe *probe;
    FmBatch batch;
} Holder;

static FmProbe *probe_at(lua_State *L)
{
    const Holder *holder = luaL_checkudata(L, 1, PROBE_TYPE);
    luaL_argcheck(L, holder->probe, 1, "the probe is gone");
    return holder->probe;
}

/* probe(elements, input, relayed): it, and what goes in a description's `data`. */
static int new_probe(lua_State *L)
{
    Holder *holder = lua_newuserdatauv(L, sizeof *holder, 2);
    *holder = (Holder){0};
    luaL_setmetatable(L, PROBE_TYPE);
    FmProbe *probe = holder->probe = fm_probe_new();
    if (!probe)
        return fm_lua_fail(L, "Analysis: out of memory");
    probe->elements = fm_lua_elements(L, 1, &probe->count);
    probe->input = fm_lua_attributes(L, 2);
    probe->relayed = lua_toboolean(L, 3);
    for (int i = 1; i <= 2; i++) {
        lua_pushvalue(L, i);
        lua_setiuservalue(L, -2, i);
    }
    lua_pushlightuserdata(L, probe);
    return 2;
}

static int collect(lua_State *L)
{
    Holder *holder = luaL_checkudata(L, 1, PROBE_TYPE);
    fm_probe_release(holder->probe);
    free(holder->batch.bytes);
    *holder = (Holder){0};
    return 0;
}

/* watch(index from 0): the channel, from 1, that will hold that value; nil if all are taken. */
static int watch(lua_State *L)
{
    FmProbe *probe = probe_at(L);
    const int count = atomic_load(&probe->watched_count);
    const lua_Integer index = luaL_checkinteger(L, 2);
    luaL_argcheck(L, index >= 0 && index < INT32_MAX, 2, "out of range");
    if (count == FM_MOST_WATCHED)
        return 0;
    probe->watched[count] = (int)index;
    atomic_store(&probe->watched_count, count + 1);
    lua_pushinteger(L, FM_PROBE_PULSES + count + 1);
    return 1;
}

/* hear(flag) */
static int hear(lua_State *L)
{
    atomic_store(&probe_at(L)->heard, lua_toboolean(L, 2));
    return 0;
}

static void add_record(void *batch, const FmRecord *record, const float *values)
{
    fm_batch_add(batch, record, values);
}

/* drain(until): a batch, and how many frames were lost. */
static int drain(lua_State *L)
{
    FmProbe *probe = probe_at(L);
    FmBatch *batch = &((Holder *)lua_touserdata(L, 1))->batch;
    const int lost = fm_probe_drain(probe, luaL_checkinteger(L, 2), add_record, batch);
    fm_lua_push_batch(L, batch);
    lua_pushinteger(L, lost);
    return 2;
}

/* change(elements, due, element, option, number): without an option, it renews the graph from that
 * element on. Returns why not, if it cannot. */
static int change(lua_State *L)
{
    FmProbe *probe = probe_at(L);
    const FmElement *before = probe->elements;
    const int64_t due = luaL_checkinteger(L, 3);
    const int element = (int)luaL_checkinteger(L, 4);
    FmError error = {0};
    probe->elements = fm_lua_elements(L, 2, &probe->count);
    if (lua_isinteger(L, 5)) {
        fm_probe_set(probe, due, element, (int)lua_tointeger(L, 5), lua_tonumber(L, 6));
    } else if (!fm_probe_renew(probe, due, element, &error)) {
        probe->elements = before;
        lua_pushstring(L, error.message);
        return 1;
    }
    lua_pushvalue(L, 2);
    lua_setiuservalue(L, 1, 1);
    return 0;
}

/* show(batch, due) */
static int show(lua_State *L)
{
    FmProbe *probe = probe_at(L);
    size_t size;
    const char *at = luaL_checklstring(L, 2, &size), *end = at + size;
    FmRecord record;
    for (const float *values; (values = fm_batch_next(&at, end, &record));)
        fm_probe_show(probe, luaL_checkinteger(L, 3), values, record.size);
    return 0;
}

static int finish(lua_State *L)
{
    FmProbe *probe = probe_at(L);
    const uint64_t before = fm_flush_denormals();
    const double end = fm_probe_finish(probe);
    fm_restore_denormals(before);
    lua_pushnumber(L, end);
    return 1;
}

/* outcome(): nothing, unless an engine has it. */
static int outcome(lua_State *L)
{
    const FmAnalysis *analysis = fm_probe_analysis(probe_at(L));
    return analysis ? fm_lua_push_outcome(L, analysis) : 0;
}

FM_BINDING(analysis_probe)
{
    static const luaL_Reg methods[] = {{"watch", watch},     {"hear", hear},    {"drain", drain},
                                       {"change", change},   {"show", show},    {"finish", finish},
                                       {"outcome", outcome}, {"__gc", collect}, {NULL, NULL}};
    lua_pushcfunction(L, new_probe);
    lua_setfield(L, -2, "probe");
    luaL_newmetatable(L, PROBE_TYPE);
    luaL_setfuncs(L, methods, 0);
    lua_pushvalue(L, -1);
    lua_setfield(L, -2, "__index");
    lua_pop(L, 1);
}
